"""Turns round the reads that an inversion explains, so that they can be realigned as at any other allele.

An aligner puts a read of the inverted stretch on the other strand, at the mirror image of its place. That shows only
where its mate or its clipped end reaches out of the inversion.
"""

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.candidates.allele import Allele, Fetch, fetch_padded
from thetascope.model.evidence.fragments import NO_READ, REF
from thetascope.model.reads.batch import REVERSE, TURNED, UNMAPPED, ReadBatch
from thetascope.model.reads.moving import gathered, mirrored
from thetascope.model.reads.walk import is_aligned

WORD = 12
FLANK = 60
"""In bases. A clip reaches out if it holds a word of the flank that it would lie on. A random clip of 50 bases does so
once in 9,000 times (4^12 / 39 / 49)."""
CHANCE_OVERHANG = 10
"""In bases: how far an aligner may run on past a breakpoint before it clips. A guess."""


def turn_reads(batch: ReadBatch, inversion: Allele, longest_fragment: int, fetch: Fetch) -> ReadBatch:
    reads = batch.reads
    turned = mirrored(batch, inversion.start + inversion.end)
    middles = (reads["start"] + reads["end"]) // 2
    is_inside = is_aligned(reads) & (inversion.start <= middles) & (middles < inversion.end)
    has_mate = reads["mate"] != NO_READ
    mates = reads[reads["mate"]]
    mate_is_inside = has_mate & is_inside[reads["mate"]]
    mate_is_outside = has_mate & ~mate_is_inside & is_aligned(mates)

    by_pair = is_inside & mate_is_outside & face_each_other(turned.reads, mates, longest_fragment)
    by_clip = clips_on_flanks(turned, is_inside, inversion, fetch)
    by_clip_of_mate = has_mate & by_clip[reads["mate"]] & is_inside
    is_turned = by_pair | by_clip | by_clip_of_mate
    # An unmapped read is stored facing its mate.
    is_turned |= has_mate & (reads["flag"] & UNMAPPED != 0) & is_turned[reads["mate"]]
    return gathered([(batch, ~is_turned), (turned, is_turned)])


def face_each_other(reads: Array, mates: Array, longest_fragment: int) -> Array:
    """By row: whether the two lie as the ends of one fragment do."""
    is_reverse = reads["flag"] & REVERSE != 0
    sizes = np.where(is_reverse, reads["end"] - mates["start"], mates["end"] - reads["start"])
    return (is_reverse != (mates["flag"] & REVERSE != 0)) & (sizes > 0) & (sizes <= longest_fragment)


def clips_on_flanks(turned: ReadBatch, is_inside: Array, inversion: Allele, fetch: Fetch) -> Array:
    """By row: whether a clip of the turned read goes on into the reference outside the inversion."""
    contig, start, end, *_ = inversion
    before = words_of(fetch_padded(fetch, contig, start - FLANK, start))
    after = words_of(fetch_padded(fetch, contig, end, end + FLANK))
    reads = turned.reads
    reaches_start = (reads["left_clip"] >= WORD) & (np.abs(reads["start"] - start) < FLANK)
    reaches_end = (reads["right_clip"] >= WORD) & (np.abs(reads["end"] - end) < FLANK)
    found = np.zeros(len(reads), bool)
    for row in np.flatnonzero(is_inside & reaches_start).tolist():
        found[row] = bool(before & words_of(turned.sequence(row)[: reads["left_clip"][row]]))
    for row in np.flatnonzero(is_inside & reaches_end).tolist():
        found[row] |= bool(after & words_of(turned.sequence(row)[-reads["right_clip"][row] :]))
    return found


def words_of(bases: str) -> set[str]:
    words = (bases[first : first + WORD] for first in range(len(bases) - WORD + 1))
    return {word for word in words if "N" not in word}


def reaching_out(fragments: Array, batch: ReadBatch, inversion: Allele) -> Array:
    """Without the FRAGMENTs that lie wholly inside, and so fit either strand."""
    first, second = reads_of(fragments, batch)
    low = np.minimum(first["start"], second["start"])
    high = np.maximum(first["end"], second["end"])
    is_inside = (low > inversion.start - CHANCE_OVERHANG) & (high < inversion.end + CHANCE_OVERHANG)
    return fragments[~is_inside | ((first["flag"] | second["flag"]) & TURNED != 0)]


def mark_impossible_pairs(fragments: Array, batch: ReadBatch) -> None:
    """Mates that run the same way even on the inverted haplotype are the two arms of a hairpin: it folded back."""
    first, second = reads_of(fragments, batch)
    is_pair = (fragments["second"] != NO_READ) & is_aligned(second)
    run_alike = (first["flag"] ^ second["flag"]) & REVERSE == 0
    fragments["could_fold"] = is_pair & run_alike
    fragments["folded"] = fragments["could_fold"] & (fragments["support"] != REF)


def reads_of(fragments: Array, batch: ReadBatch) -> tuple[Array, Array]:
    """A lone read stands for both."""
    second_rows = np.where(fragments["second"] == NO_READ, fragments["first"], fragments["second"])
    return batch.reads[fragments["first"]], batch.reads[second_rows]
