"""Scores the inversions and junctions. They belong to no piece, since their ends may lie in two."""

from collections.abc import Iterable, Sequence
from functools import partial
from hashlib import sha256

import numpy as np
import pyarrow as pa

from thetascope.model.candidates.allele import Fetch
from thetascope.model.candidates.candidate import Candidate, proposing
from thetascope.model.candidates.context import context_of
from thetascope.model.candidates.junction import Change, spell_breakend
from thetascope.model.discovery.proposals import SHORTEST_INVERSION, Sighting
from thetascope.model.discovery.reconciling import (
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
from thetascope.model.noise.sample_model import SampleModel, longest_fragment_of
from thetascope.model.pipeline.loading import load_reads
from thetascope.model.pipeline.row_maker import RowMaker
from thetascope.model.pipeline.rows import Row, to_batch
from thetascope.model.pipeline.sources import Job, Sources
from thetascope.model.pipeline.spellings import Spelling, distinct_events, rival_groups, united
from thetascope.model.pipeline.workers import Workers

GROUPS_PER_TASK = 50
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
    fetch = job.sources().reference.fetch
    groups = rival_groups(rows_to_score(supplied, sightings, fetch), longest_fragment_of(models))
    tasks = [groups[first : first + GROUPS_PER_TASK] for first in range(0, len(groups), GROUPS_PER_TASK)]
    if not tasks:
        return []
    taken: set[str] = set()
    batches = []
    for scored in workers.map(partial(score_groups, job, models), tasks, len(tasks), "Weighing junctions"):
        rows = [each for row in scored for each in with_second_mate(row, taken, fetch)]
        batches.append(to_batch(rows, np.full(len(rows), np.nan, np.float32), job.scenario))
    return batches


def rows_to_score(supplied: Sequence[Candidate], sightings: Iterable[Sighting], fetch: Fetch) -> list[Row]:
    """One for each spelling, the listed ones first."""
    in_pieces = far_jumps(supplied)
    rows = [Row(candidate) for candidate in supplied if is_rearrangement(candidate)]
    for change, _, uncertainty in events_of(sightings, fetch):
        if not in_pieces.find(junction_of(change), uncertainty):
            rows.append(Row(proposing(change, uncertainty, fetch), discovered=True))
    known: Places[bool] = Places()
    for row in rows:
        for junction in junctions_of(row.candidate.change):
            known.add(junction, row.candidate.uncertainty, True)

    by_change: dict[Change, Row] = {}
    for stated in sorted(rows, key=lambda row: row.candidate.uncertainty):
        row = stated._replace(candidate=as_whole_event(stated.candidate, known, fetch))
        same = by_change.get(row.candidate.change)
        by_change[row.candidate.change] = united(same, row) if same else row
    return list(by_change.values())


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


def score_groups(job: Job, models: dict[str, SampleModel], groups: Sequence[Sequence[Row]]) -> list[Row]:
    sources = job.sources()
    collector = EvidenceCollector(models, job.settings.library, sources.reference.fetch)
    row_maker = RowMaker(job, models, sources.reference.fetch)
    scored = []
    for group in groups:
        spellings = (weigh(row, sources, collector, row_maker) for row in group)
        scored += distinct_events([spelling for spelling in spellings if spelling])
    return scored


def weigh(row: Row, sources: Sources, collector: EvidenceCollector, row_maker: RowMaker) -> Spelling | None:
    if junction := row.candidate.junction:
        both = JunctionCollector(junction, collector)
        context = both.context
        reads = both.staged([load_reads(sources, contig, [span], span[1])[0] for contig, span in both.places()])
        locus = both.collect(reads)
    else:
        assert row.candidate.allele is not None
        context = context_of(row.candidate.allele, collector.fetch)
        spans = collector.spans(context)
        reads, _ = load_reads(sources, row.candidate.contig, spans, spans[-1][1])
        locus = collector.collect(context, [], reads)
    filled = row_maker.filled(row, context, locus, reads)
    return Spelling.of(filled, locus) if filled else None


def with_second_mate(row: Row, taken: set[str], fetch: Fetch) -> list[Row]:
    """MATEID needs an ID at each breakend that no other has `taken`. Where a caller gave none such, one is made up."""
    candidate = row.candidate
    if not (candidate.junction and candidate.junction.second):
        return [row]
    digest = sha256(repr(candidate.junction).encode()).hexdigest()[:ID_DIGITS]
    names = []
    for number, ids in enumerate((candidate.ids, candidate.mate_ids), 1):
        names.append(ids if ids and ids[0] not in taken else (f"bnd_{digest}_{number}", *ids))
        taken.add(names[-1][0])
    first = row._replace(candidate=candidate._replace(ids=names[0], mate_ids=names[1]), mate_id=names[1][0])
    return [first, second_mate_of(first, fetch)]


def second_mate_of(row: Row, fetch: Fetch) -> Row:
    first = row.candidate
    assert first.junction is not None
    flipped = first.junction.flipped()
    second = first._replace(contig=flipped.first.contig, spelling=spell_breakend(flipped, fetch), ids=first.mate_ids)
    return row._replace(candidate=second, mate_id=first.ids[0], is_second_mate=True)
