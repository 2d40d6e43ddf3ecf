"""Candidates that propose the same change become one."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from operator import attrgetter

from thetascope.model.candidates.candidate import Candidate, Opinion

ORDER = attrgetter("spelling", "unscored")


def merge_candidates(candidates: Iterable[Candidate]) -> list[Candidate]:
    """The contigs keep their order, and each is sorted by position."""
    by_contig = defaultdict(list)
    for candidate in candidates:
        by_contig[candidate.contig].append(candidate)
    return [joined(same) for own in by_contig.values() for same in alike(own)]


def alike(candidates: list[Candidate]) -> Iterator[list[Candidate]]:
    """Those of one contig, in groups that have one record, by position."""
    for _, same in groupby(sorted(with_exact_spellings(candidates), key=ORDER), ORDER):
        yield list(same)


def with_exact_spellings(candidates: list[Candidate]) -> list[Candidate]:
    """An allele that any candidate gives precisely is no guess."""
    guessed = {each.allele for each in candidates if each.uncertainty and each.allele}
    if not guessed:
        return candidates
    exact = {each.allele: each.spelling for each in candidates if not each.uncertainty and each.allele in guessed}
    return [each._replace(spelling=exact[each.allele]) if each.allele in exact else each for each in candidates]


def joined(same: Sequence[Candidate]) -> Candidate:
    """The best known, with the IDs and genes of all. A file that lists a change twice keeps its surer opinion."""
    if len(same) == 1:
        return same[0]
    opinions: dict[str, Opinion] = {}
    for opinion in (opinion for candidate in same for opinion in candidate.opinions):
        opinions[opinion.source] = max(opinions.get(opinion.source, opinion), opinion, key=confidence)
    return min(same, key=vagueness)._replace(
        ids=tuple(dict.fromkeys(name for candidate in same for name in candidate.ids)),
        mate_ids=tuple(dict.fromkeys(name for candidate in same for name in candidate.mate_ids)),
        genes=tuple(dict.fromkeys(gene for candidate in same for gene in candidate.genes)),
        opinions=tuple(opinions.values()),
        is_hotspot=any(candidate.is_hotspot for candidate in same),
    )


def vagueness(candidate: Candidate) -> tuple[int, int]:
    """Symbolic alleles of one spelling can differ in how many of their new bases they state."""
    return candidate.uncertainty, -len(candidate.allele.inserted) if candidate.allele else 0


def confidence(opinion: Opinion) -> tuple[bool, bool, float]:
    return opinion.filter in ("PASS", "."), opinion.score is not None, opinion.score or 0.0
