"""Cuts the work into pieces of the genome. The cuts never depend on the number of workers."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from thetascope.model.candidates.candidate import Candidate
from thetascope.model.candidates.reasons import OUTSIDE_REGIONS
from thetascope.model.discovery.parting import JOINED_TYPES
from thetascope.model.discovery.stretches import is_spelled_out
from thetascope.model.inputs.regions import Region
from thetascope.model.inputs.spans import Span, merge_spans
from thetascope.model.pipeline.sources import Sources

PIECE_SIZE = 500_000

Cell = tuple[str, int]
"""A contig, and the number of a stretch of PIECE_SIZE on it."""


class Piece(NamedTuple):
    """A row belongs to the piece that holds its POS, or that it reaches into from outside the regions."""

    contig: str
    territory: list[Span]
    """The bases of this piece that were asked for. Empty where there are none, or where discovery has no reads."""
    discovers: bool
    candidates: list[Candidate]
    earlier_end: int = 0
    """Where the territory of the pieces before it on the contig ends."""


def plan_pieces(sources: Sources, regions: Sequence[Region] | None, candidates: Sequence[Candidate]) -> list[Piece]:
    lengths = sources.reference.lengths
    wanted: dict[str, list[Span]] = defaultdict(list)
    for contig, start, end in [Region(name, 0, size) for name, size in lengths.items()] if regions is None else regions:
        wanted[contig].append((start, end))
    territories: dict[Cell, list[Span]] = defaultdict(list)
    for contig, spans in wanted.items():
        for start, end in spans:
            for cell in range(start // PIECE_SIZE, (end - 1) // PIECE_SIZE + 1):
                territories[contig, cell].append((max(start, cell * PIECE_SIZE), min(end, (cell + 1) * PIECE_SIZE)))

    with_reads = set()
    for contig, spans in wanted.items() if sources.settings.discovers else []:
        for file in sources.alignments.values():
            for start, end in merge_spans(spans, PIECE_SIZE):
                with_reads |= {
                    (contig, part.start // PIECE_SIZE) for part in file.occupied(Region(contig, start, end), PIECE_SIZE)
                }

    if sources.settings.discovers:
        # Or else each hotspot far from a panel's reads would add its whole cell to the covered bases.
        territories = {cell: spans for cell, spans in territories.items() if cell in with_reads}

    listed = []
    for candidate in candidates:
        if regions is None or lies_in(wanted, candidate):
            listed.append(candidate)
        elif candidate.is_hotspot:
            listed.append(as_outside(candidate))
    return pieces_of(territories, with_reads, listed, lengths)


def as_outside(hotspot: Candidate) -> Candidate:
    """It keeps a row, unscored. A fault of its own says more than the regions do."""
    return hotspot._replace(allele=None, junction=None, unscored=hotspot.unscored or OUTSIDE_REGIONS)


def replan(pieces: Sequence[Piece], candidates: Sequence[Candidate], contigs: Iterable[str]) -> list[Piece]:
    """The same territory, with other candidates."""
    by_cell = {(piece.contig, piece.territory[0][0] // PIECE_SIZE): piece for piece in pieces if piece.territory}
    territories = {cell: piece.territory for cell, piece in by_cell.items()}
    with_reads = {cell for cell, piece in by_cell.items() if piece.discovers}
    return pieces_of(territories, with_reads, candidates, contigs, kept=by_cell)


def pieces_of(
    territories: Mapping[Cell, list[Span]],
    with_reads: set[Cell],
    candidates: Iterable[Candidate],
    contigs: Iterable[str],
    kept: Iterable[Cell] = (),
) -> list[Piece]:
    """One for each cell that has reads to discover in, has candidates, or is `kept`."""
    listed: dict[Cell, list[Candidate]] = defaultdict(list)
    for candidate in candidates:
        listed[cell_of(candidate, territories)].append(candidate)
    ranks = {contig: rank for rank, contig in enumerate(contigs)}
    cells = {*(with_reads & territories.keys()), *listed, *kept}
    pieces = []
    taken: dict[str, int] = defaultdict(int)
    for cell in sorted(cells, key=lambda cell: (ranks.get(cell[0], len(ranks)), cell)):
        contig = cell[0]
        piece = Piece(contig, territories.get(cell, []), cell in with_reads, listed.get(cell, []), taken[contig])
        taken[contig] = piece.territory[-1][1] if piece.territory else piece.earlier_end
        pieces.append(piece)
    return pieces


def cell_of(candidate: Candidate, territories: Mapping[Cell, list[Span]]) -> Cell:
    """That of its POS, or the next if it lies between their territories. So the rows of all pieces stay in order."""
    position = max(0, candidate.spelling.pos - 1)
    own = (candidate.contig, position // PIECE_SIZE)
    following = (candidate.contig, position // PIECE_SIZE + 1)
    is_past_own = own not in territories or territories[own][-1][1] <= position
    return following if is_past_own and following in territories else own


def lies_in(wanted: Mapping[str, Sequence[Span]], candidate: Candidate) -> bool:
    """By its POS, by where an indel begins, by any base of a joined event, or by the other end of a rearrangement."""
    places = [(candidate.contig, candidate.spelling.pos - 1)]
    if allele := candidate.allele:
        places.append((allele.contig, allele.start))
        if allele.inverted:
            places.append((allele.contig, allele.end - 1))
        elif allele.type in JOINED_TYPES and is_spelled_out(allele):
            places += [(allele.contig, position) for position in range(allele.start, allele.end)]
    elif candidate.junction:
        places += [(breakend.contig, breakend.pos - 1) for breakend in candidate.junction.breakends]
    return any(holds(wanted.get(contig, []), position) for contig, position in places)


def holds(spans: Sequence[Span], position: int) -> bool:
    index = bisect_right(spans, position, key=lambda span: span[0])
    return index > 0 and position < spans[index - 1][1]
