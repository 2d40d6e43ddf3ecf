"""The sampling probability, against the share of the fragments that a made-up aligner finds."""

from dataclasses import replace

import numpy as np
import pytest

from tests.evidence.loci import AT, GENOME, PAIRS, SINGLES, context, frequency_of, likeliest_frequency
from tests.synthetic import mixture, random_bases
from thetascope.model.evidence.fragments import FRAGMENT, set_likelihoods
from thetascope.model.evidence.sampling import sampling_probability, uses_insert_size

INSERTION = (AT, AT, random_bases(200, 2))
DUPLICATION = (AT, AT, GENOME[AT : AT + 150])


@pytest.mark.parametrize(
    ("edit", "profile"),
    [(INSERTION, PAIRS), (INSERTION, SINGLES), (DUPLICATION, SINGLES)],
    ids=["insertion-paired", "insertion-single", "duplication-single"],
)
def test_an_allele_that_yields_more_fragments_keeps_its_frequency(edit, profile):
    reads = mixture(GENOME[:1400], [edit], 0.5, depth=1000, paired=profile.has_pairs)
    assert frequency_of(reads, edit, profile=profile) == pytest.approx(0.5, abs=0.04)


def test_fragments_that_fit_both_alleles_are_the_likelier_from_the_copy_that_yields_fewer():
    """Of 70 reference and 30 variant copies, each yields a fragment that tells nothing, and the 30 a telling one."""
    fragments = np.zeros(130, FRAGMENT).view(np.recarray)
    fragments.mapq = 60
    for number, fragment in enumerate(fragments):
        absent = 1.0 if number < 100 else 1e-6
        set_likelihoods(fragment, absent, 1.0, 0.0, sampling_probability=2.0)
    assert likeliest_frequency(fragments.log_ratio, 2.0) == pytest.approx(0.3, abs=0.01)


def test_an_amplicon_yields_one_fragment_from_either_allele():
    assert sampling_probability(context(INSERTION), PAIRS, amplified=True) == 1


def test_the_insert_size_of_an_amplicon_says_nothing():
    assert uses_insert_size(context(INSERTION), PAIRS, amplified=False)
    assert not uses_insert_size(context(INSERTION), PAIRS, amplified=True)


def test_a_mate_anchors_a_read_that_the_aligner_would_lose():
    deletion = context((AT, AT + 5, ""))
    strict = {"longest_deletion": 0, "longest_clip": 20}
    assert sampling_probability(deletion, replace(SINGLES, **strict), amplified=False) < 0.5
    assert sampling_probability(deletion, replace(PAIRS, **strict), amplified=False) == 1


def test_an_aligner_that_writes_the_deletion_loses_no_read():
    assert sampling_probability(context((AT, AT + 5, "")), replace(SINGLES, longest_clip=20), amplified=False) == 1


def test_bases_gained_in_a_repeat_that_no_read_spans_yield_nothing():
    genome = GENOME[:AT] + "CA" * 150 + GENOME[AT:]
    assert sampling_probability(context((AT, AT, "CA" * 15), genome), SINGLES, amplified=False) == 1


def test_an_allele_stays_possible_with_an_aligner_that_never_clips():
    assert sampling_probability(context(INSERTION), replace(SINGLES, longest_clip=0), amplified=False) > 0
