"""Parts the sequence of a haplotype into events, whatever an aligner made of it."""

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

from thetascope.model.candidates.allele import Allele, Fetch, normalize, shared_suffix
from thetascope.model.candidates.context import context_of

# Unchanged bases that make two events of the changes on their two sides. With fewer, one lesion is the likelier
# cause, and the changes often share a codon or restore each other's frame.
EVENT_DISTANCE = 10
# In changed bases. A guess: indels are some ten times rarer than substitutions, and fit more sequences by chance.
GAP_COST = 3
# The known changes that are tried in every combination. A guess that bounds the time in repeats.
MOST_KNOWN = 5
JOINED_TYPES = ("MNV", "COMPLEX")


class Reading(NamedTuple):
    """One way to account for a haplotype."""

    events: list[Allele]
    known: tuple[Allele, ...]
    """The known changes that it carries besides."""

    @property
    def bases_to_explain(self) -> int:
        return sum(cost_of(event) for event in self.events)


def cost_of(event: Allele) -> int:
    return len(event.inserted) + (GAP_COST if event.growth else 0)


def applied(changes: Sequence[Allele], span: Allele, fetch: Fetch) -> str | None:
    """The bases from `span.start` to `span.end` after the sorted changes, which lie within. None if two overlap."""
    parts = []
    done = span.start
    for change in changes:
        if change.start < done:
            return None
        parts += [fetch(span.contig, done, change.start), change.inserted]
        done = change.end
    return "".join(parts) + fetch(span.contig, done, span.end)


def widened(allele: Allele, start: int, end: int, fetch: Fetch) -> Allele:
    """The same change, as a replacement of at least the bases from `start` to `end`."""
    start = min(start, allele.start)
    span = allele._replace(start=start, end=max(end, allele.end))
    before = fetch(allele.contig, start, allele.start)
    return span._replace(inserted=before + allele.inserted + fetch(allele.contig, allele.end, span.end))


def read_haplotype(haplotype: Allele, known: Sequence[Allele], fetch: Fetch) -> Reading:
    """The reading that leaves least to explain. `haplotype` is a replacement that need not be trimmed.

    A `known` change costs nothing, and no event reaches across one that is used. The first ones are preferred.
    """
    within = [change for change in known if haplotype.start <= change.start and change.end <= haplotype.end]
    within = sorted(list(dict.fromkeys(within))[:MOST_KNOWN])
    best = Reading(events_of(haplotype, fetch), ())
    for count in range(1, len(within) + 1):
        for chosen in combinations(within, count):
            if not best.events:
                return best
            for reading in readings_with(haplotype, chosen, fetch):
                if reading.bases_to_explain < best.bases_to_explain:
                    best = reading
    return best


def readings_with(haplotype: Allele, known: tuple[Allele, ...], fetch: Fetch) -> Iterator[Reading]:
    """The known changes cut the haplotype into segments. Any one of those may gain or lose the remaining bases."""
    if any(earlier.end > later.start for earlier, later in pairwise(known)):
        return
    growth = haplotype.growth - sum(change.growth for change in known)
    for growing in range(len(known) + 1 if growth else 1):
        segments = segments_between(haplotype, known, growing, growth)
        if segments is not None:
            events = [event for segment in segments for event in events_of(segment, fetch)]
            if not any(share_a_repeat(event, change, fetch) for event in events for change in known):
                yield Reading(events, known)


def segments_between(haplotype: Allele, known: Sequence[Allele], growing: int, growth: int) -> list[Allele] | None:
    """None if the haplotype does not show the known changes where they would then lie."""
    segments = []
    start = haplotype.start
    rest = haplotype.inserted
    for number, change in enumerate(known):
        length = change.start - start + (growth if number == growing else 0)
        if length < 0 or not rest.startswith(change.inserted, length):
            return None
        segments.append(Allele(haplotype.contig, start, change.start, rest[:length]))
        rest = rest[length + len(change.inserted) :]
        start = change.end
    return [*segments, Allele(haplotype.contig, start, haplotype.end, rest)]


def share_a_repeat(one: Allele, other: Allele, fetch: Fetch) -> bool:
    """Two indels that can slide into each other are one allele of another length."""
    if not (one.growth and other.growth):
        return False
    return one.start <= context_of(other, fetch).zone_end and other.start <= context_of(one, fetch).zone_end


def events_of(replacement: Allele, fetch: Fetch) -> list[Allele]:
    """Normalized, and cut wherever EVENT_DISTANCE bases in a row are unchanged."""
    contig, start, end, inserted, *_ = replacement
    replaced = fetch(contig, start, end)
    if replaced == inserted:
        return []
    tail = shared_suffix(replaced, inserted)
    replaced = replaced[: len(replaced) - tail]
    inserted = inserted[: len(inserted) - tail]
    head = shared_suffix(replaced[::-1], inserted[::-1])
    trimmed = Allele(contig, start + head, end - tail, inserted[head:])
    cut = unchanged_stretch(replaced[head:], trimmed.inserted)
    if cut is None:
        return [normalize(trimmed, fetch)]
    site, offset = cut
    before = trimmed._replace(end=trimmed.start + site, inserted=trimmed.inserted[:offset])
    after = trimmed._replace(start=before.end + EVENT_DISTANCE, inserted=trimmed.inserted[offset + EVENT_DISTANCE :])
    return events_of(before, fetch) + events_of(after, fetch)


def unchanged_stretch(replaced: str, inserted: str) -> tuple[int, int] | None:
    """Where EVENT_DISTANCE equal bases begin in each of the two. A place that takes no further gap is preferred."""
    words = [inserted[offset : offset + EVENT_DISTANCE] for offset in range(len(inserted) - EVENT_DISTANCE + 1)]
    for shift in (0, len(replaced) - len(inserted)):
        for offset, word in enumerate(words):
            if offset + shift >= 0 and replaced.startswith(word, offset + shift):
                return offset + shift, offset
    for offset, word in enumerate(words):
        if word in replaced:
            return replaced.index(word), offset
    return None
