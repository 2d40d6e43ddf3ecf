"""Chooses the one point at which the fragments without an allele are counted.

Any allele has two ends, and either would do. But a panel may capture only one end of a long allele, and one may lie at
a gap of the reference. Counted there, the allele would seem to be on all fragments, and the normal to say nothing.
"""

from collections.abc import Sequence

from thetascope.model.candidates.context import AlleleContext
from thetascope.model.evidence.turning import CHANCE_OVERHANG
from thetascope.model.jit import kernel
from thetascope.model.reads.batch import ReadBatch
from thetascope.model.reads.walk import first_row_from, is_aligned

LOPSIDED = 3
"""One end has so many times the reads of the other. A guess, beyond what copy number usually does."""
ENOUGH_READS = 10
"""For each sample. A normal with so many can tell an inherited allele, and the end's surplus may be a repeat's."""


@kernel
def reads_across(batch: ReadBatch, position: int) -> int:
    """How many are aligned over this boundary between two bases, by more than chance on either side."""
    reads = batch.reads
    first_row = first_row_from(reads, position - batch.longest_span)
    end_row = first_row_from(reads, position - CHANCE_OVERHANG)
    count = 0
    for row in range(first_row, end_row):
        if is_aligned(reads[row]) and reads[row].end > position + CHANCE_OVERHANG:
            count += 1
    return count


def is_counted_at_end(context: AlleleContext, batches: Sequence[ReadBatch], read_reach: int) -> bool:
    """Whether the start has few reads and the end far more, in all samples together. One read decides nothing."""
    start = context.allele.start
    if context.zone_end - start <= read_reach:
        return False
    at_start = sum(reads_across(batch, start) for batch in batches)
    at_end = sum(reads_across(batch, context.zone_end) for batch in batches)
    return at_start < ENOUGH_READS * len(batches) and at_end > LOPSIDED * (at_start + 1)
