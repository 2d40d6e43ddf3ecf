"""Reads for which the reference has no bases: they lie on N, or on contigs that it lacks."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from thetascope.model.inputs.reference import Reference
from thetascope.model.inputs.spans import Span, clip_spans
from thetascope.model.inputs.text import quoted
from thetascope.model.pipeline.loading import load_reads
from thetascope.model.pipeline.plan import Piece
from thetascope.model.pipeline.sources import Sources
from thetascope.model.pipeline.survey import spans_to_survey
from thetascope.model.reads.alignments import AlignmentFile
from thetascope.model.reads.batch import UNKNOWN_BASE, encode
from thetascope.model.reads.contig_counts import amounts_by_contig
from thetascope.model.reads.walk import is_aligned

# Bases. A guess: an aligner carries reads across a shorter run of N, so those tell of no other reference.
SHORTEST_GAP = 50
# Guesses at what is worth a notice: this many reads, and this share of all.
FEWEST_READS = 10
LEAST_SHARE = 1e-4
MOST_NAMED_CONTIGS = 3

REMEDY = "Nothing is called there. If that is not meant, give the reference that the reads were aligned to."


def gaps_in(reference: Reference, piece: Piece) -> list[Span]:
    """The long runs of N where the piece is called."""
    spans = spans_to_survey(piece)
    if not spans:
        return []
    low = spans[0][0]
    bases = reference.fetch(piece.contig, low, spans[-1][1])
    if "N" not in bases:
        return []
    is_unknown = encode(bases) == UNKNOWN_BASE
    edges = low + np.flatnonzero(np.diff(is_unknown, prepend=False, append=False))
    runs = edges.reshape(-1, 2).tolist()
    return [gap for start, end in runs if end - start >= SHORTEST_GAP for gap in clip_spans(spans, start, end)]


def count_reads_on_gaps(sources: Sources, piece: Piece) -> Counter[str]:
    """By sample, the reads whose middle lies in a gap. Those that only hang over its edge are usual."""
    counts: Counter[str] = Counter()
    gaps = gaps_in(sources.reference, piece)
    if not gaps:
        return counts
    reads, _ = load_reads(sources, piece.contig, gaps, needed_end=gaps[-1][1])
    for sample, (batch, share) in reads.items():
        aligned = batch.reads[is_aligned(batch.reads)]
        middles = (aligned["start"] + aligned["end"]) // 2
        edges_before = np.searchsorted(np.ravel(gaps), middles, "right")
        is_inside = edges_before % 2 == 1
        counts[sample] = round(np.count_nonzero(is_inside) / share)
    return counts


def notices_on_gaps(source: str, reference_path: str, on_gaps: int, usable: int) -> Iterator[str]:
    if on_gaps >= max(FEWEST_READS, LEAST_SHARE * usable):
        share = on_gaps / max(usable, on_gaps)
        yield (
            f"{source} has {on_gaps:,} reads ({percent(share)}) that lie on N of the reference {reference_path}, which "
            f"seems to be masked. {REMEDY}"
        )


def notices_on_contigs(file: AlignmentFile) -> Iterator[str]:
    if not file.foreign_contigs:
        return
    amounts = amounts_by_contig(file.path, file.header)
    foreign = Counter({name: amounts[name] for name in file.foreign_contigs if amounts[name]})
    if foreign.total() < max(FEWEST_READS, LEAST_SHARE * amounts.total()):
        return
    share = percent(foreign.total() / amounts.total())
    amount = f"reads (about {share} of the file)" if file.header.is_cram else f"{foreign.total():,} reads ({share})"
    names = ", ".join(quoted(name) for name, _ in foreign.most_common(MOST_NAMED_CONTIGS))
    if len(foreign) > MOST_NAMED_CONTIGS:
        names += f" and {len(foreign) - MOST_NAMED_CONTIGS:,} more"
    yield f"{file.path} has {amount} on contigs that the reference {file.reference.path} lacks: {names}. {REMEDY}"


def percent(share: float) -> str:
    return f"{share:.0%}" if share >= 0.01 else f"{share:.2%}"
