"""Each view of the pileup, against a walk over pysam's aligned pairs."""

from collections import Counter

import numpy as np
import pysam
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from tests.reads.files import load_all, write_lines
from tests.synthetic import random_bases, write_reference
from thetascope.model.reads.batch import LETTERS, decode, encode
from thetascope.model.reads.pileup import Floors, Window, pile_up

# Repeats let indels move, and the Ns stop them.
GENOME = random_bases(30, 1) + "A" * 12 + "NN" + "A" * 6 + "CA" * 10 + random_bases(130, 2)
UNUSED_FLAGS = 0x4 | 0x100 | 0x200 | 0x400 | 0x800


@st.composite
def sam_lines(draw):
    """A read of GENOME with a few wrong letters. Some are mates, and some are not usable."""
    start = draw(st.integers(0, 70))
    parts = draw(st.lists(st.tuples(st.integers(1, 12), st.sampled_from("MMM=IIDDN")), max_size=4))
    parts.insert(draw(st.integers(0, len(parts))), (draw(st.integers(1, 40)), "M"))
    parts = draw(st.sampled_from([[], [(3, "S")], [(2, "H")]])) + parts
    letters = []
    position = start
    for length, operation in parts:
        if operation in "M=IS":
            letters += GENOME[position : position + length]
        if operation in "M=DN":
            position += length
    for offset in draw(st.lists(st.integers(0, len(letters) - 1), max_size=4)):
        letters[offset] = draw(st.sampled_from(LETTERS))
    qualities = draw(st.randoms(use_true_random=True)).choices("#.I", k=len(letters))
    flag = draw(st.sampled_from([0, 16, 99, 147, 99, 147, 0x400, 0x100, 0x4]))
    mapq = draw(st.sampled_from([60, 60, 0, 5, 255]))
    cigar = "".join(f"{length}{operation}" for length, operation in parts)
    name = draw(st.sampled_from("ab"))
    return name, flag, "chr1", start + 1, mapq, cigar, "=", 1, 0, "".join(letters), "".join(qualities)


def aligned_letters(reads, span):
    """(position, row, offset in the read, letter, quality)"""
    for row, read in reads.items():
        for offset, position in read.get_aligned_pairs(matches_only=True):
            if position in span:
                yield position, row, offset, read.query_sequence[offset], read.query_qualities[offset]


def written_indels(reads):
    """(position, growth, row, offset in the read)"""
    for row, read in reads.items():
        position = read.reference_start
        offset = 0
        for operation, length in read.cigartuples:
            letter = "MIDNSHP=X"[operation]
            if letter in "ID":
                yield position, length if letter == "I" else -length, row, offset
            if letter in "M=DN":
                position += length
            if letter in "M=IS":
                offset += length


def leftmost(position, growth, read, offset, span):
    """Move the indel for as long as it spells the same haplotype: (position, growth, inserted)."""

    def inserted(shift):
        return read.query_sequence[offset - shift :][: max(0, growth)]

    def haplotype(shift):
        return GENOME[: position - shift] + inserted(shift) + GENOME[position - shift + max(0, -growth) :]

    shift = 0
    while shift < min(offset, position - span.start) and GENOME[position - shift - 1] != "N":
        if haplotype(shift + 1) != haplotype(0):
            break
        shift += 1
    return position - shift, growth, inserted(shift)


def check_bases(pileup, reads, span, lowest_quality):
    letters = list(aligned_letters(reads, span))
    good = [entry for entry in letters if entry[-1] >= lowest_quality]
    counts = Counter((position, letter) for position, _, _, letter, _ in good)
    assert pileup.letter_counts.tolist() == [[counts[position, letter] for letter in LETTERS] for position in span]

    sites = np.arange(len(span))[::-3]
    columns = {span[site]: column for column, site in enumerate(sites)}
    assert pileup.bases_at(sites).tolist() == [
        (columns[position], row, offset, LETTERS.index(letter), quality)
        for position, row, offset, letter, quality in good
        if position in columns and letter != "N"
    ]

    mismatches = []
    for position, row, _, letter, quality in good:
        if letter != GENOME[position] and "N" not in (letter, GENOME[position]):
            mate = pileup.batch.reads["mate"][row]
            repeated = 0 <= mate < row and position < pileup.batch.reads["end"][mate]
            mismatches.append((position, row, LETTERS.index(letter), quality, min(reads[row].mapq, 60), repeated))
    assert pileup.mismatches.tolist() == mismatches
    by_position = Counter(position for position, *_ in mismatches)
    assert pileup.mismatch_counts.tolist() == [by_position[position] for position in span]

    errors = Counter(row for position, row, _, letter, _ in letters if letter != GENOME[position])
    errors.update(row for _, _, row, _ in written_indels(reads))
    assert pileup.errors_by_read().tolist() == [errors[row] for row in range(len(pileup.batch.reads))]


def check_indels(pileup, reads, span):
    indels = list(written_indels(reads))
    anchored = [
        (position, growth, row)
        for position, growth, row, _ in indels
        if position - 1 in span and position > reads[row].reference_start
    ]
    anchored.sort(key=lambda indel: indel[0])
    assert pileup.anchored_indels[["position", "growth", "row"]].tolist() == anchored

    alleles = [
        leftmost(position, growth, reads[row], offset, span)
        for position, growth, row, offset in indels
        if position - 1 in span and position + max(0, -growth) in span
    ]
    found = [
        (position, growth, decode(pileup.batch.bases[offset:][: max(0, growth)]))
        for position, growth, offset in pileup.gaps[["position", "growth", "base_offset"]].tolist()
    ]
    assert found == alleles
    keys = pileup.gaps["key"].tolist()
    assert len(set(zip(keys, alleles, strict=True))) == len(set(keys)) == len(set(alleles))


@seed(1)
@settings(max_examples=150, deadline=None, database=None)
@given(
    lines=st.lists(sam_lines(), max_size=12),
    start=st.integers(0, 50),
    size=st.sampled_from([0, 1, 15, 40, 150]),
    floors=st.builds(Floors, st.sampled_from([0, 13, 14]), st.sampled_from([0, 1, 6])),
)
def test_every_view_agrees_with_a_plain_walk(tmp_path_factory, lines, start, size, floors):
    folder = tmp_path_factory.mktemp("pileup")
    bam = write_lines(folder / "reads.bam", lines, {"chr1": len(GENOME)})
    batch = load_all(bam, write_reference(folder / "ref.fa", GENOME))
    with pysam.AlignmentFile(bam) as file:
        reads = {
            row: read
            for row, read in enumerate(file)
            if not read.flag & UNUSED_FLAGS and read.mapq >= floors.mapping_quality
        }
    span = range(start, start + size)

    pileup = pile_up(batch, Window("chr1", start, encode(GENOME[start : span.stop])), floors)

    spans = [range(read.reference_start, read.reference_end) for read in reads.values()]
    assert pileup.depth.tolist() == [sum(position in own for own in spans) for position in span]
    check_bases(pileup, reads, span, floors.base_quality)
    check_indels(pileup, reads, span)


def pileup_of(folder, reads):
    """Each read is (flag, MAPQ, CIGAR, bases), and starts at position 20."""
    lines = [("a", flag, "chr1", 21, mapq, cigar, "=", 21, 0, bases, "*") for flag, mapq, cigar, bases in reads]
    bam = write_lines(folder / "reads.bam", lines, {"chr1": len(GENOME)})
    batch = load_all(bam, write_reference(folder / "ref.fa", GENOME))
    return pile_up(batch, Window("chr1", 0, encode(GENOME)))


def test_reads_that_fit_elsewhere_show_no_variant(tmp_path):
    pileup = pileup_of(tmp_path, [(0, 0, "20M", GENOME[20:39] + "C"), (0, 60, "20M", GENOME[20:40])])
    assert len(pileup.mismatches) == 0
    assert pileup.depth[39] == 1


def test_one_deletion_written_in_two_places_is_one_allele(tmp_path):
    bases = GENOME[20:35] + GENOME[36:41]
    first, second = pileup_of(tmp_path, [(0, 60, "12M1D8M", bases), (0, 60, "17M1D3M", bases)]).gaps
    assert first["key"] == second["key"]


def test_overlapping_mates_are_one_observation(tmp_path):
    pileup = pileup_of(tmp_path, [(flag, 60, "20M", GENOME[20:39] + "C") for flag in (99, 147)])
    assert pileup.mismatches["repeated"].tolist() == [False, True]
