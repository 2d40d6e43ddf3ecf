"""Planted variants must be found from the reads alone, each once and exactly."""

from dataclasses import replace

import pytest

from tests.synthetic import CONTIG, call, mixture, other_base, random_bases, sequence
from thetascope.model.candidates.allele import Allele, normalize, spell

GENOME = random_bases(12_000, 11)
AT = 2000
EDITS = {
    "SNV": (AT, AT + 1, other_base(GENOME[AT])),
    "MNV": (AT, AT + 3, "".join(map(other_base, GENOME[AT : AT + 3]))),
    "CIGAR deletion": (AT, AT + 7, ""),
    "CIGAR insertion": (AT, AT, "GATTACA"),
    "clipped deletion": (AT, AT + 45, ""),
    "deletion found through stray pairs": (AT, AT + 6000, ""),
    "clipped insertion": (AT, AT, random_bases(40, 1)),
    "insertion assembled from both clips": (AT, AT, random_bases(110, 2)),
    "insertion assembled from unmapped mates": (AT, AT, random_bases(250, 3)),
    "duplication": (AT, AT, GENOME[AT : AT + 130]),
    "duplication found through outward pairs": (AT, AT, GENOME[AT : AT + 3000]),
    "deletion with foreign bases": (AT, AT + 90, random_bases(12, 4)),
}


def fetch(_, start, end):
    return GENOME[max(start, 0) : end]


def spelled(edit):
    pos, end, ref, alt = spell(normalize(Allele(CONTIG, *edit), fetch), fetch)
    return [pos, end, ref, alt]


def accepted(run):
    return run.accepted()[["pos", "end", "ref", "alt"]].to_numpy().tolist()


@pytest.fixture(scope="module")
def normal():
    return sequence(GENOME, seed=9)


@pytest.mark.parametrize("edit", EDITS.values(), ids=EDITS)
def test_the_variant_is_the_one_call(tmp_path, normal, edit):
    assert accepted(call(tmp_path, GENOME, mixture(GENOME, [edit], 0.4), normal)) == [spelled(edit)]


def test_single_reads_are_enough_for_a_clipped_deletion(tmp_path):
    edit = EDITS["clipped deletion"]
    run = call(tmp_path, GENOME, mixture(GENOME, [edit], 0.4, paired=False), sequence(GENOME, seed=9, paired=False))
    assert accepted(run) == [spelled(edit)]


def test_pairs_alone_place_a_deletion_roughly(tmp_path, normal):
    tumor = mixture(GENOME, [(AT, AT + 800, "")], 0.4)
    clipped = {read.name for read in tumor if "S" in read.cigar}
    (row,) = (
        call(tmp_path, GENOME, [read for read in tumor if read.name not in clipped], normal).accepted().itertuples()
    )
    assert row.type == "DEL"
    assert (row.pos, row.length) == pytest.approx((AT, 800), abs=30)


def test_adjacent_snvs_on_different_reads_stay_apart(tmp_path, normal):
    one, other = ((place, place + 1, other_base(GENOME[place])) for place in (AT, AT + 1))
    tumor = sequence(GENOME, [one]) + sequence(GENOME, [other], seed=1)
    assert accepted(call(tmp_path, GENOME, tumor, normal)) == [spelled(one), spelled(other)]


def test_random_clips_make_no_calls(tmp_path, normal):
    tumor = sequence(GENOME, depth=60)
    for number in range(0, len(tumor), 7):
        tumor[number] = replace(
            tumor[number], cigar="70M30S", bases=tumor[number].bases[:70] + random_bases(30, number)
        )
    assert accepted(call(tmp_path, GENOME, tumor, normal)) == []


def test_discovery_adds_to_a_list_and_shares_the_rows_it_agrees_on(tmp_path, normal):
    listed, unlisted = EDITS["clipped deletion"], (5000, 5001, other_base(GENOME[5000]))
    tumor = mixture(GENOME, [listed, unlisted], 0.4)
    assert call(tmp_path / "list", GENOME, tumor, normal, [listed]).calls.sources.tolist() == ["candidates.vcf"]
    both = call(tmp_path / "both", GENOME, tumor, normal, [listed], discover=True)
    assert both.accepted().sources.tolist() == ["candidates.vcf,discovery", "discovery"]


def test_two_events_side_by_side_are_not_also_called_as_one(tmp_path, normal):
    one, other = (AT, AT + 60, ""), (AT + 90, AT + 90, random_bases(35, 5))
    tumor = sequence(GENOME, [one, other]) + sequence(GENOME, [one], seed=1) + sequence(GENOME, [other], seed=2)
    assert accepted(call(tmp_path, GENOME, tumor, normal)) == [spelled(one), spelled(other)]
