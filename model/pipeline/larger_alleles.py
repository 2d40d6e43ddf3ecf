"""Finds the larger allele that the reads show a listed one as part of."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from thetascope.model.candidates.allele import spell
from thetascope.model.candidates.context import AlleleContext
from thetascope.model.candidates.names import allele_name
from thetascope.model.evidence.fragments import ALT
from thetascope.model.evidence.locus import EvidenceCollector
from thetascope.model.evidence.rivals import is_same_event
from thetascope.model.reads.loading import SampleReads

FEWEST_WITH_LARGER = 2
"""Fragments: the fewest that one read's error cannot make."""
MOST_ALONE = 0.1
"""For each fragment with the larger allele, those that may show the part alone: by an error in the other bases, or
because they end between them. One always may. A guess."""


class LargerAlleles:
    """The MNVs of a stretch, listed or discovered, and the reads to weigh them by."""

    def __init__(
        self, contexts: Iterable[AlleleContext], collector: EvidenceCollector, reads: dict[str, SampleReads]
    ) -> None:
        self.collector = collector
        self.reads = reads
        self._over: dict[int, list[AlleleContext]] = defaultdict(list)
        for context in contexts:
            if context.allele.type == "MNV":
                for position in range(context.allele.start, context.allele.end):
                    self._over[position].append(context)

    def name_for(self, part: AlleleContext) -> str:
        """That of the best supported one without which the reads do not show the part, or nothing."""
        name = ""
        most = FEWEST_WITH_LARGER - 1
        for larger in self._over.get(part.allele.start, ()):
            if larger.allele == part.allele or not is_same_event(part.allele, larger.allele):
                continue
            with_larger = self._support(larger, rival=part)
            if with_larger > most and self._support(part, rival=larger) <= max(1, MOST_ALONE * with_larger):
                most = with_larger
                name = allele_name(larger.allele.contig, spell(larger.allele, self.collector.fetch))
        return name

    def _support(self, target: AlleleContext, rival: AlleleContext) -> int:
        locus = self.collector.collect(target, [rival], self.reads)
        return sum(int(np.count_nonzero(own.fragments["support"] == ALT)) for own in locus.samples.values())
