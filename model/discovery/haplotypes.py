"""The sequences that reads show across a stretch. They are found by its anchors, so CIGARs and clips play no part."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.candidates.allele import Allele, Fetch, normalize
from thetascope.model.candidates.context import context_of
from thetascope.model.discovery.mismatches import FEWEST_FRAGMENTS, SUBSTITUTION_EVIDENCE
from thetascope.model.discovery.stretches import ANCHOR, Stretch
from thetascope.model.jit import kernel, step
from thetascope.model.noise.sample_model import SampleModel
from thetascope.model.reads.batch import ReadBatch, decode, encode
from thetascope.model.reads.pileup import PLACED_READS
from thetascope.model.reads.walk import first_row_from, is_aligned

NOT_FOUND = -1
LOWEST_MAPQ = PLACED_READS.mapping_quality

CROSSING = np.dtype([("name_hash", "u8"), ("begin", "i8"), ("length", "i8"), ("room", "i8")])
"""A read that holds the left anchor. What follows that begins at `begin` of the batch's bases, and has `length` bases
up to the right anchor, or NOT_FOUND. The read could show a haplotype of up to `room` bases."""


class Witness(NamedTuple):
    """A fragment that shows a haplotype."""

    sample: str
    begin: int


@step
def find_anchor(bases: Array, anchor: Array, first: int, end: int) -> int:
    for offset in range(first, end - len(anchor) + 1):
        matched = 0
        while matched < len(anchor) and bases[offset + matched] == anchor[matched]:
            matched += 1
        if matched == len(anchor):
            return offset
    return NOT_FOUND


@kernel
def find_crossings(batch: ReadBatch, left: int, right: int, left_anchor: Array, right_anchor: Array) -> Array:
    """A CROSSING for each placed read that, with its clips, reaches `left` or `right` and holds the left anchor."""
    first_row = first_row_from(batch.reads, min(left, right) - batch.longest_span)
    end_row = first_row_from(batch.reads, max(left, right) + batch.longest_span)
    crossings = np.empty(end_row - first_row, CROSSING)
    count = 0
    for row in range(first_row, end_row):
        read = batch.reads[row]
        low = read.start - read.left_clip
        high = read.end + read.right_clip
        if not is_aligned(read) or read.mapq < LOWEST_MAPQ or not (low <= left <= high or low <= right <= high):
            continue
        end = read.base_offset + read.length
        anchored_at = find_anchor(batch.bases, left_anchor, read.base_offset, end)
        if anchored_at == NOT_FOUND:
            continue
        begin = anchored_at + len(left_anchor)
        stop = find_anchor(batch.bases, right_anchor, begin, end)
        crossing = crossings[count]
        crossing.name_hash = read.name_hash
        crossing.begin = begin
        crossing.length = NOT_FOUND if stop == NOT_FOUND else stop - begin
        crossing.room = end - begin - len(right_anchor)
        count += 1
    return crossings[:count]


class HaplotypeTable:
    """Which fragments show which sequence between a stretch's anchors."""

    def __init__(
        self,
        contig: str,
        stretch: Stretch,
        batches: Mapping[str, ReadBatch],
        models: Mapping[str, SampleModel],
        fetch: Fetch,
    ) -> None:
        self.batches = batches
        self.models = models
        left, right, _ = stretch
        self.reference = None if stretch.is_junction else fetch(contig, left, right)
        self.witnesses: dict[str, list[Witness]] = defaultdict(list)
        self._rooms: dict[str, list[int]] = {}
        anchors = (encode(fetch(contig, left - ANCHOR, left)), encode(fetch(contig, right, right + ANCHOR)))
        for sample, batch in batches.items():
            self._add(sample, find_crossings(batch, left, right, *anchors))

    def _add(self, sample: str, crossings: Array) -> None:
        """Of two mates, the first that spans the stretch speaks for both."""
        bases = self.batches[sample].bases
        rooms: dict[int, int] = {}
        counted = set()
        for name_hash, begin, length, room in crossings.tolist():
            rooms[name_hash] = max(room, rooms.get(name_hash, room))
            if length != NOT_FOUND and name_hash not in counted:
                counted.add(name_hash)
                self.witnesses[decode(bases[begin : begin + length])].append(Witness(sample, begin))
        self._rooms[sample] = list(rooms.values())

    def count(self, sequence: str) -> int:
        return len(self.witnesses[sequence])

    def count_in(self, sequence: str, samples: Collection[str]) -> int:
        return sum(witness.sample in samples for witness in self.witnesses[sequence])

    def chances(self, length: int, samples: Collection[str]) -> int:
        """The fragments of these samples that could have shown a haplotype so long."""
        return sum(room >= length for sample in samples for room in self._rooms[sample])

    def share(self, sequence: str, samples: Collection[str]) -> float:
        return self.count_in(sequence, samples) / max(1, self.chances(len(sequence), samples))

    def established(self, lowest_frequency: float) -> list[str]:
        """The haplotypes, other than the reference's, that are no errors of a commoner one. The commonest first."""
        shown = [sequence for sequence, own in self.witnesses.items() if len(own) >= FEWEST_FRAGMENTS]
        established: list[str] = []
        for sequence in sorted(shown, key=lambda sequence: (-self.count(sequence), sequence)):
            if sequence == self.reference or "N" in sequence:
                continue
            if all(self.share(sequence, [sample]) < lowest_frequency for sample in self.batches):
                continue
            if not any(is_slip(sequence, other) or self._is_miscall(sequence, other) for other in established):
                established.append(sequence)
        return established

    def _is_miscall(self, sequence: str, commoner: str) -> bool:
        """Whether they differ in one base, which fails the test of `evidence_against_errors` among their fragments."""
        if len(sequence) != len(commoner):
            return False
        offsets = [offset for offset, base in enumerate(sequence) if base != commoner[offset]]
        if len(offsets) > 1:
            return False
        count = self.count(sequence)
        frequency = count / (count + self.count(commoner))
        evidence = -count
        for sample, begin in self.witnesses[sequence]:
            quality = self.batches[sample].qualities[begin + offsets[0]]
            miscalled = self.models[sample].substitutions.rates.by_quality[quality] / 3
            evidence += np.log(max(1, frequency / miscalled))
        return evidence <= SUBSTITUTION_EVIDENCE


def is_slip(sequence: str, commoner: str) -> bool:
    """Whether one is the other with a base more, or with more units of a repeat.

    Only a plain indel is scored with the rate of such errors, so it must not become part of a replacement.
    """

    def fetch(_contig: str, start: int, end: int) -> str:
        return commoner[start:end]

    if len(sequence) == len(commoner):
        return False
    change = normalize(Allele("", 0, len(commoner), sequence), fetch)
    return change.type in ("INS", "DEL") and (change.length == 1 or bool(context_of(change, fetch).repeat_unit))
