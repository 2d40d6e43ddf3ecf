"""Loads the reads of several samples with a bound on memory, however deep they lie."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from thetascope.model.inputs.spans import Span, clip_spans, merge_spans
from thetascope.model.reads.alignments import INDEX_RESOLUTION, AlignmentFile
from thetascope.model.reads.batch import ReadBatch


class SampleReads(NamedTuple):
    batch: ReadBatch
    share: float = 1.0
    """Of the fragments, when there were too many to load."""


class BoundedLoader(NamedTuple):
    files: Mapping[str, AlignmentFile]
    """By sample."""
    most_reads: int
    """Of each sample."""
    count_hits: bool = False

    def load(self, contig: str, spans: Sequence[Span], needed_end: int) -> tuple[dict[str, SampleReads], int]:
        """Load the spans from the left while the reads fit.

        Returns them by sample, and the position up to which all samples are complete. A sample
        whose reads do not fit even up to `needed_end` is thinned to a share of its fragments.
        """
        reads = {}
        complete_to = max(end for _, end in spans)
        for sample, file in self.files.items():
            reads[sample], complete_to = self._load_sample(file, contig, spans, needed_end, complete_to)
        return reads, complete_to

    def _load_sample(
        self, file: AlignmentFile, contig: str, spans: Sequence[Span], needed_end: int, wanted_end: int
    ) -> tuple[SampleReads, int]:
        needed_end = min(needed_end, wanted_end)

        # The reads between near spans are decompressed anyway, so they are kept if there is room.
        bridged = merge_spans(clip_spans(spans, 0, wanted_end), INDEX_RESOLUTION)
        batch = file.load(contig, bridged, 1.0, self.most_reads, self.count_hits)
        complete_to = int(batch.reads["start"][-1]) if self._is_full(batch) else wanted_end
        if complete_to >= needed_end:
            return SampleReads(batch), complete_to

        needed = clip_spans(spans, 0, needed_end)
        share = 1.0
        while True:
            batch = file.load(contig, needed, share, self.most_reads, self.count_hits)
            if not self._is_full(batch):
                return SampleReads(batch, share), needed_end
            share /= 2

    def _is_full(self, batch: ReadBatch) -> bool:
        return len(batch.reads) == self.most_reads
