"""The genome in pieces of bounded length and depth, each with the pileup of every sample."""

import logging
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from tqdm import tqdm

from thetascope.model.arrays import Array
from thetascope.model.inputs.reference import Reference
from thetascope.model.inputs.regions import Region
from thetascope.model.reads.alignments import AlignmentFile
from thetascope.model.reads.batch import ReadBatch, encode
from thetascope.model.scans.pileup import Floors, Pileup

PIECE_LENGTH = 50_000
SHORTEST_PIECE = 200
MOST_READS = 30_000

logger = logging.getLogger(__name__)


class Piece(NamedTuple):
    region: Region
    reference: Array
    pileups: dict[str, Pileup]


class Pieces:
    """`files` is by sample, the tumor first. `regions` are those parts of the given ones that hold reads."""

    def __init__(self, reference: Reference, files: Mapping[str, AlignmentFile], regions: Sequence[Region]) -> None:
        self.reference, self.files, self.samples = reference, files, list(files)
        self.regions: list[Region] = []
        for region in regions:
            self.regions += sorted({part for file in files.values() for part in file.occupied(region, PIECE_LENGTH)})
        self._sampled: set[str] = set()

    def with_progress(self) -> Iterable[Region]:
        return tqdm(self.regions, desc="Scanning", unit="piece", disable=None, leave=False)

    def load(
        self, region: Region, floors: Floors, samples: Sequence[str] = (), count_hits: bool = False
    ) -> Iterator[Piece]:
        """One piece, or several in order where the region holds too many reads."""
        contig, start, end = region
        batches: dict[str, ReadBatch] = {}
        for sample in samples or self.samples:
            if (batch := self._reads(sample, region, count_hits)) is None:
                batches.clear()
                middle = (start + end) // 2
                for half in Region(contig, start, middle), Region(contig, middle, end):
                    yield from self.load(half, floors, samples, count_hits)
                return
            batches[sample] = batch
        pileups = {sample: Pileup(batch, start, end - start, floors) for sample, batch in batches.items()}
        yield Piece(region, encode(self.reference.fetch(*region)), pileups)

    def _reads(self, sample: str, region: Region, count_hits: bool) -> ReadBatch | None:
        """None if there are too many, and the region can still be halved."""
        share = 1.0
        while True:
            batch = self.files[sample].load(region.contig, [region[1:]], share, MOST_READS, count_hits)
            if len(batch.reads) < MOST_READS:
                return batch
            if region.end - region.start > SHORTEST_PIECE:
                return None
            share /= 2
            if sample not in self._sampled:
                self._sampled.add(sample)
                logger.warning(
                    f"The {sample} has over {MOST_READS:,} reads near {region.contig}:{region.start + 1}. "
                    "There, and at any other place as deep, a sample of its fragments is used."
                )
