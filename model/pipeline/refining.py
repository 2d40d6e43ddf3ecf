"""Moves supplied candidates whose breakpoints were guessed to where the reads put them."""

from collections.abc import Iterator, Sequence
from functools import partial

from thetascope.model.candidates.allele import Fetch
from thetascope.model.candidates.candidate import Candidate
from thetascope.model.candidates.junction import Change, Junction, canonical, ends_of
from thetascope.model.discovery.discover import discover
from thetascope.model.discovery.proposals import is_near
from thetascope.model.discovery.reconciling import SAME_PLACE, Event, inversion_at, junction_of, ranked
from thetascope.model.inputs.spans import merge_spans
from thetascope.model.noise.sample_model import SampleModel
from thetascope.model.pipeline.loading import load_reads
from thetascope.model.pipeline.sources import Job
from thetascope.model.pipeline.workers import Workers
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
    for event in ranked(events_around(job, models, junction_of(stated), distance)):
        if change := as_stated(event.change, stated, distance + event.uncertainty, fetch):
            return candidate.moved_to(change, event.uncertainty, fetch)
    return candidate


def events_around(job: Job, models: dict[str, SampleModel], junction: Junction, distance: int) -> Iterator[Event]:
    sources = job.sources()
    fetch = sources.reference.fetch
    subjects = [sample.name for sample in job.scenario.subjects]
    lowest_frequency = job.settings.library.lowest_frequency
    reach = distance + 2 * max(model.profile.longest_fragment for model in models.values())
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


def as_stated(found: Change, stated: Change, distance: int, fetch: Fetch) -> Change | None:
    """What was found, in the form of what was stated, if it is that event."""
    if isinstance(stated, Junction):
        return found if isinstance(found, Junction) and is_near(found, stated, distance) else None
    if stated.inverted:
        is_an_end = isinstance(found, Junction) and any(is_near(found, end, distance) for end in ends_of(stated))
        return inversion_at(junction_of(found), fetch) if is_an_end else None
    if isinstance(found, Junction) or abs(found.start - stated.start) > distance:
        return None
    if stated.is_open:
        return found if found.growth >= SHORTEST_INSERTION else None
    is_as_long = abs(found.growth - stated.growth) <= min(2 * distance, max(found.length, stated.length) // 2)
    return found if is_as_long and not found.is_open else None
