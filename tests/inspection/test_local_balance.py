from dataclasses import replace

import numpy as np
import pytest

from tests.inspection.segmented import BALANCED, LOST, learned
from tests.store.made_up import SETTINGS, manifest_of, scored, unscored
from thetascope.model.imbalance.balance import known_frequencies
from thetascope.model.inspection.local_balance import segment_sentence
from thetascope.model.posterior.classes import SNV_CLASSES

LONE = LOST._replace(start=70_000, end=70_000, snps=1)


def sentence(pos, percents, *segments, **fields):
    """`percents` is what the SNPs tell, by bin of the distance from one half. Each bin is 2 points wide."""
    manifest = manifest_of(learned=learned(*segments), **fields)
    told = np.zeros((1, 100))
    for number, percent in percents.items():
        told[0, 50 + 2 * number] = percent / 100
    (column,) = known_frequencies(told, np.array([True]), np.array([False]), bool(manifest.scenario.normals))
    return segment_sentence(manifest, scored(pos, imbalance=column, variant_class=SNV_CLASSES[0]))


def test_a_call_that_follows_its_segment_gets_its_figures():
    assert sentence(70_000, {12: 98}, BALANCED, LOST) == (
        "Its segment is imbalanced, with LOH: 40 SNPs put a heterozygous germline variant at 25% or 75% of the "
        "tumor's reads. Depth 0.62 × the median, corrected by the normal."
    )


def test_without_a_normal_the_depth_is_uncorrected():
    alone = replace(SETTINGS, alignments={"tumor": "/data/t.bam"})
    assert sentence(43_000, {0: 98}, BALANCED, LOST, settings=alone) == (
        "The nearest segment, 3 kb away, is balanced: 30 SNPs put a heterozygous germline variant at 50% of the "
        "tumor's reads. Depth 1.00 × the median, uncorrected."
    )


@pytest.mark.parametrize(("loh", "words"), [(0.5, "is imbalanced, perhaps with LOH (P = 0.50):"), (0.1, "imbalanced:")])
def test_a_doubtful_loss_is_not_stated(loh, words):
    assert words in sentence(70_000, {12: 98}, LOST._replace(loh_probability=loh))


@pytest.mark.parametrize(
    ("pos", "percents", "segments", "reason", "frequencies"),
    [
        (70_000, {}, [], "no SNP on this contig tells it", "well off 50%"),
        (70_000, {}, [LONE], "no other SNP nearby tells it", "well off 50%"),
        (70_000, {12: 80}, [LOST._replace(snps=2)], "its segment has only 2 SNPs", "at 24–26% or 74–76%"),
        (
            20_000,
            {0: 40, 5: 40},
            [BALANCED._replace(imbalance_high=0.12)],
            "the 30 SNPs of its segment do not settle it",
            "at 38–62%",
        ),
        (48_000, {0: 50, 12: 50}, [BALANCED, LOST], "the nearest segment, of 30 SNPs, is 8 kb away", "at 24–76%"),
        (60_000, {0: 50, 12: 50}, [LOST], "its segment, of 40 SNPs, may not hold at this place", "at 24–76%"),
    ],
)
def test_few_or_distant_snps_leave_it_uncertain(pos, percents, segments, reason, frequencies):
    assert sentence(pos, percents, *segments) == (
        f"The allele balance is uncertain here: {reason}. "
        f"A germline variant may show {frequencies} of the tumor's reads."
    )


def test_the_uniform_prior_is_said_to_ignore_it():
    said = sentence(70_000, {12: 98}, LOST, settings=replace(SETTINGS, prior="uniform"))
    assert said.endswith("The uniform prior does not use the SNPs.")


def test_nothing_is_said_where_nothing_was_looked_for():
    assert segment_sentence(manifest_of(), scored(5)) == ""
    assert segment_sentence(manifest_of(learned=learned(LOST)), unscored(70_000)) == ""
    assert sentence(5, {}, settings=replace(SETTINGS, alignments={"normal": "/data/n.bam"})) == ""
