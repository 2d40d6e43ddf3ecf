"""Which fragments are taken to come from another copy of a repeat."""

from dataclasses import replace

import pytest

from tests.evidence.loci import (
    AT,
    GENOME,
    PAIRS,
    SNV,
    context,
    copies,
    error_model,
    fetch_from,
    linked_batch,
    stutter_model,
)
from tests.evidence.suspects import other_copies
from tests.synthetic import other_base, random_bases
from thetascope.model.evidence.differences import Tally, list_differences
from thetascope.model.evidence.fragments import ALT
from thetascope.model.evidence.locus import EvidenceCollector
from thetascope.model.evidence.surroundings import surroundings_of
from thetascope.model.noise.sample_model import SampleModel
from thetascope.model.reads.batch import LETTERS
from thetascope.model.reads.loading import SampleReads
from thetascope.model.settings import PRESETS

MODEL = SampleModel(PAIRS, error_model(), stutter_model(0.01))
PLAIN = copies(40)


def snvs(*distances):
    return [(AT + distance, AT + distance + 1, other_base(GENOME[AT + distance])) for distance in distances]


def evidence_of(*samples, edit=SNV):
    """Of the first sample."""
    reads = {str(number): SampleReads(linked_batch(each)) for number, each in enumerate(samples)}
    collector = EvidenceCollector(dict.fromkeys(reads, MODEL), PRESETS["amplicon"], fetch_from(GENOME))
    return collector.collect(context(edit), [], reads).samples["0"]


def divergent_carriers(*samples, **options):
    fragments = evidence_of(*samples, **options).fragments
    return int(fragments["divergent"][fragments["support"] == ALT].sum())


def test_the_differences_equal_a_plain_comparison():
    evidence = evidence_of(other_copies(GENOME, [SNV], 400, divergence=0.2))
    around = surroundings_of(context(SNV), fetch_from(GENOME))
    tally = Tally.blank(1, around)
    found = list_differences(evidence.fragments, evidence.batch, around, MODEL.substitutions.rates.by_quality, tally, 0)
    expected = [
        (row, position - around.start, LETTERS.index(base))
        for row in evidence.fragments["first"].tolist()
        for position, base in enumerate(evidence.batch.sequence(row), evidence.batch.reads["start"][row])
        if base != GENOME[position]
    ]
    assert found[["row", "site", "form"]].tolist() == expected
    assert tally.counts[0].sum() == len(expected)
    assert tally.depths[0, AT - around.start] == 400


@pytest.mark.parametrize(("others", "is_divergent"), [((-30, 10), False), ((-30, 10, 25), True)])
def test_three_stray_changes_make_a_read_divergent(others, is_divergent):
    assert divergent_carriers(PLAIN + copies(1, snvs(0, *others))) == is_divergent


@pytest.mark.parametrize("others", [(20, 21, 23, 25), (-2, 2, 4, 6, 20, 30)], ids=["apart", "with the allele"])
def test_neighbouring_mismatches_are_one_change(others):
    assert divergent_carriers(PLAIN + copies(1, snvs(0, *others))) == 0


def test_poor_bases_are_passed_over():
    assert divergent_carriers(PLAIN + copies(1, snvs(0, -30, -20, -10, 10, 20, 30, 40), quality=15)) == 0


def test_a_read_of_middling_quality_may_have_more_errors():
    assert divergent_carriers(PLAIN + copies(1, snvs(0, -30, 10, 25), quality=21)) == 0


def test_inherited_variants_are_no_strays():
    haplotype = snvs(-30, -15, 10, 25)
    tumor = PLAIN + copies(5, [SNV, *haplotype])
    assert divergent_carriers(tumor, copies(15) + copies(15, haplotype)) == 0
    assert divergent_carriers(tumor, copies(30)) == 5


def test_a_cluster_of_three_mutations_is_spotless_and_leaves_room_for_an_error():
    cluster = snvs(0, -15, 10)
    fragments = evidence_of(PLAIN + copies(6, cluster) + copies(1, cluster + snvs(30)), PLAIN).fragments
    assert fragments["has_stray"].sum() == 1
    assert not fragments["divergent"].any()


def test_a_pair_of_changes_is_not_suspect_for_a_trace_in_the_normal():
    pair = snvs(0, 20)
    assert divergent_carriers(PLAIN + copies(8, pair), PLAIN + copies(1, pair)) == 0


@pytest.mark.parametrize(("flag", "is_divergent"), [(0, True), (16, False)], ids=["first bases", "adapter"])
def test_a_clip_counts_twice_unless_it_may_be_the_adapter(flag, is_divergent):
    (read,) = copies(1, snvs(0, 20), flag=flag)
    clipped = replace(read, start=read.start + 20, cigar="20S80M", bases=random_bases(20, 3) + read.bases[20:])
    assert divergent_carriers([*PLAIN, clipped]) == is_divergent


def test_what_an_indel_does_to_the_alignment_is_no_stray():
    deletion = (AT, AT + 5, "")
    fragments = evidence_of(PLAIN + copies(1, [deletion], start=AT - 86), edit=deletion).fragments
    assert ALT in fragments["support"]
    assert not fragments["has_stray"].any()
