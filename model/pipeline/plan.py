"""Cuts the work into pieces of the genome. The cuts never depend on the number of workers."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from thetascope.model.candidates.candidate import Candidate
from thetascope.model.inputs.regions import Region
from thetascope.model.inputs.spans import Span, merge_spans
from thetascope.model.pipeline.sources import Sources

PIECE_SIZE = 500_000


class Piece(NamedTuple):
    """A row belongs to the piece that holds its POS."""

    contig: str
    territory: list[Span]
    """The bases of this piece that were asked for. Empty on a contig that the reference lacks."""
    discovers: bool
    candidates: list[Candidate]


def plan_pieces(sources: Sources, regions: Sequence[Region] | None, candidates: Sequence[Candidate]) -> list[Piece]:
    lengths = sources.reference.lengths
    wanted: dict[str, list[Span]] = defaultdict(list)
    for contig, start, end in [Region(name, 0, size) for name, size in lengths.items()] if regions is None else regions:
        wanted[contig].append((start, end))
    territories: dict[tuple[str, int], list[Span]] = defaultdict(list)
    for contig, spans in wanted.items():
        for start, end in spans:
            for cell in range(start // PIECE_SIZE, (end - 1) // PIECE_SIZE + 1):
                territories[contig, cell].append((max(start, cell * PIECE_SIZE), min(end, (cell + 1) * PIECE_SIZE)))

    listed: dict[tuple[str, int], list[Candidate]] = defaultdict(list)
    for candidate in candidates:
        if regions is None or lies_in(wanted.get(candidate.contig, []), candidate):
            listed[candidate.contig, max(0, candidate.spelling.pos - 1) // PIECE_SIZE].append(candidate)

    with_reads = set()
    for contig, spans in wanted.items() if sources.settings.discovers else []:
        for file in sources.alignments.values():
            for start, end in merge_spans(spans, PIECE_SIZE):
                with_reads |= {
                    (contig, part.start // PIECE_SIZE) for part in file.occupied(Region(contig, start, end), PIECE_SIZE)
                }

    ranks = {contig: rank for rank, contig in enumerate(lengths)}
    keys = sorted(
        (with_reads & territories.keys()) | listed.keys(), key=lambda key: (ranks.get(key[0], len(ranks)), key)
    )
    return [Piece(key[0], territories.get(key, []), key in with_reads, listed.get(key, [])) for key in keys]


def lies_in(spans: Sequence[Span], candidate: Candidate) -> bool:
    """By its POS, or by the base after it, where an indel begins."""
    position = candidate.spelling.pos - 1
    return holds(spans, position) or (candidate.allele is not None and holds(spans, candidate.allele.start))


def holds(spans: Sequence[Span], position: int) -> bool:
    index = bisect_right(spans, position, key=lambda span: span[0])
    return index > 0 and position < spans[index - 1][1]
