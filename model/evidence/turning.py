"""Turns round the reads that an inversion explains, so that they can be realigned as at any other allele.

An aligner puts a read of the inverted stretch on the other strand, at the mirror image of its place. That shows only
where its mate or its clipped end reaches out of the inversion.
"""

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.candidates.allele import Allele, Fetch, fetch_padded
from thetascope.model.evidence.fragments import NO_READ
from thetascope.model.reads.batch import REVERSE, TURNED, UNMAPPED, ReadBatch
from thetascope.model.reads.folding import FARTHEST_FOLD
from thetascope.model.reads.moving import gathered, mirrored
from thetascope.model.reads.walk import is_aligned
from thetascope.model.reads.words import WORD, words_of

FLANK = 60
"""In bases. A clip reaches out if it holds a word of so much of the flank that it would lie on. A guess."""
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

    would_face_mate = face_each_other(turned.reads, mates, longest_fragment)
    by_pair = is_inside & mate_is_outside & would_face_mate
    by_clip = clips_on_flanks(turned, is_inside, inversion, fetch) & (would_face_mate | ~mate_is_outside)
    # A hairpin has such a clip too, but its molecule runs on through the other breakpoint as the reference does.
    runs_out = (reads["start"] < inversion.start - CHANCE_OVERHANG) | (reads["end"] > inversion.end + CHANCE_OVERHANG)
    by_clip &= ~runs_out & ~(mate_is_inside & runs_out[reads["mate"]])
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


def reaching_out(fragments: Array, batch: ReadBatch, inversion: Allele) -> Array:
    """Without the FRAGMENTs that lie wholly inside, and so fit either strand."""
    first, second = reads_of(fragments, batch)
    low = np.minimum(first["start"], second["start"])
    high = np.maximum(first["end"], second["end"])
    is_inside = (low > inversion.start - CHANCE_OVERHANG) & (high < inversion.end + CHANCE_OVERHANG)
    return fragments[~is_inside | ((first["flag"] | second["flag"]) & TURNED != 0)]


def mark_possible_hairpins(fragments: Array, batch: ReadBatch, inversion: Allele) -> None:
    """Set `could_fold`. At a short inversion only a fragment that spans it whole cannot be a hairpin."""
    if inversion.length >= FARTHEST_FOLD:
        return
    first, second = reads_of(fragments, batch)
    begins_before = np.zeros(len(fragments), bool)
    ends_after = np.zeros(len(fragments), bool)
    for reads in (first, second):
        is_straight = is_aligned(reads) & (reads["flag"] & TURNED == 0)
        begins_before |= (
            is_straight & (reads["start"] < inversion.start - CHANCE_OVERHANG) & (reads["left_clip"] < WORD)
        )
        ends_after |= is_straight & (reads["end"] > inversion.end + CHANCE_OVERHANG) & (reads["right_clip"] < WORD)
    fragments["could_fold"] = ~(begins_before & ends_after)


def reads_of(fragments: Array, batch: ReadBatch) -> tuple[Array, Array]:
    """A lone read stands for both."""
    second_rows = np.where(fragments["second"] == NO_READ, fragments["first"], fragments["second"])
    return batch.reads[fragments["first"]], batch.reads[second_rows]
