"""The genome in pieces of bounded length and depth, each with the pileup of every sample."""

import logging
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from tqdm import tqdm

from thetascope.model.arrays import Array
from thetascope.model.inputs.reference import Reference
from thetascope.model.inputs.regions import Region
from thetascope.model.reads.alignments import AlignmentFile
from thetascope.model.reads.loading import BoundedLoader
from thetascope.model.reads.pileup import Floors, Pileup, pile_up, read_window

# Guesses that bound the memory: in bases, in bases, and in reads of one sample.
# They change a result only where the shortest piece holds more than the most reads.
PIECE_LENGTH = 50_000
SHORTEST_PIECE = 200
MOST_READS = 30_000

logger = logging.getLogger(__name__)


class PiledRegion(NamedTuple):
    region: Region
    reference: Array
    pileups: dict[str, Pileup]


class Pieces:
    """`files` is by sample, the tumor first. `regions` are those parts of the given ones that hold reads."""

    def __init__(self, reference: Reference, files: Mapping[str, AlignmentFile], regions: Sequence[Region]) -> None:
        self.reference = reference
        self.files = files
        self.samples = list(files)
        self.regions: list[Region] = []
        for region in regions:
            occupied = {part for file in files.values() for part in file.occupied(region, PIECE_LENGTH)}
            self.regions += sorted(occupied)
        self._thinned_samples: set[str] = set()

    def with_progress(self) -> Iterable[Region]:
        return tqdm(self.regions, desc="Scanning", unit="piece", disable=None, leave=False)

    def load(
        self, region: Region, floors: Floors, samples: Sequence[str] = (), count_hits: bool = False
    ) -> Iterator[PiledRegion]:
        """The whole region, or its parts in order where it holds too many reads."""
        files = {sample: self.files[sample] for sample in samples or self.samples}
        loader = BoundedLoader(files, MOST_READS, count_hits)
        contig, start, end = region
        while start < end:
            reads, complete_to = loader.load(contig, [(start, end)], start + SHORTEST_PIECE)
            window = read_window(self.reference.fetch, contig, start, complete_to)
            pileups = {}
            for sample, (batch, share) in reads.items():
                if share < 1:
                    self._warn_of_thinning(sample, f"{contig}:{start + 1}")
                pileups[sample] = pile_up(batch, window, floors)
            yield PiledRegion(Region(contig, start, complete_to), window.codes, pileups)
            start = complete_to

    def _warn_of_thinning(self, sample: str, place: str) -> None:
        if sample in self._thinned_samples:
            return
        self._thinned_samples.add(sample)
        logger.warning(
            f"The {sample} has over {MOST_READS:,} reads near {place}. "
            "There, and at any other place as deep, a sample of its fragments is used."
        )
