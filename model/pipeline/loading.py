"""Loads both samples' reads with a bound on memory, however deep they lie."""

from collections.abc import Sequence

from thetascope.model.evidence.locus import SampleReads
from thetascope.model.inputs.spans import Span, clip_spans, merge_spans
from thetascope.model.pipeline.sources import Sources
from thetascope.model.reads.alignments import INDEX_RESOLUTION

USUAL_READ_LIMIT = 200_000
READS_PER_CAPPED_FRAGMENT = 8


def load_reads(
    sources: Sources, contig: str, spans: Sequence[Span], needed_end: int
) -> tuple[dict[str, SampleReads], int]:
    """Load the spans from the left while the reads fit. Returns them, and the position up to which they are complete.

    If they do not fit even up to `needed_end`, ever smaller shares of the fragments are tried.
    """
    limit = max(USUAL_READ_LIMIT, READS_PER_CAPPED_FRAGMENT * sources.settings.library.max_depth)
    reads, complete_to = {}, max(end for _, end in spans)
    for sample, file in sources.alignments.items():
        share, gap = 1.0, INDEX_RESOLUTION
        while True:
            batch = file.load(contig, merge_spans(clip_spans(spans, 0, complete_to), gap), share, limit)
            reached = int(batch.reads["start"][-1]) if len(batch.reads) == limit else complete_to
            if reached >= min(needed_end, complete_to):
                break
            share, gap, complete_to = share / 2 if gap == 0 else share, 0, min(needed_end, complete_to)
        reads[sample], complete_to = SampleReads(batch, share), reached
    return reads, complete_to
