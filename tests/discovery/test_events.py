"""Which changes the haplotypes of a stretch make one allele of."""

from dataclasses import replace

import numpy as np
import pytest

from tests.discovery.proposing import (
    AT,
    GENOME,
    RUN_AT,
    RUN_LENGTH,
    allele,
    changed,
    clipped,
    copies,
    discover_in,
    paired,
    plain,
    proposed,
)
from tests.noise.learning import batch_of
from thetascope.model.discovery.heredity import Heredity
from thetascope.model.reads.batch import UNMAPPED


def snv(at):
    return at, at + 1, changed(at, at + 1)


def showing(number, *edits, at=AT, genome=GENOME, **fields):
    """Reads from 50 bases before `at`, with a CIGAR that spells the edits as they are given."""
    bases = cigar = ""
    done = matched_from = at - 50
    for start, end, inserted in edits:
        bases += genome[done:start] + inserted
        done = end
        if len(inserted) != end - start:
            cigar += f"{start - matched_from}M" + (f"{len(inserted)}I" if inserted else f"{end - start}D")
            matched_from = end
    return copies(number, at - 50, f"{cigar}{at + 60 - matched_from}M", bases + genome[done : at + 60], **fields)


def as_one(*edits, genome=GENOME):
    bases = ""
    done = edits[0][0]
    for start, end, inserted in edits:
        bases += genome[done:start] + inserted
        done = end
    return allele(edits[0][0], done, bases, genome)


def each_alone(*edits):
    return {allele(*edit) for edit in edits}


def with_normal(tumor, normal, population=None):
    batches = {"tumor": batch_of(GENOME, tumor), "normal": batch_of(GENOME, normal)}
    found = discover_in(batches, ["tumor"], heredity=Heredity(["normal"], population))
    return found.support.keys() - found.slips


PAIR = (snv(AT), snv(AT + 2))
EVENTS = {
    "adjacent SNVs": [snv(AT), snv(AT + 1)],
    "a codon's ends": PAIR,
    "nine bases between": [snv(AT), snv(AT + 10)],
    "a chain": [snv(AT), snv(AT + 8), snv(AT + 16)],
    "twelve in a row": [(AT, AT + 12, changed(AT, AT + 12))],
    "a gap and a mismatch": [(AT, AT + 9, ""), snv(AT + 14)],
    "two deletions": [(AT, AT + 10, ""), (AT + 16, AT + 30, "")],
    "an insertion and a deletion": [(AT, AT, changed(AT, AT + 3)), (AT + 2, AT + 5, "")],
}


@pytest.mark.parametrize("name", EVENTS)
def test_changes_on_the_same_reads_are_one_allele(name):
    edits = EVENTS[name]
    assert as_one(*edits).type in ("MNV", "COMPLEX")
    assert with_normal(showing(10, *edits) + plain(10), plain(20)) == {as_one(*edits)}
    assert proposed(showing(10, *edits) + plain(10)) == {as_one(*edits)}


def test_ten_unchanged_bases_part_two_events_even_if_another_allele_lies_among_them():
    reads = showing(10, snv(AT), snv(AT + 11)) + showing(10, snv(AT + 5))
    assert with_normal(reads, plain(20)) == each_alone(snv(AT), snv(AT + 5), snv(AT + 11))


def test_changes_on_different_reads_stay_apart():
    assert with_normal(showing(10, PAIR[0]) + showing(10, PAIR[1]), plain(20)) == each_alone(*PAIR)


def test_a_few_reads_with_two_changes_that_are_common_alone_make_no_event():
    reads = showing(10, PAIR[0]) + showing(10, PAIR[1]) + showing(3, *PAIR)
    assert with_normal(reads, plain(20)) == each_alone(*PAIR)


def test_an_snv_under_another_clones_mnv_stays():
    reads = showing(25, *PAIR) + showing(4, PAIR[1]) + plain(60)
    assert with_normal(reads, plain(20)) == {as_one(*PAIR), allele(*PAIR[1])}


def test_poor_bases_make_no_second_clone():
    reads = showing(25, *PAIR) + showing(2, PAIR[1], quality=10)
    assert with_normal(reads, plain(20)) == {as_one(*PAIR)}


@pytest.mark.parametrize("inherited", [snv(AT + 3), (AT + 5, AT + 9, "")], ids=["SNP", "deletion"])
def test_an_inherited_change_joins_nothing(inherited):
    tumor = showing(10, *PAIR, inherited) + plain(10)
    assert with_normal(tumor, showing(10, inherited) + plain(10)) == {as_one(*PAIR), allele(*inherited)}


def test_no_event_reaches_across_an_inherited_change():
    edits = (snv(AT), snv(AT + 1), snv(AT + 2))
    assert with_normal(showing(10, *edits), showing(10, edits[1]) + plain(10)) == each_alone(*edits)


def test_inherited_changes_stay_apart():
    assert with_normal(showing(10, *PAIR), showing(10, *PAIR) + plain(10)) == each_alone(*PAIR)


def test_an_snp_beyond_a_long_deletion_is_inherited_though_no_read_of_the_normal_spans_both():
    snp = snv(AT + 203)
    tumor = copies(10, AT - 50, "50M200D50M", GENOME[AT - 50 : AT] + showing(1, snp, at=AT + 250)[0].bases[:50])
    normal = plain(20) + showing(10, snp, at=AT + 200) + plain(10, AT + 200)
    assert with_normal(tumor, normal) == each_alone((AT, AT + 200, ""), snp)


def test_an_snp_that_chance_makes_rare_in_the_normal_joins_nothing():
    assert with_normal(showing(10, *PAIR), showing(3, PAIR[0]) + plain(17)) == each_alone(*PAIR)


def test_tumor_in_the_normal_parts_no_event():
    assert with_normal(showing(10, *PAIR) + plain(10), showing(3, *PAIR) + plain(27)) == {as_one(*PAIR)}


def test_without_a_normal_only_changes_that_always_lie_together_join():
    assert proposed(showing(10, *PAIR) + showing(5, PAIR[0]) + plain(15)) == each_alone(*PAIR)


def test_the_population_tells_what_is_inherited_only_where_the_normal_cannot():
    def population(alleles):
        return np.array([0.2 if each == allele(*PAIR[0]) else np.nan for each in alleles])

    assert with_normal(showing(10, *PAIR), plain(2), population) == each_alone(*PAIR)
    assert with_normal(showing(10, *PAIR), plain(20), population) == {as_one(*PAIR)}


def test_an_snv_that_the_aligner_merged_with_an_inherited_indel_is_found():
    inherited = (AT, AT + 6, "")
    somatic = snv(AT + 6)
    misspelled = [(AT, AT + 1, somatic[2]), (AT + 1, AT + 7, "")]
    normal = showing(10, inherited) + plain(10)
    assert with_normal(showing(10, *misspelled), normal) == each_alone(inherited, somatic)


def test_stutter_joins_nothing():
    beside = snv(RUN_AT + RUN_LENGTH + 2)
    slip = (RUN_AT, RUN_AT + 1, "")
    others = showing(10, slip, at=RUN_AT) + showing(40, at=RUN_AT)
    tumor = showing(4, slip, beside, at=RUN_AT) + others
    assert with_normal(tumor, showing(20, at=RUN_AT)) - each_alone(slip) == each_alone(beside)


def test_a_base_that_some_reads_of_an_event_lose_makes_no_second_event():
    slip = (AT + 6, AT + 7, "")
    found = with_normal(showing(20, *PAIR) + showing(3, *PAIR, slip), plain(20))
    assert found - each_alone(slip) == {as_one(*PAIR)}


def test_one_fragment_that_spans_links_rare_pieces():
    cut_short = showing(1, *PAIR)[0]
    cut_short = replace(cut_short, cigar="58M", bases=cut_short.bases[:58])
    assert with_normal([*showing(1, *PAIR), cut_short], plain(20)) == {as_one(*PAIR)}


def test_the_errors_of_a_deep_sample_widen_no_stretch():
    errors = [read for shift in range(-45, 60, 6) for read in showing(2, snv(AT + shift))]
    assert as_one(*PAIR) in with_normal(showing(40, *PAIR) + errors, plain(20))


def test_an_event_in_a_tandem_repeat_is_read_in_its_own_unit():
    genome = GENOME[: AT - 220] + GENOME[AT - 20 : AT + 30] * 9 + GENOME[AT + 230 :]
    assert proposed(showing(10, *PAIR, genome=genome), genome=genome) == {as_one(*PAIR, genome=genome)}


def test_a_substitution_that_every_read_is_clipped_at_is_found():
    foreign = changed(AT, AT + 30)
    assert proposed(clipped(3, foreign + GENOME[AT + 30 : AT + 60])) == {allele(AT, AT + 30, foreign)}


COPY_END = AT + 90
# The clip's junction takes this for three more copied bases and an error.
FILLER = changed(COPY_END, COPY_END + 1) + GENOME[COPY_END + 1 : COPY_END + 3]
DUPLICATION = allele(COPY_END, COPY_END, FILLER + GENOME[AT:COPY_END])


def test_a_duplication_has_the_filler_that_the_reads_show():
    assert proposed(clipped(5, FILLER + GENOME[AT : AT + 37], at=COPY_END)) == {DUPLICATION}


def test_unmapped_mates_show_the_filler_too():
    reads = clipped(1, FILLER + GENOME[AT : AT + 37], at=COPY_END)
    for _ in range(3):
        placed, mate = paired(plain(1, AT - 150)[0], replace(reads[0], start=AT - 200, cigar=""))
        reads += [placed, replace(mate, flag=mate.flag | UNMAPPED)]
    assert proposed(reads) == {DUPLICATION}


def test_a_duplication_leaves_the_snp_at_its_end_to_its_own_record():
    snp = snv(AT + 5)
    tail = FILLER + GENOME[AT : AT + 5] + snp[2] + GENOME[AT + 6 : AT + 37]
    assert with_normal(clipped(5, tail, at=COPY_END), showing(20, snp)) == {DUPLICATION, allele(*snp)}
