"""Whatever the evidence does with a rearrangement's reads, they are shown where the alignment file has them."""

from collections import Counter

import numpy as np
import pysam
import pytest

from tests.inspection.reads import CONTIG, fetch, locus_of, read
from tests.inspection.rearranged import KNOWN_BASES, index_of_kind
from thetascope.model.candidates.allele import UNKNOWN_STRETCH, Allele, reverse_complement
from thetascope.model.evidence.fragments import ALT
from thetascope.model.inspection.counts import read_account
from thetascope.model.inspection.haplotypes import reference_of
from thetascope.model.inspection.marks import ALIGNED, CLIPPED, MARK_FIELDS, MISMATCH
from thetascope.model.inspection.read_detail import weighed_detail
from thetascope.model.inspection.scenes import pileup_scene, realignment_scene
from thetascope.model.inspection.segments import Segment
from thetascope.model.pipeline.recompute import recompute_locus

KINDS = ("inversion", "translocation", "single")


@pytest.fixture(scope="module")
def loci(run_of_kind):
    return {kind: recompute_locus(run, index_of_kind(run, kind)) for kind, run in run_of_kind.items()}


@pytest.fixture(scope="module")
def bases(rearranged_run):
    return reference_of(rearranged_run).fetch


@pytest.fixture(scope="module")
def aligned(rearranged_run):
    """The tumor's primary alignments by name, as pysam reads them."""
    by_name = {}
    with pysam.AlignmentFile(rearranged_run.manifest.settings.alignments["tumor"]) as file:
        for each in (*file.fetch("chr3"), *file.fetch("chr4")):
            if not each.is_supplementary:
                by_name.setdefault(each.query_name, []).append(each)
    return by_name


def marks_in(track, panel):
    return np.reshape(track["marks"][panel], (-1, len(MARK_FIELDS))).tolist()


def segment_at(panel, position):
    (segment,) = [Segment(**each) for each in panel["segments"] if each["start"] <= position < each["end"]]
    return segment.part(position, position + 1)


@pytest.mark.parametrize("kind", KINDS)
def test_the_rulers_name_the_bases_that_they_stand_over(loci, bases, kind):
    checked = Counter()
    for panel in realignment_scene(loci[kind], bases)["panels"]:
        for start, letters in panel["windows"]:
            for position, letter in enumerate(letters, start):
                _, _, label, pos, sense = segment_at(panel, position)
                checked[sense] += 1
                if sense:
                    base = bases(label, pos - 1, pos)
                    assert letter == (base if sense > 0 else reverse_complement(base))
                else:
                    assert (letter == "N") == (label == "unknown")
    assert checked[-1] > 1000


@pytest.mark.parametrize("kind", KINDS)
def test_fragments_have_the_places_and_cigars_of_the_file(run_of_kind, loci, bases, aligned, kind):
    run = run_of_kind[kind]
    fragments = run.evidence(index_of_kind(run, kind)).query("sample == 'tumor'")
    turned = 0
    for fragment in fragments.itertuples():
        in_file = {
            f"{each.reference_name}:{each.reference_start + 1:,} ({'+−'[each.is_reverse]})": each.cigarstring
            for each in aligned[fragment.name]
        }
        reads = weighed_detail(loci[kind], bases, "tumor", fragment.fragment).reads
        shown = {str(each.place): each.cigar for each in reads}
        assert shown.items() <= in_file.items()
        assert set(fragment.aligned_at.split(", ")) == set(shown)
        turned += sum(each.turned for each in reads)
    assert turned > 5


@pytest.mark.parametrize("kind", KINDS)
def test_the_pileup_draws_each_read_at_its_place(loci, bases, aligned, kind):
    scene = pileup_scene(loci[kind], bases)
    (panel,) = scene["panels"]
    track = scene["tracks"][0]
    blocks = [mark for mark in marks_in(track, 0) if mark[1] == ALIGNED and track["groups"][mark[0] // 2] != "excluded"]
    assert len(blocks) > 100
    for slot, _, start, size, _ in blocks:
        first, last = (segment_at(panel, position) for position in (start, start + size - 1))
        drawn = first.label, min(first.pos, last.pos) - 1, max(first.pos, last.pos)
        reads = aligned[track["names"][slot // 2]]
        assert drawn in [(each.reference_name, *block) for each in reads for block in each.get_blocks()]


@pytest.mark.parametrize("kind", KINDS)
def test_the_variants_reads_fit_the_variant_and_not_the_reference(loci, bases, kind):
    track = realignment_scene(loci[kind], bases)["tracks"][0]
    against_reference, against_variant = (
        sum(mark[1] == MISMATCH and track["groups"][mark[0] // 2] == "alt" for mark in marks_in(track, panel))
        for panel in range(2)
    )
    assert against_reference > max(100, 5 * against_variant)


@pytest.mark.parametrize("kind", ["inversion", "translocation"])
def test_a_pair_across_the_junction_has_a_size_only_on_the_variant(rearranged_run, aligned, kind):
    fragments = rearranged_run.evidence(index_of_kind(rearranged_run, kind)).query("support == 'alt'")
    across = fragments[[not aligned[name][0].is_proper_pair for name in fragments["name"]]]
    assert len(across) > 10
    assert across["ref_insert_size"].isna().all()
    assert across["alt_insert_size"].median() == pytest.approx(330, abs=40)


def test_a_single_breakend_has_one_locus_and_ends_in_the_unknown(loci, bases):
    reference, variant = realignment_scene(loci["single"], bases)["panels"]
    assert len(reference["breakpoints"]) == len(variant["breakpoints"]) == 1
    _, inserted, unknown, *_ = variant["segments"]
    assert (inserted["end"] - inserted["start"], unknown["label"]) == (KNOWN_BASES, "unknown")


def test_the_account_of_an_inversion_starts_from_the_reads_at_its_two_ends(loci):
    locus = loci["inversion"]
    evidence = locus.samples["tumor"]
    at_allele, *_ = read_account(evidence, locus.allele)
    assert 80 < at_allele.number < 2 * len(evidence.fragments)


def test_bases_over_the_unknown_middle_of_an_insertion_are_no_mismatches():
    known = "ACGTTGCATTGGCCAATACG"
    allele = Allele("chr1", 3000, 3000, known + UNKNOWN_STRETCH + "A" * 20)
    crossing = read(2950, "50M50S", CONTIG[2950:3000] + known + "CT" * 15, support=ALT)
    scene = realignment_scene(locus_of(allele, [crossing]), fetch)
    assert [mark[1:4] for mark in marks_in(scene["tracks"][0], 1)] == [[ALIGNED, 2950, 70], [CLIPPED, 3020, 30]]
    variant = scene["panels"][1]
    assert [each["label"] for each in variant["segments"]] == ["chr1", "inserted", "unknown", "inserted", "chr1"]
    assert (segment_at(variant, 3340).pos, variant["has_length"]) == (3001, False)


def test_reads_with_a_mate_on_another_contig_are_set_apart():
    reads = [read(2700, far_mate_contig=1, far_mate_start=41_999), read(2750, far_mate_contig=-2), read(2800)]
    locus = locus_of(Allele("chr1", 3000, 3000, UNKNOWN_STRETCH), reads)
    (track,) = pileup_scene(locus, fetch, contigs=["chr1", "chr2"])["tracks"]
    assert track["groups"] == ["far_mate", "far_mate", "nearby"]
    assert track["far_mates"] == ["chr2:42,000", "another contig", ""]
