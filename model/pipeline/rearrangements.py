"""Scores the inversions and junctions. They belong to no piece, since their ends may lie in two."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from hashlib import sha256

import numpy as np
import pyarrow as pa

from thetascope.model.candidates.allele import Fetch
from thetascope.model.candidates.candidate import Candidate, proposing
from thetascope.model.candidates.context import context_of
from thetascope.model.candidates.junction import spell_breakend
from thetascope.model.candidates.merging import joined
from thetascope.model.discovery.proposals import SHORTEST_INVERSION, Sighting
from thetascope.model.discovery.reconciling import (
    Event,
    Places,
    events_of,
    inversion_at,
    junction_of,
    junctions_of,
    opposite_of,
)
from thetascope.model.discovery.strays import LONGEST_JUMP
from thetascope.model.evidence.junction_locus import JunctionCollector
from thetascope.model.evidence.locus import EvidenceCollector
from thetascope.model.noise.sample_model import SampleModel
from thetascope.model.pipeline.loading import load_reads
from thetascope.model.pipeline.row_maker import RowMaker
from thetascope.model.pipeline.rows import Row, to_batch
from thetascope.model.pipeline.sources import Job
from thetascope.model.pipeline.workers import Workers

ROWS_PER_TASK = 50
# Hexadecimal digits of a made-up ID. Among a million junctions, two share theirs once in 500 runs.
ID_DIGITS = 12


def is_rearrangement(candidate: Candidate) -> bool:
    return candidate.junction is not None or (candidate.allele is not None and candidate.allele.inverted)


def score_rearrangements(
    job: Job,
    models: dict[str, SampleModel],
    supplied: Sequence[Candidate],
    sightings: Iterable[Sighting],
    workers: Workers,
) -> list[pa.RecordBatch]:
    """Their rows, in no order. `supplied` holds all candidates, since a sighting may be a listed deletion too."""
    rows = list(named(rows_to_score(supplied, sightings, job.sources().reference.fetch)))
    tasks = [rows[first : first + ROWS_PER_TASK] for first in range(0, len(rows), ROWS_PER_TASK)]
    return list(workers.map(partial(score_rows, job, models), tasks, len(tasks), "Weighing junctions")) if tasks else []


def rows_to_score(supplied: Sequence[Candidate], sightings: Iterable[Sighting], fetch: Fetch) -> list[Row]:
    """One for each event, or else each of its spellings would be called on the same reads. An exact listed one wins."""
    events = events_of(sightings, fetch)
    listed = sorted(filter(is_rearrangement, supplied), key=lambda candidate: candidate.uncertainty)
    known: Places[bool] = Places()
    for change, _, uncertainty in (*(Event(each.change, 0, each.uncertainty) for each in listed), *events):
        for junction in junctions_of(change):
            known.add(junction, uncertainty, True)

    rows: list[Row] = []
    places: Places[int] = Places()
    for candidate in (as_whole_event(candidate, known, fetch) for candidate in listed):
        number = places.find(junction_of(candidate.change), candidate.uncertainty)
        if number is None:
            for junction in junctions_of(candidate.change):
                places.add(junction, candidate.uncertainty, len(rows))
            rows.append(Row(candidate))
        else:
            rows[number] = Row(joined([rows[number].candidate, candidate]))

    in_pieces = far_jumps(supplied)
    for change, _, uncertainty in events:
        number = places.find(junction_of(change), uncertainty)
        if number is not None:
            rows[number] = rows[number]._replace(discovered=True)
        elif not in_pieces.find(junction_of(change), uncertainty):
            rows.append(Row(proposing(change, uncertainty, fetch), discovered=True))
    return rows


def as_whole_event(candidate: Candidate, known: Places[bool], fetch: Fetch) -> Candidate:
    """A junction is one end of an inversion if the other end is known too."""
    junction = candidate.junction
    if not (junction and junction.turns and known.find(opposite_of(junction), candidate.uncertainty)):
        return candidate
    inversion = inversion_at(junction, fetch)
    if inversion.length < SHORTEST_INVERSION:
        return candidate
    both_ids = candidate._replace(ids=candidate.ids + candidate.mate_ids, mate_ids=())
    return both_ids.moved_to(inversion, candidate.uncertainty, fetch)


def far_jumps(supplied: Iterable[Candidate]) -> Places[bool]:
    """The listed deletions and duplications that a piece scores, and that are long enough to be sighted too."""
    places: Places[bool] = Places()
    for candidate in supplied:
        if candidate.allele and candidate.allele.length >= LONGEST_JUMP // 2 and not candidate.allele.inverted:
            places.add(junction_of(candidate.allele), candidate.uncertainty, True)
    return places


def named(rows: Iterable[Row]) -> Iterator[Row]:
    """MATEID needs an ID at each breakend that no other has. Where a caller gave none such, the junction makes one."""
    taken: set[str] = set()
    for row in rows:
        candidate = row.candidate
        if candidate.junction and candidate.junction.second:
            digest = sha256(repr(candidate.junction).encode()).hexdigest()[:ID_DIGITS]
            names = []
            for number, ids in enumerate((candidate.ids, candidate.mate_ids), 1):
                names.append(ids if ids and ids[0] not in taken else (f"bnd_{digest}_{number}", *ids))
                taken.add(names[-1][0])
            yield row._replace(candidate=candidate._replace(ids=names[0], mate_ids=names[1]), mate_id=names[1][0])
        else:
            yield row


def score_rows(job: Job, models: dict[str, SampleModel], rows: Sequence[Row]) -> pa.RecordBatch:
    sources = job.sources()
    fetch = sources.reference.fetch
    collector = EvidenceCollector(models, job.settings.library, fetch)
    row_maker = RowMaker(job, models, fetch)
    scored = []
    for row in rows:
        if junction := row.candidate.junction:
            both = JunctionCollector(junction, collector)
            context = both.context
            reads = both.staged([load_reads(sources, contig, [span], span[1])[0] for contig, span in both.places()])
            locus = both.collect(reads)
        else:
            assert row.candidate.allele is not None
            context = context_of(row.candidate.allele, fetch)
            spans = collector.spans(context)
            reads, _ = load_reads(sources, row.candidate.contig, spans, spans[-1][1])
            locus = collector.collect(context, [], reads)
        if filled := row_maker.filled(row, context, locus, reads):
            scored += [filled, second_mate_of(filled, fetch)] if filled.mate_id else [filled]
    return to_batch(scored, np.full(len(scored), np.nan, np.float32), job.scenario)


def second_mate_of(row: Row, fetch: Fetch) -> Row:
    first = row.candidate
    assert first.junction is not None
    flipped = first.junction.flipped()
    second = first._replace(contig=flipped.first.contig, spelling=spell_breakend(flipped, fetch), ids=first.mate_ids)
    return row._replace(candidate=second, mate_id=first.ids[0], is_second_mate=True)
