"""Alignment files written from SAM lines."""

import pysam
from hypothesis import strategies as st

from tests.synthetic import random_bases
from thetascope.model.inputs.reference import Reference
from thetascope.model.reads.alignments import AlignmentFile

GENOME = random_bases(600, 3)


def write_lines(path, lines, lengths=None, extra_header=""):
    contigs = "".join(f"@SQ\tSN:{name}\tLN:{size}\n" for name, size in (lengths or {"chr1": len(GENOME)}).items())
    header = pysam.AlignmentHeader.from_text(contigs + extra_header)
    reads = [pysam.AlignedSegment.fromstring("\t".join(map(str, line)), header) for line in lines]
    with pysam.AlignmentFile(str(path), "wb", header=header) as file:
        for read in sorted(reads, key=lambda read: (read.reference_id % 2**31, read.reference_start)):
            file.write(read)
    pysam.index(str(path))
    return path


def load_all(path, fasta, contig="chr1", **options):
    with Reference(fasta) as reference, AlignmentFile(path, reference) as file:
        return file.load(contig, [(0, 10**6)], **options)


@st.composite
def odd_lines(draw):
    """A SAM line with any flags and CIGAR operations, anywhere on the contig or over its end."""
    middle = draw(st.lists(st.tuples(st.integers(1, 70), st.sampled_from("MMM=XIDNP")), min_size=1, max_size=5))
    clips = st.sampled_from([[], [], [(9, "S")], [(60, "S")], [(4, "H")], [(4, "H"), (30, "S")]])
    cigar = draw(clips) + middle + draw(clips)[::-1]
    size = sum(length for length, operation in cigar if operation in "M=XIS")
    position = draw(st.sampled_from([1, 2, 280, 300, len(GENOME) - 30, len(GENOME)]))
    sources = [GENOME[position - 1 :] + GENOME, GENOME[100:], "A" * 600, "=" * 600, "AC=NRT" * 100, ""]
    bases = draw(st.sampled_from(sources))[:size]
    qualities = draw(st.sampled_from(["", "!", "I", "I", "~"])) * len(bases)
    flag = draw(st.sampled_from([0, 16, 99, 147, 83, 163, 73, 133]) | st.integers(0, 4095))
    return (
        *(draw(st.sampled_from("abcdefgh*")), flag, "chr1", position, draw(st.sampled_from([0, 20, 60, 255]))),
        "".join(f"{length}{operation}" for length, operation in cigar),
        *("=", draw(st.integers(1, len(GENOME))), draw(st.integers(-3000, 3000)), bases or "*", qualities or "*"),
        *draw(st.sampled_from([(), ("SA:Z:chr1,450,+,50S50M,60,0;",), ("SA:Z:chr1,99999,-",), ("SA:i:3",)])),
    )
