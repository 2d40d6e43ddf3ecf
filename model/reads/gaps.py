"""Indels moved to the leftmost place that spells the same read, so that equal alleles meet."""

from typing import Any

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.jit import kernel, step
from thetascope.model.reads.batch import UNKNOWN_BASE, ReadBatch

GAP = np.dtype([("position", "i8"), ("growth", "i8"), ("base_offset", "i8"), ("key", "i8"), ("row", "i8")])
"""An INDEL, with a key that equal alleles share within one window."""

# A key is a polynomial hash: room for any growth that a CIGAR holds in practice, and a large prime.
GROWTH_BITS = 24
KEY_FACTOR = 1_000_003


@kernel
def left_align(batch: ReadBatch, indels: Array, reference: Array, start: int) -> Array:
    """A GAP for each INDEL with a base of `reference` [site] on either side. It begins at `start`."""
    gaps = np.empty(len(indels), GAP)
    count = 0
    for indel in indels:
        site = indel.position - start
        deleted = max(0, -indel.growth)
        if site <= 0 or site + deleted >= len(reference):
            continue
        bases_before = indel.base_offset - batch.reads[indel.row].base_offset
        shift = leftward_shift(indel, batch.bases, reference, site, min(site, bases_before))
        gap = gaps[count]
        gap.position = indel.position - shift
        gap.growth = indel.growth
        gap.base_offset = indel.base_offset - shift
        gap.key = key_of(gap, batch.bases, site - shift)
        gap.row = indel.row
        count += 1
    return gaps[:count]


@step
def leftward_shift(indel: Any, bases: Array, reference: Array, site: int, most: int) -> int:
    """An indel moves one base left while its last base equals the base before it.

    For an insertion, the read must agree with the reference on the base before.
    """
    length = abs(indel.growth)
    for shift in range(most):
        site_before = site - shift - 1
        offset_before = indel.base_offset - shift - 1
        before = reference[site_before]
        if indel.growth > 0:
            can_move = bases[offset_before + length] == before and bases[offset_before] == before
        else:
            can_move = reference[site_before + length] == before
        if before == UNKNOWN_BASE or not can_move:
            return shift
    return most


@step
def key_of(gap: Any, bases: Array, site: int) -> int:
    key = (site << GROWTH_BITS) + gap.growth
    inserted = max(0, gap.growth)
    for offset in range(gap.base_offset, gap.base_offset + inserted):
        key = key * KEY_FACTOR + bases[offset]
    return key
