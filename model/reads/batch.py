"""A stretch of one sample's alignments, as flat arrays that kernels can walk."""

from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array

# The flags and the CIGAR operations of SAM.
PAIRED = 0x1
UNMAPPED = 0x4
MATE_UNMAPPED = 0x8
REVERSE = 0x10
MATE_REVERSE = 0x20
FIRST_IN_PAIR = 0x40
SECOND_IN_PAIR = 0x80
SECONDARY = 0x100
QC_FAILED = 0x200
DUPLICATE = 0x400
SUPPLEMENTARY = 0x800
TURNED = 0x10000
"""Not of SAM: the read was moved to the other strand, where a rearrangement puts it."""

MATCH, INSERTION, DELETION, SKIP, SOFT_CLIP, HARD_CLIP, PADDING, EQUAL, DIFFERENT = range(9)

LETTERS = "ACGTN"
UNKNOWN_BASE = 4
NO_CONTIG = -1
OTHER_CONTIG = -2
"""A contig that the file has and the reference lacks."""

USABLE, AS_DUPLICATE, AS_SECONDARY, AS_SUPPLEMENTARY, AS_QC_FAILED, AS_NO_SEQUENCE = range(6)
EXCLUSIONS = ("duplicate", "secondary", "supplementary", "qc_failed", "no_sequence")
"""Why a read is left out; a read's `excluded` is 1 + the index here."""

READ = np.dtype(
    [
        ("start", "i8"),  # aligned span, 0-based and half-open; empty and at the mate for an unmapped read
        ("end", "i8"),
        ("mate_start", "i8"),  # -1 without a mate on this contig
        ("split_start", "i8"),  # of the first other part (SA) on this contig and strand, or -1
        ("far_mate_start", "i8"),  # on `far_mate_contig`
        ("far_split_start", "i8"),  # of that part if it lies on another contig or strand, or -1
        ("far_split_contig", "i8"),  # an index into the reference's contigs, or NO_CONTIG
        ("name_hash", "u8"),
        ("base_offset", "i8"),  # into `bases` and `qualities`
        ("cigar_offset", "i8"),
        ("name_offset", "i8"),
        ("length", "i4"),
        ("cigar_length", "i4"),
        ("left_clip", "i4"),  # soft clips only
        ("right_clip", "i4"),
        ("template_length", "i4"),
        ("mate", "i4"),  # row of the usable mate in this batch, or -1
        ("far_mate_contig", "i4"),  # likewise, for a mate on another contig
        ("flag", "i4"),
        ("name_length", "i2"),
        ("mapq", "i2"),
        ("library", "i2"),
        ("excluded", "i2"),
        ("hit_count", "i2"),  # NH, or 1 + the entries of XA; read only on request
    ],
    align=True,
)

CIGAR_PART = np.dtype(
    [
        ("position", "i8"),  # on the reference, where the part begins
        ("offset", "i4"),  # in the read, where it begins
        ("length", "i4"),
        ("operation", "i1"),  # = and X are written as MATCH
    ],
    align=True,
)


class ReadBatch(NamedTuple):
    """Reads of one contig, sorted by start.

    `bases` holds indexes into LETTERS, on the reference's strand; an unmapped read is turned to face its mate.
    `cigars` holds each read's CIGAR_PARTs in a row.
    """

    reads: Array
    bases: Array
    qualities: Array
    cigars: Array
    names: Array
    longest_span: int
    """No read's aligned span, clips included, is longer."""

    def name(self, row: int) -> str:
        read = self.reads[row]
        return self.names[read["name_offset"] :][: read["name_length"]].tobytes().decode(errors="replace")

    def sequence(self, row: int) -> str:
        read = self.reads[row]
        return decode(self.bases[read["base_offset"] :][: read["length"]])

    def base_qualities(self, row: int) -> Array:
        read = self.reads[row]
        return self.qualities[read["base_offset"] :][: read["length"]]

    def cigar(self, row: int) -> list[tuple[int, int]]:
        """(operation, length) pairs."""
        read = self.reads[row]
        parts = self.cigars[read["cigar_offset"] :][: read["cigar_length"]]
        return parts[["operation", "length"]].tolist()


_CODE_OF_LETTER = {letter: LETTERS.index(letter.upper()) for letter in "ACGTacgt"}
_CODES = bytes(_CODE_OF_LETTER.get(chr(byte), UNKNOWN_BASE) for byte in range(256))
_LETTERS = LETTERS.encode().ljust(256, b"N")


def encode(sequence: str) -> Array:
    return np.frombuffer(bytearray(sequence, "ascii").translate(_CODES), np.uint8)


def decode(codes: Array) -> str:
    return codes.tobytes().translate(_LETTERS).decode()
