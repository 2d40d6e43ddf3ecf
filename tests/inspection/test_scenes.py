import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.inspection.reads import CONTIG, OTHER_BASE, batch_of, fetch, locus_of, read, substituted
from thetascope.model.candidates.allele import Allele
from thetascope.model.evidence.fragments import ALT, REF
from thetascope.model.inspection.haplotypes import haplotypes_of
from thetascope.model.inspection.marks import MARK_FIELDS, MARK_KINDS, marks_of
from thetascope.model.inspection.read_detail import unweighed_detail, weighed_detail
from thetascope.model.inspection.scenes import pileup_scene, realignment_scene
from thetascope.model.reads.batch import UNMAPPED
from thetascope.model.reads.pileup import Pileup, blank_window

SNV = Allele("c", 2000, 2001, CONTIG[2000].translate(OTHER_BASE))
NEW_BASES = CONTIG[5000:5300][::-1]


def marks(scene, panel=0, slot=0):
    rows = np.reshape(scene["tracks"][0]["marks"][panel], (-1, len(MARK_FIELDS))).tolist()
    return [(MARK_KINDS[kind], start, size) for owner, kind, start, size, _ in rows if owner == slot]


def test_every_cigar_operation_is_drawn_in_its_place():
    changed = CONTIG[1990].translate(OTHER_BASE)
    bases = CONTIG[1975:1990] + changed + CONTIG[1991:2000] + "TTT" + CONTIG[2000:2010] + CONTIG[2014:2020]
    reads = [read(1980, "2H5S20M3I10M4D6M50N10M4S", bases + CONTIG[2070:2084], support=REF)]
    assert marks(pileup_scene(locus_of(SNV, reads), fetch)) == [
        ("clipped", 1975, 5),
        ("aligned", 1980, 20),
        ("mismatch", 1990, "ACGT".index(changed)),
        ("inserted", 2000, 3),
        ("aligned", 2000, 10),
        ("deleted", 2010, 4),
        ("aligned", 2014, 6),
        ("skipped", 2020, 50),
        ("aligned", 2070, 10),
        ("clipped", 2080, 4),
    ]


@pytest.mark.parametrize(
    ("allele", "clipped", "start_on_variant"),
    [
        (Allele("c", 2000, 2028, ""), read(2028, "26S74M", CONTIG[1974:2000] + CONTIG[2028:2102]), 1974),
        (Allele("c", 2000, 2062, ""), read(1930, "70M30S", CONTIG[1930:2000] + CONTIG[2062:2092]), 1930),
        (Allele("c", 2000, 5000, ""), read(5000, "30S70M", CONTIG[1970:2000] + CONTIG[5000:5070]), 1970),
        (Allele("c", 2000, 2000, NEW_BASES), read(2000, "40S60M", NEW_BASES[-40:] + CONTIG[2000:2060]), 2260),
        (Allele("c", 1000, 4000, "", True), read(1000, "40S60M", CONTIG[3960:4000] + CONTIG[1000:1060]), 3960),
        (Allele("c", 1000, 1000, CONTIG[1000:1200]), read(1140, "60M40S", CONTIG[1140:1200] + CONTIG[1000:1040]), 1140),
    ],
    ids=["short deletion", "deletion", "long deletion", "insertion", "duplication", "short duplication"],
)
def test_a_clipped_read_fits_the_variant_and_not_the_reference(allele, clipped, start_on_variant):
    locus = locus_of(allele, [clipped | {"support": ALT}])
    scene = realignment_scene(locus, fetch)
    assert marks(scene, panel=1) == [("aligned", start_on_variant, 100)]
    assert [kind for kind, *_ in marks(scene, panel=0)].count("mismatch") > 15
    on_reference, on_variant = weighed_detail(locus, fetch, "tumor", 0).reads[0].differences
    assert on_reference > 15 and on_variant == 0


def test_mates_are_moved_with_the_haplotype():
    reads = [
        read(1950),
        read(2200),
        read(3200),
        read(1800),
        read(1800, "", NEW_BASES[:20] + CONTIG[3000:3080], flag=UNMAPPED),
    ]
    fragments = [{"first": 0, "second": 1}, {"first": 2}, {"first": 3, "second": 4}]
    scene = realignment_scene(locus_of(Allele("c", 2000, 3000, NEW_BASES[:20]), reads, fragments), fetch)
    assert marks(scene, 0, slot=1) == [("aligned", 2200, 100)]
    assert marks(scene, 1, slot=1) == []
    assert marks(scene, 1, slot=2) == [("aligned", 2220, 100)]
    assert marks(scene, 1, slot=5) == [("aligned", 2000, 100)]


def test_a_deep_locus_is_sampled_but_keeps_its_rare_allele_and_its_coverage():
    reads = [read(1950, support=REF)] * 900 + [substituted(1950, 2000, support=ALT)] * 3 + [read(1950, excluded=1)] * 2
    scene = pileup_scene(locus_of(SNV, reads), fetch, limit=50)
    (track,) = scene["tracks"]
    assert [track["groups"].count(group) for group in ("ref", "alt", "excluded")] == [50, 3, 2]
    assert [track["totals"][group] for group in ("ref", "alt", "excluded")] == [900, 3, 2]
    (coverage,) = track["coverage"]
    assert coverage["depth"][2000 - coverage["start"]] == 903
    assert coverage["mismatches"] == [[2000, "ACGT".index(SNV.inserted), 3]]
    assert json.dumps(scene, allow_nan=False) == json.dumps(pileup_scene(locus_of(SNV, reads), fetch, limit=50))


def test_mates_that_were_not_weighed_share_a_line():
    locus = locus_of(SNV, [read(1500, mate=1), read(1700, mate=0), read(1950, excluded=1)])
    scene = pileup_scene(locus, fetch)
    assert scene["tracks"][0]["groups"] == ["nearby", "excluded"]
    assert marks(scene, slot=1) == [("aligned", 1700, 100)]
    assert "duplicates" in unweighed_detail(locus, fetch, "tumor", 2).left_out


@pytest.mark.parametrize("scene_of", [pileup_scene, realignment_scene])
def test_no_reads_give_an_empty_scene(scene_of):
    assert scene_of(locus_of(SNV, []), fetch)["tracks"][0]["groups"] == []


def test_a_read_that_hangs_over_the_start_of_the_contig_faces_blanks():
    allele = Allele("c", 10, 11, CONTIG[10].translate(OTHER_BASE))
    locus = locus_of(allele, [read(0, "20S80M", NEW_BASES[:20] + CONTIG[:80], support=REF)])
    on_reference, on_variant = weighed_detail(locus, fetch, "tumor", 0).reads[0].facing
    assert "".join(base.letter for base in on_reference) == " " * 20 + CONTIG[:80]
    assert [(at, base.agrees) for at, base in enumerate(on_variant) if base.changed] == [(30, False)]


@given(
    st.lists(st.tuples(st.integers(1, 60), st.sampled_from("MIDNSH")), max_size=6),
    st.text("ACGTN", max_size=120),
    st.integers(0, 100),
)
def test_a_cigar_that_does_not_fit_its_bases_stays_within_the_arrays(parts, bases, start):
    """Run as plain Python, where numpy checks the bounds that compiled code does not."""
    given_read = {"start": start, "cigar": "".join(f"{size}{letter}" for size, letter in parts), "bases": bases}
    batch = batch_of([given_read])
    batch = batch._replace(reads=batch.reads.view(np.recarray))
    windows = haplotypes_of(Allele("c", 60, 61, "A"), fetch)[0].windows(40)
    drawn = getattr(marks_of, "py_func", marks_of)(batch, np.array([0]), windows)
    counts = Pileup(batch_of([given_read]), blank_window("c", 50, 90), np.array([0])).letter_counts
    assert (drawn[:, 1] == MARK_KINDS.index("mismatch")).sum() <= len(bases) and counts.sum() <= min(len(bases), 40)
