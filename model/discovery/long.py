"""Deletions, tandem duplications and insertions that the aligner clipped rather than spelled out.

A clip that runs to the left is handled as its mirror image: sequences are reversed and positions negated.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.candidates.allele import Allele, Fetch, fetch_padded, normalize
from thetascope.model.discovery.assembly import SEED, Piece, consensus, extensions
from thetascope.model.discovery.discordant import propose_from_pairs
from thetascope.model.discovery.junction import find_junction
from thetascope.model.discovery.respelling import joined_pairs, plainer_spelling
from thetascope.model.discovery.signals import find_signals
from thetascope.model.reads.batch import ReadBatch, decode, encode
from thetascope.model.reads.pileup import Window
from thetascope.model.reads.profile import LibraryProfile

NEARBY = 1100
LONGEST_JUMP = 1_000_000
# A place that a split read or a stray pair points to needs fewer matching bases than its distance would ask for.
HINTED_COST = 7.0
# Stray pairs also point to other copies of a repeat, so a nearby junction wins if it is nearly as good.
NEARBY_BONUS = 6.0
MOST_HINTS = 3
MOST_READS = 12
LARGEST_POOL = 150
SHORTEST_LONE_CLIP = 8
UNUSUAL_DEVIATIONS = 4


class LongVariantFinder:
    def __init__(
        self, batches: Sequence[ReadBatch], profiles: Sequence[LibraryProfile], window: Window, fetch: Fetch
    ) -> None:
        self.batches, self.window, self.fetch = batches, window, fetch
        self.reach = max(profile.longest_fragment for profile in profiles)
        self.deviation = max(max(profile.insert_sd) for profile in profiles)
        clips, strays, self.unmapped = [], [], []
        for sample, (batch, profile) in enumerate(zip(batches, profiles, strict=True)):
            usual = np.array(profile.insert_mean)
            largest = usual + UNUSUAL_DEVIATIONS * np.array(profile.insert_sd)
            found = find_signals(batch, sample, window.codes, window.start, usual, largest)
            clips.append(found[0])
            strays.append(found[1][np.abs(found[1]["excess"]) < LONGEST_JUMP])
            self.unmapped.append((batch.reads["start"][found[2]], found[2]))
        self.clips, self.strays = np.concatenate(clips), np.concatenate(strays)
        self.clips = self.clips[np.lexsort((-self.clips["length"], self.clips["direction"], self.clips["position"]))]
        self.strays = self.strays[np.argsort(self.strays["start"], kind="stable")]
        self._clip_positions, self._stray_starts = self.clips["position"].copy(), self.strays["start"].copy()

    def propose(
        self, depth: Array, lowest_frequency: float, known: list[Allele], slips: list[Allele]
    ) -> Counter[Allele]:
        """Clips that only respell a `known` allele add to its support; those that respell stutter are dropped."""
        keys = self._clip_positions * 2 + (self.clips["direction"] > 0)
        _, firsts, counts = np.unique(keys, return_index=True, return_counts=True)
        depths = depth[np.clip(self._clip_positions[firsts] - self.window.start, 0, len(depth) - 1)]
        # Only some of a variant's reads are clipped at one place, and the other sample dilutes them.
        chosen = counts >= lowest_frequency * depths / 8
        chosen &= (counts > 1) | (self.clips["length"][firsts] >= SHORTEST_LONE_CLIP)
        proposals: Counter[Allele] = Counter()
        by_growth = defaultdict(list)
        for indel in (*known, *slips):
            by_growth[indel.growth].append(indel)
        for first, count in zip(firsts[chosen].tolist(), counts[chosen].tolist(), strict=True):
            allele = self._resolve(self.clips[first : first + min(count, MOST_READS)].tolist())
            if allele and allele.length and "N" not in allele.inserted:
                proposals[plainer_spelling(allele, by_growth)] += count
        for respelled in (*set(slips).difference(known), *joined_pairs([*known, *proposals])):
            del proposals[respelled]
        precise, contig = [*known, *proposals], self.window.contig
        return proposals + propose_from_pairs(self.strays, precise, contig, self.reach, self.deviation, self.fetch)

    def _resolve(self, clips: list[tuple[int, ...]]) -> Allele | None:
        position, direction = clips[0][:2]
        anchor = max(clip[4] for clip in clips)
        pieces, hints = [], []
        for _, _, sample, row, own_anchor, length in clips:
            read = self.batches[sample].reads[row]
            whole = self._piece(sample, row, direction)
            edge = int(read["length"] - read["right_clip" if direction > 0 else "left_clip"])
            used = slice(edge - own_anchor, edge + length)
            pieces.append(Piece(anchor - own_anchor, whole.bases[used], whole.qualities[used]))
            if (split := int(read["split_start"])) >= 0 and NEARBY // 2 < abs(split - position) < LONGEST_JUMP:
                hints.append(split)
        origin = direction * position - anchor
        sequence = consensus(pieces)
        places = self._distinct([*hints, *self._mates_beyond(position, direction)])
        allele = self._join(sequence, origin, direction, places)
        if allele is None and len(sequence) >= anchor + SEED:
            for longer in extensions(pieces, self._pool(position, direction, clips), anchor):
                if allele := self._join(longer, origin, direction, []):
                    break
        return allele

    def _join(self, sequence: Array, origin: int, direction: int, hints: list[int]) -> Allele | None:
        """`origin` is the mirrored position of the sequence's first base."""
        length = len(sequence)
        departed = self._mirrored(origin, origin + length, direction)
        searches = [(origin - NEARBY, origin + NEARBY, np.inf)]
        searches += [(direction * hint - self.reach, direction * hint + self.reach, HINTED_COST) for hint in hints]
        results = [
            (find_junction(sequence, departed, self._mirrored(low, high + length, direction), origin - low, cost), low)
            for low, high, cost in searches
        ]
        nearby, best = results[0], max(results)
        (gain, leaves, rejoins, diagonal), low = nearby if nearby[0][0] > max(0, best[0][0] - NEARBY_BONUS) else best
        if gain <= 0:
            return None
        start, end, foreign = origin + leaves, low + diagonal + rejoins, decode(sequence[leaves:rejoins][::direction])
        if direction < 0:
            start, end = -end, -start
        contig = self.window.contig
        if min(start, end) <= 0 or not self.fetch(contig, max(start, end), max(start, end) + 1):
            return None
        if end >= start:
            return normalize(Allele(contig, start, end, foreign), self.fetch)
        if start - end > NEARBY:
            return normalize(Allele(contig, end, start, "", duplicated=True), self.fetch)
        return normalize(Allele(contig, start, start, foreign + self.fetch(contig, end, start)), self.fetch)

    def _mirrored(self, start: int, end: int, direction: int) -> Array:
        if direction < 0:
            start, end = -end, -start
        if self.window.start <= start and end <= self.window.start + len(self.window.codes):
            codes = self.window.codes[start - self.window.start : end - self.window.start]
        else:
            codes = encode(fetch_padded(self.fetch, self.window.contig, start, end))
        return np.ascontiguousarray(codes[::direction])

    def _piece(self, sample: int, row: int, direction: int) -> Piece:
        batch = self.batches[sample]
        read = batch.reads[row]
        stored = slice(read["base_offset"], read["base_offset"] + read["length"])
        return Piece(0, batch.bases[stored][::direction], batch.qualities[stored][::direction])

    def _mates_beyond(self, position: int, direction: int) -> list[int]:
        low, high = self._stray_starts.searchsorted(sorted((position, position - direction * self.reach)))
        strays = self.strays[low:high]
        return strays["mate_start"][strays["direction"] == direction].tolist() if high > low else []

    def _distinct(self, places: list[int]) -> list[int]:
        """The first place of each of the most often named neighbourhoods."""
        step = self.reach // 2
        votes = Counter(place // step for place in places).most_common(MOST_HINTS)
        return [next(place for place in places if place // step == cell) for cell, _ in votes]

    def _pool(self, position: int, direction: int, used: list[tuple[int, ...]]) -> list[Piece]:
        """The other reads that may hold inserted sequence."""
        return [self._piece(*read, direction) for read in self._suspects(position, {clip[2:4] for clip in used})]

    def _suspects(self, position: int, used: set[tuple[int, ...]]) -> Iterator[tuple[int, int]]:
        low, high = self._clip_positions.searchsorted((position - 2 * SEED, position + 2 * SEED))
        reads = [clip[2:4] for clip in self.clips[low:high][:LARGEST_POOL].tolist()]
        for sample, (starts, rows) in enumerate(self.unmapped):
            low, high = starts.searchsorted((position - self.reach, position + self.reach))
            reads += [(sample, row) for row in rows[low:high][:LARGEST_POOL].tolist()]
        return (read for read in dict.fromkeys(reads) if read not in used)
