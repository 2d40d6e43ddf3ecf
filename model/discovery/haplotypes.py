"""The sequences that reads show across a stretch."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping
from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.candidates.allele import Allele, Fetch, normalize
from thetascope.model.candidates.context import context_of
from thetascope.model.discovery.crossings import NOT_FOUND, find_crossings
from thetascope.model.discovery.mismatches import FEWEST_FRAGMENTS, SUBSTITUTION_EVIDENCE
from thetascope.model.discovery.stretches import ANCHOR, Stretch
from thetascope.model.noise.sample_model import SampleModel
from thetascope.model.reads.batch import ReadBatch, decode, encode


class Witness(NamedTuple):
    """A fragment that shows a haplotype."""

    sample: str
    begin: int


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
            reach = max(batch.longest_span, models[sample].profile.longest_fragment)
            self._add(sample, find_crossings(batch, left, right, *anchors, reach))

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

    def established(self, lowest_frequency: float, is_vouched_for: Callable[[str], bool]) -> list[str]:
        """The haplotypes, other than the reference's, that are no errors of a commoner one. The commonest first.

        One fragment is enough for a haplotype that `is_vouched_for`.
        """
        established: list[str] = []
        for sequence in sorted(self.witnesses, key=lambda sequence: (-self.count(sequence), sequence)):
            if sequence == self.reference or "N" in sequence:
                continue
            if all(self.share(sequence, [sample]) < lowest_frequency for sample in self.batches):
                continue
            if any(is_slip(sequence, other) or self._is_miscall(sequence, other) for other in established):
                continue
            if self.count(sequence) >= FEWEST_FRAGMENTS or is_vouched_for(sequence):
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
