"""Which clips and stray pairs are proposed, and as what."""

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
    deleted,
    discover_in,
    paired,
    pairs_across,
    plain,
    proposed,
    proposed_by_batch,
)
from tests.noise.learning import batch_of
from tests.synthetic import other_base, random_bases, sequence
from thetascope.model.discovery.assembly import PlacedRead, consensus, extensions
from thetascope.model.discovery.clips import find_clips
from thetascope.model.reads.batch import UNMAPPED, decode, encode

NEAR = AT + 200
FAR = AT + 5000
TAIL = GENOME[NEAR : NEAR + 40]
DELETION = allele(AT, NEAR)
FAR_DELETION = allele(AT, FAR)


def with_wrong_bases(bases, offsets):
    return "".join(other_base(base) if offset in offsets else base for offset, base in enumerate(bases))


def split_to(position, reads):
    batch = batch_of(GENOME, reads)
    batch.reads["split_start"] = position
    return batch


def test_clips_propose_each_kind_of_event():
    foreign = random_bases(12, 4)
    assert proposed(clipped(2, TAIL)) == {DELETION}
    assert proposed(clipped(2, GENOME[AT - 200 : AT - 160])) == {allele(AT, AT, GENOME[AT - 200 : AT])}
    assert proposed(clipped(2, foreign + TAIL)) == {allele(AT, NEAR, foreign)}


def test_a_leftward_clip_proposes_the_same():
    foreign = random_bases(12, 4)
    bases = GENOME[AT - 30 : AT] + foreign + GENOME[NEAR : NEAR + 60]
    assert proposed(copies(2, NEAR, "42S60M", bases)) == {allele(AT, NEAR, foreign)}


def test_an_insertion_needs_fewer_matching_bases_than_a_replacement():
    foreign = changed(AT, AT + 25)
    assert proposed(clipped(2, foreign + GENOME[AT : AT + 10])) == {allele(AT, AT, foreign)}


def test_a_few_bases_that_match_by_chance_end_no_insertion():
    assert proposed(clipped(2, changed(AT, AT + 25) + GENOME[AT : AT + 5])) == set()


def test_foreign_clips_seldom_rejoin_by_chance():
    reads = [read for seed in range(100) for read in clipped(2, random_bases(30, 100 + seed), at=1200 + 70 * seed)]
    assert len(proposed(reads)) <= 3


def test_short_clips_seldom_match_far_away_by_chance():
    reads = [read for seed in range(100) for read in clipped(2, random_bases(7, 100 + seed), at=1200 + 70 * seed)]
    assert len(proposed(reads)) <= 5


def test_a_wrong_base_does_not_hide_a_junction():
    assert proposed(clipped(1, with_wrong_bases(TAIL, [37]))) == {DELETION}


def test_a_wrong_base_beside_a_junction_makes_no_replacement():
    assert proposed(clipped(1, with_wrong_bases(TAIL, [3]))) == {DELETION}


def test_an_unknown_base_does_not_count_against_a_junction():
    assert proposed(clipped(1, TAIL[:6] + "NNN" + TAIL[9:14])) == {DELETION}


def test_a_lone_clip_must_be_longer():
    tail = GENOME[6002:6009]
    assert proposed(clipped(2, tail, at=6000)) == {allele(6000, 6002)}
    assert proposed(clipped(1, tail, at=6000)) == set()


def test_a_few_clips_may_stand_for_a_more_frequent_variant():
    assert proposed(clipped(2, TAIL) + plain(200), lowest_frequency=0.05) == {DELETION}


def test_the_unreadable_end_of_a_clip_is_left_out():
    batch = batch_of(GENOME, clipped(1, TAIL[:20] + random_bases(20, 7)))
    batch.qualities[-20:] = 2
    assert proposed_by_batch(batch) == {DELETION}


def test_a_clip_that_agrees_with_the_reference_is_not_searched():
    noisy_end = with_wrong_bases(GENOME[AT : AT + 40], [0, 3])
    batch = batch_of(GENOME, clipped(1, noisy_end) + clipped(1, TAIL))
    assert find_clips(batch, 0, encode(GENOME), 0)["row"].tolist() == [1]


def test_an_adapter_that_resembles_the_reference_proposes_nothing():
    forward = clipped(1, TAIL)[0]
    reverse = copies(1, forward.start, "60M", forward.bases[:60])[0]
    assert proposed(paired(forward, reverse)) == set()


def test_a_misplaced_read_proposes_nothing_unless_its_mate_vouches_for_it():
    doubtful = clipped(1, TAIL, mapq=0)
    assert proposed(doubtful) == set()
    assert proposed(paired(*doubtful, *plain(1, AT + 190))) == {DELETION}


def test_a_clip_of_unknown_inserted_bases_proposes_nothing():
    assert proposed(clipped(2, "GATNNNACAGGTCA" + GENOME[AT : AT + 30])) == set()


def test_a_split_read_points_to_a_distant_junction():
    reads = clipped(2, GENOME[FAR : FAR + 40])
    assert proposed(reads) == set()
    assert proposed_by_batch(split_to(FAR, reads)) == {FAR_DELETION}


def test_a_stray_pair_points_to_a_distant_junction():
    assert proposed(clipped(2, GENOME[FAR : FAR + 40]) + pairs_across(1, AT, FAR)) == {FAR_DELETION}


def test_a_hint_makes_up_for_a_short_clip():
    assert proposed(clipped(2, GENOME[FAR : FAR + 9]) + pairs_across(1, AT, FAR)) == {FAR_DELETION}


def test_a_nearby_junction_wins_over_a_hint_to_another_copy():
    genome = GENOME[:FAR] + TAIL + GENOME[FAR + len(TAIL) :]
    assert proposed_by_batch(split_to(FAR, clipped(2, TAIL)), genome=genome) == {DELETION}


def test_clips_from_both_sides_assemble_an_insertion():
    inserted = random_bases(110, 2)
    reads = sequence(GENOME[:5000], [(AT, AT, inserted)], paired=False, error_rate=0)
    assert proposed(reads) == {allele(AT, AT, inserted)}


def test_unmapped_mates_assemble_an_insertion_longer_than_two_reads():
    inserted = random_bases(250, 3)
    reads = sequence(GENOME[:5000], [(AT, AT, inserted)], error_rate=0)
    assert [each.is_open for each in proposed([read for read in reads if not read.flag & UNMAPPED])] == [True]
    assert proposed(reads) == {allele(AT, AT, inserted)}


def placed(bases, quality=35):
    return PlacedRead(0, encode(bases), encode(bases) * 0 + quality)


def test_a_good_base_outvotes_two_poor_ones():
    assert decode(consensus([placed("ACGT"), placed("ACTT", 5), placed("ACTT", 5)])) == "ACGT"


def test_a_read_that_shares_only_a_seed_does_not_extend_the_consensus():
    stranger = random_bases(25, 8) + TAIL[-13:] + random_bases(30, 9)
    assert list(extensions([placed(TAIL)], [placed(stranger)], anchor=0)) == []


def test_a_wrong_last_base_does_not_end_the_assembly():
    poor_end = placed(with_wrong_bases(TAIL, [39]), 10)
    longer = extensions([poor_end], [placed(GENOME[NEAR + 5 : NEAR + 80])], anchor=0)
    assert [decode(sequence) for sequence in longer] == [GENOME[NEAR : NEAR + 80]]


def spans(alleles):
    return sorted((one.type, one.start, one.end) for one in alleles)


def about(position):
    return pytest.approx(position, abs=10)


def test_stray_pairs_alone_propose_a_deletion_in_the_middle_of_what_they_leave_uncovered():
    assert spans(proposed(pairs_across(4, AT, FAR))) == [("DEL", about(AT), about(FAR))]


def test_outward_pairs_alone_propose_a_duplication():
    assert spans(proposed(pairs_across(4, FAR, AT))) == [("DUP", about(AT), about(FAR))]


def test_two_stray_pairs_propose_nothing():
    assert proposed(pairs_across(2, AT, FAR)) == set()


def test_misplaced_stray_pairs_propose_nothing():
    assert proposed(pairs_across(6, AT, FAR, mapq=3)) == set()


def test_somewhat_long_fragments_propose_nothing():
    assert proposed(pairs_across(6, AT, AT + 60)) == set()


def test_pairs_of_two_sizes_propose_two_deletions():
    found = proposed(pairs_across(4, AT, FAR) + pairs_across(4, AT, AT + 900))
    assert sorted(one.length for one in found) == [about(900), about(5000)]


def test_pairs_of_one_size_at_two_places_propose_two_deletions():
    found = proposed(pairs_across(4, AT, AT + 900) + pairs_across(4, FAR, FAR + 900))
    assert sorted(one.start for one in found) == [about(AT), about(FAR)]


def test_pairs_that_start_farther_apart_than_a_fragment_is_long_are_no_event():
    reads = [read for shift in range(0, 1200, 200) for read in pairs_across(1, AT + shift, FAR + shift)]
    assert proposed(reads) == set()


def test_pairs_add_no_estimate_beside_the_allele_of_the_clips():
    reads = clipped(2, GENOME[FAR : FAR + 40]) + pairs_across(5, AT - 20, FAR + 5)
    assert proposed(reads) == {FAR_DELETION}


def test_a_clip_across_a_known_indel_and_substitutions_supports_that_indel():
    tail = changed(AT, AT + 3) + GENOME[AT + 15 : AT + 50]
    assert [one.type for one in proposed(clipped(2, tail))] == ["COMPLEX"]
    batch = batch_of(GENOME, clipped(2, tail) + deleted(3, 12, AT + 3))
    substitutions = allele(AT, AT + 3, changed(AT, AT + 3))
    assert discover_in({"sample": batch}, ["sample"]).support == {allele(AT + 3, AT + 15): 5, substitutions: 2}


def test_a_clip_across_stutter_is_no_candidate():
    run_end = RUN_AT + RUN_LENGTH
    reads = clipped(2, GENOME[run_end : run_end + 30], at=run_end - 1)
    assert proposed(reads) == {allele(RUN_AT, RUN_AT + 1)}
    batch = batch_of(GENOME, reads + deleted(12, 1, RUN_AT) + plain(88, RUN_AT))
    assert discover_in({"sample": batch}, ["sample"]).slips == {allele(RUN_AT, RUN_AT + 1)}


def test_a_clip_across_two_known_indels_is_no_third_allele():
    across_both = clipped(2, GENOME[AT + 10 : AT + 16] + GENOME[AT + 30 : AT + 70])
    assert [one.type for one in proposed(across_both)] == ["COMPLEX"]
    reads = across_both + deleted(3, 10) + deleted(3, 14, AT + 16)
    assert proposed(reads) == {allele(AT, AT + 10), allele(AT + 16, AT + 30)}


@pytest.mark.parametrize("second", ["T" + GENOME[NEAR + 30 : NEAR + 60], GENOME[NEAR + 33 : NEAR + 63]])
def test_a_second_indel_along_the_clip_makes_no_replacement(second):
    assert proposed(clipped(2, GENOME[NEAR : NEAR + 30] + second)) == {DELETION}
