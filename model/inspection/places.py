"""Where the aligner put the reads of a locus. The evidence may have moved them to a stage, or turned them round."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.evidence.stage import MIDDLE, REACH
from thetascope.model.reads.batch import NO_CONTIG, REVERSE, TURNED, UNMAPPED, ReadBatch
from thetascope.model.reads.moving import mirrored

if TYPE_CHECKING:
    from thetascope.model.evidence.locus import Locus


class Place(NamedTuple):
    """As in the alignment file: the lowest aligned base, counted from 1, and the strand."""

    contig: str
    pos: int
    reverse: bool

    def __str__(self) -> str:
        return f"{self.contig}:{self.pos:,} ({'−' if self.reverse else '+'})"


def is_rearrangement(locus: "Locus") -> bool:
    return locus.stage is not None or locus.allele.inverted or locus.allele.is_open


def places_of(locus: "Locus", reads: Array) -> list[Place | None]:
    """None for an unmapped read."""
    allele = locus.allele
    places: list[Place | None] = []
    for start, end, flag in reads[["start", "end", "flag"]].tolist():
        contig = allele.contig
        lowest = start
        if locus.stage:
            half = locus.stage.halves[0 if start < MIDDLE else -1]
            contig = half.breakend.contig
            lowest = min(half.on_contig(start), half.on_contig(end))
        elif flag & TURNED:
            lowest = allele.start + allele.end - end
        reverse = bool(flag & REVERSE) != bool(flag & TURNED)
        places.append(None if flag & UNMAPPED else Place(contig, lowest + 1, reverse))
    return places


def pair_places(locus: "Locus", batch: ReadBatch, fragments: Array) -> list[str]:
    """Such as "chr1:1,200 (+), chr2:3,400 (−)", for each row with the fields `first` and `second`."""
    firsts, seconds = (places_of(locus, batch.reads[fragments[mate]]) for mate in ("first", "second"))
    has_second = (fragments["second"] >= 0).tolist()
    pairs = (pair if is_pair else pair[:1] for *pair, is_pair in zip(firsts, seconds, has_second, strict=True))
    return [", ".join(str(place or "unmapped") for place in pair) for pair in pairs]


def far_mates(reads: Array, contigs: Sequence[str]) -> list[str]:
    """Where each read's mate lies, if that is on another contig and not in the picture. Otherwise an empty string."""
    places = [""] * len(reads)
    for row in np.flatnonzero(reads["far_mate_contig"] != NO_CONTIG).tolist():
        number, start = reads[["far_mate_contig", "far_mate_start"]][row].tolist()
        places[row] = f"{contigs[number]}:{start + 1:,}" if 0 <= number < len(contigs) else "another contig"
    return places


def insert_sizes_of(locus: "Locus", batch: ReadBatch, fragments: Array) -> tuple[Array, Array]:
    """Under the reference and under the variant. It is 0 where there is none, as between the halves of a stage."""
    sizes = np.stack([fragments["ref_insert_size"], fragments["alt_insert_size"]])
    if locus.stage:
        sizes[np.abs(sizes) > REACH] = 0
    if locus.allele.inverted:
        # With one read turned, the two run the same way on the reference.
        first, second = (batch.reads["flag"][fragments[mate]] & TURNED for mate in ("first", "second"))
        sizes[0, first != second] = 0
    if locus.allele.is_open:
        # Any other size counts the stand-in for the unknown bases.
        sizes[1, sizes[1] != sizes[0]] = 0
    return sizes[0], sizes[1]


def as_aligned(locus: "Locus", batch: ReadBatch) -> ReadBatch:
    """The same rows, with the reads that an inversion turned back at their places. They may no longer be sorted."""
    if not locus.allele.inverted:
        return batch
    # `mirrored` wants the CIGARs in the order of the rows.
    reads = batch.reads.copy()
    counts = reads["cigar_length"]
    reads["cigar_offset"] = np.cumsum(counts) - counts
    parts = np.repeat(batch.reads["cigar_offset"] - reads["cigar_offset"], counts) + np.arange(counts.sum())
    cigars = batch.cigars[parts]
    mirror = mirrored(batch._replace(reads=reads, cigars=cigars), locus.allele.start + locus.allele.end)
    mirror.reads["base_offset"] += len(batch.bases)
    mirror.reads["cigar_offset"] += len(cigars)
    is_turned = reads["flag"] & TURNED != 0
    reads[is_turned] = mirror.reads[is_turned]
    return batch._replace(
        reads=reads,
        bases=np.concatenate([batch.bases, mirror.bases]),
        qualities=np.concatenate([batch.qualities, mirror.qualities]),
        cigars=np.concatenate([cigars, mirror.cigars], dtype=cigars.dtype),
    )
