"""Counts the bases that both mates of a pair read, and the errors that both show. Those arose before sequencing.

Bases are counted as the pair's first read sees them. That read keeps to one strand of the original molecule, so damage
stays apart from its mirror image.
"""

from typing import Any

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.jit import kernel, step
from thetascope.model.noise.contexts import complement
from thetascope.model.reads.batch import MATCH, REVERSE, SECOND_IN_PAIR, UNKNOWN_BASE, ReadBatch
from thetascope.model.reads.cigar import cigar_of, reference_end
from thetascope.model.reads.pileup import Window
from thetascope.model.reads.walk import is_aligned


@step
def is_turned(flags: Any) -> Any:
    """Whether the first read of a read's pair lies on the reverse strand. Of one flag, or of an array of them."""
    return (flags & REVERSE != 0) != (flags & SECOND_IN_PAIR != 0)


@kernel
def count_overlaps(
    batch: ReadBatch, reference: Array, reference_start: int, lowest_quality: int, lowest_mapq: int
) -> Array:
    """[true base]: the known sites at which both mates have a known base, and reach these qualities."""
    counts = np.zeros(UNKNOWN_BASE, np.int64)
    for row in range(len(batch.reads)):
        read = batch.reads[row]
        if read.mate < row or read.mate_start >= read.end:
            continue
        mate = batch.reads[read.mate]
        if not is_aligned(read) or not is_aligned(mate) or min(read.mapq, mate.mapq) < lowest_mapq:
            continue
        for own in cigar_of(batch.cigars, read):
            for other in cigar_of(batch.cigars, mate):
                if own.operation != MATCH or other.operation != MATCH:
                    continue
                start = max(own.position, other.position, reference_start)
                end = min(reference_end(own), reference_end(other), reference_start + len(reference))
                for position in range(start, end):
                    true = reference[position - reference_start]
                    in_read = read.base_offset + own.offset + position - own.position
                    in_mate = mate.base_offset + other.offset + position - other.position
                    are_known = max(true, batch.bases[in_read], batch.bases[in_mate]) < UNKNOWN_BASE
                    if are_known and min(batch.qualities[in_read], batch.qualities[in_mate]) >= lowest_quality:
                        counts[complement(true) if is_turned(read.flag) else true] += 1
    return counts


def repeats_mate(mismatches: Array, reads: Array) -> Array:
    """[mismatch]: whether the earlier read of its pair shows the same one among `mismatches`."""
    rows = mismatches["row"].astype(np.int64)
    changes = (mismatches["position"] * UNKNOWN_BASE + mismatches["base"]) * len(reads)
    is_repeat = mismatches["repeated"].copy()
    mates = reads["mate"][rows[is_repeat]]
    is_repeat[is_repeat] = np.isin(changes[is_repeat] + mates, changes + rows)
    return is_repeat


def count_shared(errors: Array, reads: Array, window: Window) -> Array:
    """[true base, read base]: those of the `errors`, which are mismatches, that both mates show."""
    shared = errors[repeats_mate(errors, reads)]
    turned = is_turned(reads["flag"][shared["row"]])
    true = window.codes[shared["position"] - window.start]
    seen = shared["base"]
    counts = np.zeros((UNKNOWN_BASE, UNKNOWN_BASE), np.int64)
    np.add.at(counts, (np.where(turned, complement(true), true), np.where(turned, complement(seen), seen)), 1)
    return counts
