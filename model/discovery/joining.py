"""One event, one allele: replaces the proposals that are pieces of a somatic event by that event."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from thetascope.model.candidates.allele import Allele, Fetch
from thetascope.model.discovery.events import Event, StretchReader
from thetascope.model.discovery.haplotypes import HaplotypeTable
from thetascope.model.discovery.heredity import Tally
from thetascope.model.discovery.parting import JOINED_TYPES
from thetascope.model.discovery.proposals import LongProposals
from thetascope.model.discovery.stretches import StretchFinder, is_spelled_out
from thetascope.model.noise.sample_model import SampleModel
from thetascope.model.reads.batch import ReadBatch

# A piece with over this many times the reads that its event accounts for stays a candidate: its other reads may
# span no stretch. A guess that matters little, since the two are then scored as rivals.
MOST_EXCESS = 2
# Fewer may be one damaged molecule and its copy, so the commoner pieces stay, and all their reads decide.
CONVINCING_FRAGMENTS = 3


class Joined(NamedTuple):
    support: Counter[Allele]
    pieces: dict[Allele, list[Allele]]
    """Of each event, the proposals that it replaced."""


class Joiner(NamedTuple):
    batches: Mapping[str, ReadBatch]
    models: Mapping[str, SampleModel]
    tally: Tally
    lowest_frequency: float
    fetch: Fetch

    def join(self, proposed: Counter[Allele], slips: set[Allele], long: LongProposals) -> Joined:
        """`proposed` includes the `long` alleles, and the `slips`: the gaps that may be stutter.

        Those stay as they are, as do the alleles that are symbolic or whose breakpoints are guessed.
        """
        exact = {
            allele: reads
            for allele, reads in proposed.items()
            if is_spelled_out(allele) and allele not in long.uncertainty
        }
        support = proposed.copy()
        replaced: dict[Allele, list[Allele]] = {}
        for event in self._events(exact, slips, long):
            allele = event.allele
            most_reads = self._most_reads(event)
            pieces = [piece for piece in event.pieces if proposed[piece] <= most_reads]
            if allele not in slips and (pieces or allele.type in JOINED_TYPES):
                support[allele] = max(support[allele], event.fragments, *(proposed[piece] for piece in pieces))
                replaced[allele] = sorted({*replaced.get(allele, []), *pieces})
        for piece in {piece for pieces in replaced.values() for piece in pieces} - replaced.keys():
            del support[piece]
        return Joined(support, replaced)

    def _most_reads(self, event: Event) -> float:
        """Of a piece that the event replaces."""
        if event.fragments < CONVINCING_FRAGMENTS:
            return event.fragments + 1
        return MOST_EXCESS * max(event.fragments, event.share * self.tally.depth_at(event.allele))

    def _events(self, support: dict[Allele, int], slips: set[Allele], long: LongProposals) -> Iterator[Event]:
        apart = slips | self.tally.inherited_among(support.keys() - slips)
        for stretch in StretchFinder(support, long.alleles, self.fetch).stretches(support.keys() - apart):
            table = HaplotypeTable(stretch.pieces[0].contig, stretch, self.batches, self.models, self.fetch)
            reader = StretchReader(stretch, table, apart, self.tally.heredity.normals, self.fetch)
            yield from reader.events(self.lowest_frequency)
