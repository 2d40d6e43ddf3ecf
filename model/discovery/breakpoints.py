"""From the reads that are clipped at one place to the allele that they cross."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from thetascope.model.arrays import Array
from thetascope.model.candidates.allele import COMPLEMENT, Allele, Fetch
from thetascope.model.candidates.junction import RIGHTWARD, Breakend
from thetascope.model.discovery.assembly import SEED, PlacedRead, consensus, extensions
from thetascope.model.discovery.clips import Clip
from thetascope.model.discovery.rejoining import NEARBY, Departure, Rejoiner
from thetascope.model.discovery.signals import ReadAddress, Signals
from thetascope.model.discovery.strays import LONGEST_JUMP
from thetascope.model.reads.batch import decode

# Distant places that are searched for one breakpoint. A guess that bounds the time in repeats.
MOST_HINTS = 3
# Bases. A split read's other part that lies nearer is well within the search that needs no hint.
NEAREST_HINT = NEARBY // 2
# Bases. A guess at how far chance matches move apart the clips on the two sides of an insertion.
SAME_INSERTION = 26


class LooseEnd(NamedTuple):
    """The reads that are clipped at one place, and their consensus."""

    breakend: Breakend
    clips: Sequence[Clip]
    """The longest of them."""
    size: int
    """How many there are."""
    anchor: int
    """The bases of `sequence` that are aligned."""
    reads: list[PlacedRead]
    sequence: Array
    """It runs in the breakend's direction, but has the bases of the forward strand."""

    @property
    def letters(self) -> str:
        """As they are read in that direction."""
        letters = decode(self.sequence)
        return letters if self.breakend.direction == RIGHTWARD else letters.translate(COMPLEMENT)

    @property
    def clipped(self) -> str:
        return self.letters[self.anchor :]


class BreakpointResolver:
    def __init__(self, signals: Signals, fetch: Fetch) -> None:
        self.signals = signals
        self.rejoiner = Rejoiner(signals.window, fetch, hint_reach=signals.longest_fragment)

    def loose_end(self, clips: Sequence[Clip], size: int) -> LooseEnd:
        """The clips share a position and a direction."""
        breakend = Breakend(self.signals.window.contig, clips[0].position, clips[0].direction)
        anchor = max(clip.anchor for clip in clips)
        reads = [self._around_clip(clip, anchor) for clip in clips]
        return LooseEnd(breakend, clips, size, anchor, reads, consensus(reads))

    def resolve(self, end: LooseEnd) -> Allele | None:
        """Find where the consensus rejoins the reference along the same strand.

        If it does not, it may end inside an insertion, so other reads extend it until it does.
        """
        (_, position, direction), clips, _, anchor, reads, sequence = end
        origin = direction * position - anchor
        hints = self._split_parts(clips) + self.signals.mates_beyond(position, direction)
        allele = self.rejoiner.allele_of(Departure(sequence, origin, direction), self._most_named(hints))
        holds_a_seed = len(sequence) >= anchor + SEED
        if allele is not None or not holds_a_seed:
            return allele

        pool = [self._whole_read(*address, direction) for address in self._other_reads(position, clips)]
        for longer in extensions(reads, pool, anchor):
            allele = self.rejoiner.allele_of(Departure(longer, origin, direction))
            if allele is not None:
                return allele
        return None

    def _whole_read(self, sample: int, row: int, direction: int) -> PlacedRead:
        """Turned to run in this direction, and not yet placed."""
        batch = self.signals.batches[sample]
        read = batch.reads[row]
        stored = slice(read["base_offset"], read["base_offset"] + read["length"])
        return PlacedRead(0, batch.bases[stored][::direction], batch.qualities[stored][::direction])

    def _around_clip(self, clip: Clip, longest_anchor: int) -> PlacedRead:
        """The anchor and the readable part of the clip, placed so that the clip begins at `longest_anchor`."""
        read = self.signals.read_of(clip)
        clipped = read["right_clip"] if clip.direction == RIGHTWARD else read["left_clip"]
        clip_start = int(read["length"] - clipped)
        used = slice(clip_start - clip.anchor, clip_start + clip.length)
        whole = self._whole_read(clip.sample, clip.row, clip.direction)
        return PlacedRead(longest_anchor - clip.anchor, whole.bases[used], whole.qualities[used])

    def _split_parts(self, clips: Sequence[Clip]) -> list[int]:
        """The distant positions to which the aligner gave other parts of these reads."""
        starts = []
        for clip in clips:
            start = int(self.signals.read_of(clip)["split_start"])
            is_split = start >= 0
            if is_split and NEAREST_HINT < abs(start - clip.position) < LONGEST_JUMP:
                starts.append(start)
        return starts

    def _most_named(self, hints: list[int]) -> list[int]:
        """The first hint in each of the stretches, of half a fragment, that hold the most hints."""
        width = self.signals.longest_fragment // 2
        votes: Counter[int] = Counter()
        first_hints: dict[int, int] = {}
        for hint in hints:
            stretch = hint // width
            votes[stretch] += 1
            first_hints.setdefault(stretch, hint)
        return [first_hints[stretch] for stretch, _ in votes.most_common(MOST_HINTS)]

    def _other_reads(self, position: int, clips: Sequence[Clip]) -> list[ReadAddress]:
        """Those that may hold more of an insertion at this position, each once."""
        clipped = self.signals.clipped_near(position, SAME_INSERTION)
        unmapped = self.signals.unmapped_near(position)
        used = {ReadAddress(clip.sample, clip.row) for clip in clips}
        return [address for address in dict.fromkeys(clipped + unmapped) if address not in used]
