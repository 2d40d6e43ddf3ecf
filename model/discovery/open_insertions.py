"""Insertions too long to assemble, such as mobile elements: two stacks of clips that face each other at one site."""

import re
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from thetascope.model.candidates.allele import LONGEST_SPELLED_OUT, UNKNOWN_STRETCH, Allele, Fetch, reverse_complement
from thetascope.model.candidates.junction import RIGHTWARD, Breakend, joining
from thetascope.model.discovery.breakpoints import LooseEnd
from thetascope.model.discovery.signals import Signals
from thetascope.model.discovery.strays import has_opposite_mate, heading_of, mate_beyond
from thetascope.model.reads.batch import PAIRED
from thetascope.model.reads.folding import FARTHEST_FOLD
from thetascope.model.reads.words import WORD, words_of

# Bases between the two stacks. L1 doubles up to about 25 at its site, or removes a few.
WIDEST_SITE = 30
# Bases that each clip needs, and that it needs without a tail at the site. Guesses: shorter ones mostly fail to rejoin
# the reference only for being short.
SHORTEST_END = 12
SHORTEST_FOREIGN_END = 24
# The share of a clip's words that may occur nearby by chance. A guess: about one long clip in 100 has such a word.
CHANCE_WORDS = 0.05
# At both ends together. Any two chimeric reads may happen to face each other.
FEWEST_CLIPS = 3
# A retrotransposed copy ends in a run of A, which reads as T on the way in from that side.
TAIL = re.compile("^.{0,3}?T{10}")
# Longer than the run that L1 prefers at its site, TTTT|AA. A guess.
SLIPPERY_RUN = "T" * 8


def mobile_elements(
    ends: Sequence[LooseEnd], rejoined: Mapping[Breakend, Allele], signals: Signals, fetch: Fetch
) -> Counter[Allele]:
    """Sites with a tail at one end, unless both ends rejoin the reference as one and the same allele."""

    def is_mobile(left: LooseEnd, right: LooseEnd) -> bool:
        from_left = rejoined.get(left.breakend)
        from_right = rejoined.get(right.breakend)
        is_assembled = from_left and from_right and from_left.growth == from_right.growth
        return not is_assembled and (has_tail(left, fetch) or has_tail(right, fetch))

    return insertions_between(facing_ends(ends, is_mobile, signals), fetch)


def foreign_insertions(
    unexplained: Sequence[LooseEnd], alleles: Iterable[Allele], signals: Signals, fetch: Fetch
) -> Counter[Allele]:
    """Sites whose ends lead nowhere that is known, unless a long one of the `alleles` begins or ends there."""
    long_alleles = [allele for allele in alleles if allele.length >= SHORTEST_END]
    ends = away_from(unexplained, long_alleles)

    def is_foreign(left: LooseEnd, right: LooseEnd) -> bool:
        return left.size + right.size >= FEWEST_CLIPS and is_from_afar(left, fetch) and is_from_afar(right, fetch)

    return insertions_between(facing_ends(ends, is_foreign, signals), fetch)


def away_from(ends: Sequence[LooseEnd], alleles: Iterable[Allele]) -> list[LooseEnd]:
    edges = edges_of(alleles)
    return [end for end in ends if not is_at(edges, end.breakend.position)]


def without_jumps_to(insertions: Iterable[Allele], proposals: Counter[Allele]) -> Counter[Allele]:
    """The reads at an element's origin propose those. As its rivals, they would take its reads."""
    edges = edges_of(insertions)
    jumps = (allele for allele in proposals if allele.length > LONGEST_SPELLED_OUT)
    echoes = {allele for allele in jumps if is_at(edges, allele.start) or is_at(edges, allele.end)}
    return Counter({allele: reads for allele, reads in proposals.items() if allele not in echoes})


def edges_of(alleles: Iterable[Allele]) -> list[int]:
    return sorted(edge for allele in alleles for edge in (allele.start, allele.end))


def is_at(edges: Sequence[int], position: int) -> bool:
    return bisect_left(edges, position - 2 * WIDEST_SITE) < bisect_right(edges, position + 2 * WIDEST_SITE)


def is_from_afar(end: LooseEnd, fetch: Fetch) -> bool:
    """Clips that share words with either strand nearby are more likely a small change, a slip or a hairpin."""
    if len(end.clipped) < SHORTEST_FOREIGN_END:
        return False
    nearby = end.breakend.letters(fetch, -FARTHEST_FOLD, FARTHEST_FOLD)
    both_strands = f"{nearby}N{reverse_complement(nearby)}"
    # One in the first place is no chance: reads that fade in a long run begin their clips with it.
    if end.clipped[:WORD] in both_strands:
        return False
    words = words_of(end.clipped)
    return sum(word in both_strands for word in words) <= CHANCE_WORDS * len(words)


def is_of_molecules(end: LooseEnd, signals: Signals) -> bool:
    """Whether half of the clips cannot be adapter, which is alike in all reads: their fragments do not end there."""
    doubtful = 0
    for clip in end.clips:
        read = signals.read_of(clip)
        ends_here = has_opposite_mate(read) and abs(mate_beyond(read, clip.position)) < SHORTEST_END
        doubtful += heading_of(read) == clip.direction and (ends_here or not read.flag & PAIRED)
    return 2 * doubtful <= len(end.clips)


def has_tail(end: LooseEnd, fetch: Fetch) -> bool:
    """A run that the reference has there anyway is only where reads slip, or fade."""
    return bool(TAIL.match(end.clipped)) and SLIPPERY_RUN not in end.breakend.letters(fetch, -WIDEST_SITE, WIDEST_SITE)


def facing_ends(
    ends: Sequence[LooseEnd], is_insertion: Callable[[LooseEnd, LooseEnd], bool], signals: Signals
) -> Iterator[tuple[LooseEnd, LooseEnd]]:
    """The left and the right end of each site, those with most reads first. `ends` are sorted by position."""
    ends = [end for end in ends if len(end.clipped) >= SHORTEST_END]
    positions = [end.breakend.position for end in ends]
    pairs = []
    for left in ends:
        if left.breakend.direction == RIGHTWARD:
            low = bisect_left(positions, left.breakend.position - WIDEST_SITE)
            high = bisect_right(positions, left.breakend.position + WIDEST_SITE)
            facing = (right for right in ends[low:high] if right.breakend.direction != RIGHTWARD)
            pairs += [(left, right) for right in facing if is_insertion(left, right)]
    sites: list[int] = []
    for left, right in sorted(pairs, key=lambda pair: -pair[0].size - pair[1].size):
        is_new = all(abs(left.breakend.position - site) > 2 * WIDEST_SITE for site in sites)
        if is_new and is_of_molecules(left, signals) and is_of_molecules(right, signals):
            sites.append(left.breakend.position)
            yield left, right


def insertions_between(sites: Iterable[tuple[LooseEnd, LooseEnd]], fetch: Fetch) -> Counter[Allele]:
    insertions: Counter[Allele] = Counter()
    for left, right in sites:
        beginning, ending = (end.clipped.partition("N")[0] for end in (left, right))
        inserted = beginning + UNKNOWN_STRETCH + reverse_complement(ending)
        allele = joining(left.breakend.contig, left.breakend.position, inserted, right.breakend.position, fetch)
        insertions[allele] = left.size + right.size
    return insertions
