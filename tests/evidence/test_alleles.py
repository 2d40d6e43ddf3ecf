"""Made-up reads through the whole evidence stage, for each kind of allele."""

from dataclasses import replace

import numpy as np
import pytest

from tests.synthetic import Read, call, mixture, other_base, random_bases, sequence
from thetascope.model.evidence.fragments import ALT, BOTH_STRANDS, RIVAL
from thetascope.model.pipeline.recompute import recompute_locus

GENOME = random_bases(5000, 7)
AT = 1500


def substitution(position=AT, step=1, genome=GENOME):
    return position, position + 1, other_base(genome[position], step)


ALLELES = {
    "SNV": substitution(),
    "MNV": (AT, AT + 3, "".join(map(other_base, GENOME[AT : AT + 3]))),
    "short deletion": (AT, AT + 3, ""),
    "short insertion": (AT, AT, "GATTC"),
    "replacement": (AT, AT + 9, "TTGA"),
    "60 bp deletion": (AT, AT + 60, ""),
    "2 kb deletion": (AT, AT + 2000, ""),
    "60 bp insertion": (AT, AT, random_bases(60, 1)),
    "200 bp insertion": (AT, AT, random_bases(200, 2)),
    "150 bp duplication": (AT, AT, GENOME[AT : AT + 150]),
    "1.5 kb duplication": (AT, AT, GENOME[AT : AT + 1500]),
}


def by_id(run):
    return run.calls.reset_index().set_index("id")


@pytest.mark.parametrize("paired", [True, False], ids=["paired", "single"])
@pytest.mark.parametrize("edit", ALLELES.values(), ids=ALLELES)
def test_each_kind_of_allele_is_called_at_its_true_frequency(tmp_path, edit, paired):
    tumor = mixture(GENOME, [edit], 0.3, depth=400, paired=paired)
    normal = sequence(GENOME, seed=9, paired=paired)
    (row,) = call(tmp_path, GENOME, tumor, normal, [edit], purity=0.75).calls.itertuples()
    assert row.prob_somatic_tumor > 0.99
    assert row.normal_alt == 0
    # The standard error is about 0.03.
    assert row.theta_c == pytest.approx(0.4, abs=0.085)


@pytest.mark.parametrize("edit", ALLELES.values(), ids=ALLELES)
def test_an_allele_that_is_not_there_is_absent(tmp_path, edit):
    (row,) = call(tmp_path, GENOME, sequence(GENOME), sequence(GENOME, seed=1), [edit]).calls.itertuples()
    assert row.prob_absent > 0.999
    assert row.tumor_alt == 0


@pytest.mark.parametrize(("in_normal", "in_tumor", "event", "loh"), [
    (0.5, 0.5, "germline_het", False), (0.5, 1.0, "germline_het", True), (1.0, 1.0, "germline_hom", False),
])  # fmt: skip
def test_germline_states(tmp_path, in_normal, in_tumor, event, loh):
    edit = ALLELES["60 bp deletion"]
    tumor, normal = mixture(GENOME, [edit], in_tumor), mixture(GENOME, [edit], in_normal, seed=1)
    row = call(tmp_path, GENOME, tumor, normal, [edit]).calls.iloc[0]
    assert row[f"prob_{event}"] > 0.95
    assert row["loh"] == loh


def test_a_clipped_read_supports_the_deletion_that_it_crosses(tmp_path):
    bases = GENOME[AT - 80 : AT] + GENOME[AT + 60 : AT + 80]
    run = call(tmp_path, GENOME, [Read("clipped", AT - 80, "80M20S", bases)], None, [ALLELES["60 bp deletion"]])
    (fragment,) = recompute_locus(run, 0).samples["tumor"].fragments
    assert fragment["support"] == ALT
    assert fragment["log_alt"] > fragment["log_ref"] + 10


def test_a_pair_that_only_straddles_a_deletion_supports_it_by_its_insert_size(tmp_path):
    left, right = AT - 150, AT + 2050
    pair = [
        Read("far", left, "100M", GENOME[left : left + 100], 99, mate_start=right, template_length=2300),
        Read("far", right, "100M", GENOME[right : right + 100], 147, mate_start=left, template_length=-2300),
    ]
    run = call(tmp_path, GENOME, sequence(GENOME) + pair, None, [ALLELES["2 kb deletion"]])
    fragments = recompute_locus(run, 0).samples["tumor"].fragments
    (fragment,) = fragments[fragments["support"] == ALT]
    assert (fragment["ref_insert_size"], fragment["alt_insert_size"]) == (2300, 300)


def alt_read(name, **changes):
    start, _, alt = substitution()
    return replace(
        Read(name, start - 50, "100M", GENOME[start - 50 : start] + alt + GENOME[start + 1 : start + 50]), **changes
    )


def test_overlapping_mates_are_one_observation(tmp_path):
    mates = [alt_read("one", flag=flag, mate_start=AT - 50) for flag in (99, 147)]
    run = call(tmp_path, GENOME, mates, None, [substitution()])
    (fragment,) = recompute_locus(run, 0).samples["tumor"].fragments
    assert fragment["strand"] == BOTH_STRANDS
    assert run.calls.loc[0, ["tumor_depth", "tumor_alt"]].tolist() == [1, 1]
    # Two reads of Q35 alone would give 18; an error of the fragment itself is likelier than that.
    assert 9.2 < fragment["log_ratio"] < 12


@pytest.mark.parametrize(("mapq", "ratio"), [(0, 1), (10, 19), (20, 199)])
def test_mapq_bounds_what_a_read_can_say(tmp_path, mapq, ratio):
    run = call(tmp_path, GENOME, [alt_read("one", mapq=mapq, quality=60)], None, [substitution()])
    assert np.exp(recompute_locus(run, 0).samples["tumor"].fragments["log_ratio"]) == pytest.approx(ratio, rel=0.01)


def test_the_mismatches_beside_an_indel_are_no_snv(tmp_path):
    shifted = GENOME[:AT] + GENOME[AT + 5 :]
    place = next(place for place in range(AT, AT + 5) if shifted[place] != GENOME[place])
    ungapped = [
        Read(f"short{number}", place - 99, "100M", shifted[place - 99 : place + 1], 16 * (number % 2))
        for number in range(8)
    ]
    deletion, mismatch = (AT, AT + 5, ""), (place, place + 1, shifted[place])
    normal = sequence(GENOME, seed=9)
    alone = call(tmp_path / "alone", GENOME, sequence(GENOME) + ungapped, normal, [mismatch])
    beside = call(tmp_path / "beside", GENOME, mixture(GENOME, [deletion], 0.4) + ungapped, normal, [mismatch])
    assert alone.calls.prob_absent[0] < 0.01
    assert beside.calls.prob_absent[0] > 0.99


def test_a_repeat_allele_is_no_evidence_for_another_length(tmp_path):
    genome = GENOME[:AT] + "G" + "CA" * 10 + "T" + GENOME[AT:]
    real, neighbour = (AT + 1, AT + 7, ""), (AT + 1, AT + 5, "")
    run = call(tmp_path, genome, mixture(genome, [real], 0.4), sequence(genome, seed=9), [real, neighbour])
    rows = by_id(run)
    assert rows.prob_somatic_tumor["c0"] > 0.99 > 0.01 > rows.prob_somatic_tumor["c1"]
    assert RIVAL in recompute_locus(run, rows["index"]["c1"]).samples["tumor"].fragments["support"]


def test_a_third_base_counts_against_the_allele(tmp_path):
    one, other = substitution(), substitution(step=2)
    tumor = sequence(GENOME, [one], 100) + sequence(GENOME, [other], 100, seed=1)
    assert call(tmp_path, GENOME, tumor, None, [one]).calls.theta_c[0] == pytest.approx(0.5, abs=0.1)


def test_an_mnv_takes_the_reads_from_its_snvs_only_when_both_are_candidates(tmp_path):
    tumor, normal = mixture(GENOME, [ALLELES["MNV"]], 0.4), sequence(GENOME, seed=9)
    both = by_id(call(tmp_path / "both", GENOME, tumor, normal, [ALLELES["MNV"], substitution()]))
    assert both.prob_somatic_tumor["c0"] > 0.99 > 0.01 > both.prob_somatic_tumor["c1"]
    assert call(tmp_path / "snv", GENOME, tumor, normal, [substitution()]).calls.prob_somatic_tumor[0] > 0.99


def test_an_snv_is_no_evidence_for_an_mnv_that_contains_it(tmp_path):
    pair = (AT, AT + 2, ALLELES["MNV"][2][:2])
    run = call(tmp_path, GENOME, mixture(GENOME, [substitution()], 0.4), sequence(GENOME, seed=9), [pair])
    assert run.calls.prob_absent[0] > 0.99


def test_a_germline_neighbour_on_the_same_reads_hides_nothing(tmp_path):
    germline, somatic = (AT - 12, AT - 8, ""), substitution()
    tumor = sequence(GENOME, [germline, somatic], 30) + mixture(GENOME, [germline], 0.3, depth=70, seed=1)
    row = call(tmp_path, GENOME, tumor, mixture(GENOME, [germline], 0.5, seed=2), [somatic]).calls.iloc[0]
    assert row.prob_somatic_tumor > 0.99
    assert row.theta_c == pytest.approx(0.3, abs=0.1)


def test_two_spellings_of_one_insertion_give_one_call(tmp_path):
    real = ALLELES["60 bp insertion"]
    misspelled = (AT, AT, real[2][:30] + other_base(real[2][30]) + real[2][31:])
    rows = by_id(call(tmp_path, GENOME, mixture(GENOME, [real], 0.4), sequence(GENOME, seed=9), [real, misspelled]))
    assert rows.prob_somatic_tumor["c0"] > 0.99 > 0.01 > rows.prob_somatic_tumor["c1"]


@pytest.mark.parametrize("name", ["2 kb deletion", "1.5 kb duplication"])
def test_only_reads_across_a_breakpoint_have_a_strand(tmp_path, name):
    row = call(tmp_path, GENOME, mixture(GENOME, [ALLELES[name]], 0.5), None, [ALLELES[name]]).calls.iloc[0]
    assert min(row.tumor_alt_forward, row.tumor_alt_reverse) > 5
    assert row.tumor_alt_forward + row.tumor_alt_reverse < row.tumor_alt
