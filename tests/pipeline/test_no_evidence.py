"""Alleles that the reads cannot show, show only within a larger one, or show going back to the reference."""

from dataclasses import replace

import pysam
import pytest

import thetascope as ts
from tests.synthetic import call, mixture, other_base, random_bases, sequence
from thetascope.model.inspection.wording import sentence_of
from thetascope.model.pipeline.reweigh import apply_purity
from thetascope.viewers.call.headline import headline_markup

GENOME = random_bases(1500, seed=7)
PLACE = 750
NO_GENOTYPE = (None, None)


def substitution(start, length=1):
    return (start, start + length, "".join(map(other_base, GENOME[start : start + length])))


SNV = substitution(PLACE)
MNV = substitution(PLACE, 2)


def away_from_place(reads):
    return [read for read in reads if not PLACE - 120 < read.start <= PLACE + 20]


def with_mapq(reads, mapq):
    return [replace(read, mapq=mapq) for read in reads]


def listed(run):
    """The first candidate's index label, record and headline."""
    (index,) = run.calls.index[run.calls.id == "c0"]
    with pysam.VariantFile(str(run.folder / "calls.bcf")) as records:
        record = list(records)[index]
    return index, record, headline_markup(run, index, run.row(index))


def genotypes(record):
    return [sample["GT"] for sample in record.samples.values()]


def test_an_uncovered_allele_is_not_absent_also_under_a_new_purity(tmp_path):
    run = call(tmp_path, GENOME, away_from_place(sequence(GENOME)), sequence(GENOME, seed=1), [SNV])
    apply_purity(run, 0.5)
    for each in (run, ts.open_run(run.folder)):
        index, record, headline = listed(each)
        assert list(record.filter) == ["NotCovered"]
        assert genotypes(record) == [NO_GENOTYPE, (0, 0)]
        assert record.samples["normal"]["DP"] > 10
        assert (record.qual, record.info.get("PROB_ABSENT")) == (None, None)
        assert each.calls.filter(like="prob_").loc[index].isna().all()
        assert each.calls.unscored[index] == "NotCovered"
        assert "Not covered" in headline
        assert "Absent" not in headline
        assert each.accepted(1, events="absent", min_probability=0).empty


def test_an_allele_that_only_the_normal_covers_can_be_germline(tmp_path):
    run = call(tmp_path, GENOME, away_from_place(sequence(GENOME)), mixture(GENOME, [SNV], 0.5, 40), [SNV])
    index, record, headline = listed(run)
    assert run.accepted(events="germline_het").index.tolist() == [index]
    assert genotypes(record) == [NO_GENOTYPE, (0, 1)]
    assert "nothing is known of the tumor" in headline


def test_reads_that_end_inside_a_repeat_do_not_cover_a_change_of_its_length(tmp_path):
    genome = GENOME[:PLACE] + "CA" * 150 + GENOME[PLACE:]
    reads = [read for read in sequence(genome, paired=False, error_rate=0) if read.start + 100 < PLACE + 250]
    run = call(tmp_path, genome, reads, candidates=[(PLACE, PLACE + 2, "")])
    assert list(listed(run)[1].filter) == ["NotCovered"]


@pytest.mark.parametrize(("mapq", "placed_depth"), [(0, 0), (1, 0), (0, 4), (0, 80)])
def test_an_allele_on_unplaced_reads_keeps_its_counts_and_its_reads(tmp_path, mapq, placed_depth):
    tumor = with_mapq(mixture(GENOME, [SNV], 0.4), mapq) + sequence(GENOME, depth=placed_depth, seed=5)
    run = call(tmp_path, GENOME, tumor, with_mapq(sequence(GENOME, seed=9), mapq), [SNV])
    index, record, headline = listed(run)
    assert list(record.filter) == ["CannotBePlaced"]
    assert ("PROB_ABSENT" in record.info) == (placed_depth == 80)
    assert genotypes(record)[0] == NO_GENOTYPE
    assert record.samples["tumor"]["AD"][1] == run.evidence(index).support.eq("alt").sum() > 10
    assert "Cannot be placed" in headline
    assert "Absent" not in headline


def test_many_placed_reads_do_deny_what_a_few_unplaced_ones_show(tmp_path):
    tumor = with_mapq(sequence(GENOME, [SNV], depth=5), 0) + sequence(GENOME, depth=600, seed=5)
    run = call(tmp_path, GENOME, tumor, sequence(GENOME, seed=9), [SNV])
    assert run.calls.no_evidence.tolist() == [""]
    assert run.calls.tumor_alt[0] > 2


@pytest.mark.parametrize(("candidates", "discover"), [([SNV], False), ([SNV], True), ([SNV, MNV], False)])
def test_a_listed_snv_points_to_the_mnv_that_holds_it(tmp_path, candidates, discover):
    tumor = mixture(GENOME, [MNV], 0.4)
    run = call(tmp_path, GENOME, tumor, sequence(GENOME, seed=9), candidates, discover=discover)
    index, record, _ = listed(run)
    change = f"{GENOME[PLACE : PLACE + 2]}>{MNV[2]}"
    assert record.info["PART_OF"] == f"chr1:{PLACE + 1}:{change}"
    assert f"only as part of {change} at chr1:{PLACE + 1}" in sentence_of(run.row(index), run.scenario)
    if len(run.accepted(types="MNV")):
        assert (list(record.filter), genotypes(record)) == (["absent"], [NO_GENOTYPE] * 2)
    else:
        assert index in run.accepted().index


@pytest.mark.parametrize("alone", [0, 20])
def test_an_snv_that_stands_alone_too_or_an_mnv_without_reads_makes_no_part(tmp_path, alone):
    tumor = sequence(GENOME, seed=1)
    if alone:
        tumor += sequence(GENOME, [SNV], alone, seed=2) + sequence(GENOME, [MNV], 20, seed=3)
    run = call(tmp_path, GENOME, tumor, sequence(GENOME, seed=9), [SNV, MNV])
    assert set(run.calls.part_of) == {""}


@pytest.mark.parametrize(("reference_share", "is_reverted"), [(0.4, True), (0.04, False)])
def test_a_change_back_to_the_reference_is_flagged(tmp_path, reference_share, is_reverted):
    tumor = mixture(GENOME, [SNV], 1 - reference_share, depth=100)
    run = call(tmp_path, GENOME, tumor, sequence(GENOME, [SNV], seed=9), [SNV])
    _, record, headline = listed(run)
    assert record.info["REVERTED"] == ("Back to the reference" in headline) == is_reverted
    assert genotypes(record) == [(0, 1) if is_reverted else (1, 1), (1, 1)]
