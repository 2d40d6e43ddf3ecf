"""The evidence for a junction, from the reads of both its loci on one stage."""

from collections.abc import Sequence

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.candidates.context import AlleleContext, context_of
from thetascope.model.candidates.junction import Junction
from thetascope.model.evidence.fragments import ALT, NO_READ
from thetascope.model.evidence.locus import EvidenceCollector, Locus, SampleEvidence
from thetascope.model.evidence.stage import FIRST_CUT, MIDDLE, SECOND_CUT, Half, Stage
from thetascope.model.evidence.turning import CHANCE_OVERHANG, reads_of
from thetascope.model.inputs.spans import Span
from thetascope.model.reads.batch import ReadBatch
from thetascope.model.reads.folding import may_be_hairpin
from thetascope.model.reads.loading import SampleReads
from thetascope.model.reads.moving import gathered, mirrored, shifted
from thetascope.model.reads.names import share_below
from thetascope.model.reads.walk import is_aligned


class JunctionCollector:
    def __init__(self, junction: Junction, collector: EvidenceCollector) -> None:
        self.stage = Stage(junction, collector.fetch)
        self.context: AlleleContext = context_of(self.stage.allele, self.stage.fetch)
        self._on_stage = EvidenceCollector(collector.models, collector.preset, self.stage.fetch)

    def places(self) -> list[tuple[str, Span]]:
        """For each half, where on its contig the reads lie that `collect` may use."""
        places = []
        for half, span in zip(self.stage.halves, self._on_stage.spans(self.context), strict=False):
            start, end = sorted(map(half.on_contig, span))
            places.append((half.breakend.contig, (start, end)))
        return places

    def staged(self, reads_by_half: Sequence[dict[str, SampleReads]]) -> dict[str, SampleReads]:
        """Each sample's reads on the stage."""
        return {sample: self._gather([reads[sample] for reads in reads_by_half]) for sample in reads_by_half[0]}

    def collect(self, staged: dict[str, SampleReads]) -> Locus:
        locus = self._on_stage.collect(self.context, [], staged)
        samples = {sample: without_reciprocal(evidence) for sample, evidence in locus.samples.items()}
        if may_be_hairpin(self.stage.junction):
            for evidence in samples.values():
                evidence.fragments["could_fold"] = True
        return locus._replace(samples=samples, stage=self.stage)

    def _gather(self, by_half: Sequence[SampleReads]) -> SampleReads:
        share = min(reads.share for reads in by_half)
        parts = []
        for half, (batch, _), (_, span) in zip(self.stage.halves, by_half, self.places(), strict=True):
            is_sampled = share_below(batch.reads["name_hash"]) <= share
            parts.append((moved_to(half, batch), is_sampled & self._belongs_to(half, span, batch.reads)))
        batch = gathered(parts)
        doubt_both_mates(batch.reads)
        return SampleReads(batch, share)

    def _belongs_to(self, half: Half, span: Span, reads: Array) -> Array:
        """Where the two loci overlap, a read goes to the nearer one."""
        belongs = (reads["start"] < span[1]) & (np.maximum(reads["end"], reads["start"] + 1) > span[0])
        for other in self.stage.halves:
            if other != half and other.breakend.contig == half.breakend.contig:
                twice_the_border = other.breakend.position + half.breakend.position
                is_below = reads["start"] + reads["end"] < twice_the_border
                belongs &= is_below == ((half.breakend, half.cut) < (other.breakend, other.cut))
        return belongs


def without_reciprocal(evidence: SampleEvidence) -> SampleEvidence:
    """In a balanced exchange, the other junction's fragments are clipped at the same cut. They show neither allele."""
    fragments = evidence.fragments
    first, second = reads_of(fragments, evidence.batch)
    has_kept_side = np.minimum(first["start"], second["start"]) < FIRST_CUT - CHANCE_OVERHANG
    has_kept_side |= np.maximum(first["end"], second["end"]) > SECOND_CUT + CHANCE_OVERHANG
    return evidence._replace(fragments=fragments[has_kept_side | (fragments["support"] == ALT)])


def moved_to(half: Half, batch: ReadBatch) -> ReadBatch:
    return shifted(batch, half.on_stage(0)) if half.sense > 0 else mirrored(batch, half.on_stage(0))


def doubt_both_mates(reads: Array) -> None:
    """A pair with a read at each locus joins them only as surely as the worse of the two is placed."""
    rows = np.flatnonzero((reads["mate"] != NO_READ) & is_aligned(reads))
    mates = reads[reads["mate"][rows]]
    straddles = (reads["start"][rows] < MIDDLE) != (mates["start"] < MIDDLE)
    reads["mapq"][rows[straddles]] = np.minimum(reads["mapq"][rows], mates["mapq"])[straddles]
