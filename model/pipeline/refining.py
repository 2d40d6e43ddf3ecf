"""Moves supplied candidates whose breakpoints were guessed to where the reads put them."""

from collections.abc import Iterator, Sequence
from functools import partial

from thetascope.model.candidates.allele import Allele
from thetascope.model.candidates.candidate import Candidate
from thetascope.model.candidates.junction import Change, Junction, canonical
from thetascope.model.discovery.discover import discover
from thetascope.model.discovery.proposals import is_near
from thetascope.model.discovery.reconciling import (
    SAME_PLACE,
    Event,
    inversion_at,
    junction_of,
    junctions_of,
    opposite_of,
    ranked,
)
from thetascope.model.inputs.spans import merge_spans
from thetascope.model.noise.sample_model import SampleModel, longest_fragment_of
from thetascope.model.pipeline.loading import load_reads
from thetascope.model.pipeline.sources import Job
from thetascope.model.pipeline.workers import Workers
from thetascope.model.reads.folding import may_be_hairpin
from thetascope.model.reads.pileup import read_window

# Bases to either side. It bounds the time for a candidate from read depth alone, which may be off by far more.
WIDEST_SEARCH = 5000
# Bases. What has fewer is no candidate's long insertion, whatever its length. A guess.
SHORTEST_INSERTION = 30


def is_rough(candidate: Candidate) -> bool:
    return candidate.uncertainty > 0 or (candidate.allele is not None and candidate.allele.is_open)


def refine_candidates(
    job: Job, models: dict[str, SampleModel], candidates: Sequence[Candidate], workers: Workers
) -> list[Candidate]:
    """The rough ones come last, and may now be the same as others."""
    rough = [candidate for candidate in candidates if is_rough(candidate)]
    refined = workers.map(partial(refine, job, models), rough, len(rough), "Refining breakpoints") if rough else ()
    return [*(candidate for candidate in candidates if not is_rough(candidate)), *refined]


def refine(job: Job, models: dict[str, SampleModel], candidate: Candidate) -> Candidate:
    """By the best known event that discovery finds within its uncertainty. Without one it stays as it is."""
    fetch = job.sources().reference.fetch
    stated = candidate.change
    distance = min(candidate.uncertainty, WIDEST_SEARCH) + SAME_PLACE
    events = ranked(events_around(job, models, junction_of(stated), distance))
    for event in events:
        if is_as_stated(event.change, stated, distance + event.uncertainty):
            is_inversion = isinstance(stated, Allele) and stated.inverted and has_both_ends(event, events)
            change = inversion_at(junction_of(event.change), fetch) if is_inversion else event.change
            return candidate.moved_to(change, event.uncertainty, fetch)
    return candidate


def events_around(job: Job, models: dict[str, SampleModel], junction: Junction, distance: int) -> Iterator[Event]:
    sources = job.sources()
    fetch = sources.reference.fetch
    subjects = [sample.name for sample in job.scenario.subjects]
    lowest_frequency = job.settings.library.lowest_frequency
    reach = distance + 2 * longest_fragment_of(models)
    for contig in dict.fromkeys(breakend.contig for breakend in junction.breakends):
        positions = [breakend.position for breakend in junction.breakends if breakend.contig == contig]
        for start, end in merge_spans((position - reach, position + reach) for position in positions):
            reads, _ = load_reads(sources, contig, [(start, end)], end)
            batches = {sample: sample_reads.batch for sample, sample_reads in reads.items()}
            window = read_window(fetch, contig, start, end)
            found = discover(
                batches, models, window, subjects, lowest_frequency, fetch, list(sources.reference.lengths)
            )
            for allele, support in found.support.items():
                yield Event(allele, support, found.uncertainty.get(allele, 0))
            for sighting in found.sightings:
                yield Event(canonical(sighting.junction, fetch), sighting.reads, sighting.uncertainty)


def is_as_stated(found: Change, stated: Change, distance: int) -> bool:
    """Whether it is that event, or for an inversion either of its ends."""
    if isinstance(stated, Junction) or stated.inverted:
        return isinstance(found, Junction) and any(is_near(found, end, distance) for end in junctions_of(stated))
    if isinstance(found, Junction) or abs(found.start - stated.start) > distance:
        return False
    if stated.is_open:
        return found.growth >= SHORTEST_INSERTION
    is_as_long = abs(found.growth - stated.growth) <= min(2 * distance, max(found.length, stated.length) // 2)
    return is_as_long and not found.is_open


def has_both_ends(turn: Event, events: Sequence[Event]) -> bool:
    """Whether it stands for a whole inversion, by the rule of discovery."""
    junction = junction_of(turn.change)
    return may_be_hairpin(junction) or any(
        is_near(junction_of(other.change), opposite_of(junction), SAME_PLACE + turn.uncertainty + other.uncertainty)
        for other in events
    )
