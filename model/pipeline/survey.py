"""Learns each sample's profile and error rates from windows spread evenly over the work."""

from collections.abc import Sequence
from functools import partial, reduce
from typing import Any, NamedTuple

import numpy as np

from thetascope.model.inputs.spans import Span, clip_spans, merge_spans
from thetascope.model.noise.sample_model import SampleModel, SampleTally, models_to_json, tally_sample
from thetascope.model.pipeline.plan import Piece
from thetascope.model.pipeline.sources import Job
from thetascope.model.pipeline.workers import Workers
from thetascope.model.reads.pileup import read_window
from thetascope.model.reads.traits import LibraryTraits, tally_traits

FEWEST_WINDOWS = 8
MOST_WINDOWS = 128
READS_PER_WINDOW = 20_000
AROUND_CANDIDATE = 2000


class SurveyWindow(NamedTuple):
    contig: str
    spans: list[Span]


class SurveyTally(NamedTuple):
    """Of one sample."""

    model: SampleTally
    traits: LibraryTraits

    def plus(self, other: "SurveyTally") -> "SurveyTally":
        return SurveyTally(self.model.plus(other.model), self.traits.plus(other.traits))


def survey_windows(pieces: Sequence[Piece]) -> list[SurveyWindow]:
    """One window a piece; with few pieces, each is cut into several."""
    windows = [SurveyWindow(piece.contig, spans) for piece in pieces if (spans := spans_to_survey(piece))]
    if len(windows) >= FEWEST_WINDOWS:
        return [windows[index] for index in np.unique(np.linspace(0, len(windows) - 1, MOST_WINDOWS).astype(int))]
    parts = []
    for contig, spans in windows:
        low = spans[0][0]
        high = spans[-1][1]
        size = max(4 * AROUND_CANDIDATE, (high - low) * len(windows) // FEWEST_WINDOWS + 1)
        parts += [SurveyWindow(contig, clip_spans(spans, start, start + size)) for start in range(low, high, size)]
    return [part for part in parts if part.spans]


def spans_to_survey(piece: Piece) -> list[Span]:
    if piece.discovers:
        return piece.territory
    starts = [candidate.allele.start for candidate in piece.candidates if candidate.allele]
    starts += [candidate.junction.first.position for candidate in piece.candidates if candidate.junction]
    return merge_spans((max(0, start - AROUND_CANDIDATE), start + AROUND_CANDIDATE) for start in starts)


def tally_window(job: Job, window: SurveyWindow) -> dict[str, SurveyTally]:
    sources = job.sources()
    tallies = {}
    for sample, file in sources.alignments.items():
        batch = file.load(window.contig, window.spans, max_reads=READS_PER_WINDOW)
        start, end = (int(batch.reads["start"][0]), int(batch.reads["end"].max())) if len(batch.reads) else (0, 0)
        reference = read_window(sources.reference.fetch, window.contig, start, end)
        tally = tally_sample(batch, reference, len(file.header.libraries))
        tallies[sample] = SurveyTally(tally, tally_traits(batch, reference))
    return tallies


def survey(job: Job, pieces: Sequence[Piece], workers: Workers) -> dict[str, Any]:
    """What was learned, as run.json holds it."""
    sources = job.sources()
    windows = survey_windows(pieces) or [SurveyWindow(next(iter(sources.reference.lengths)), [])]
    tallies = workers.map(partial(tally_window, job), windows, len(windows), "Learning the error rates")
    total = reduce(lambda one, other: {sample: one[sample].plus(other[sample]) for sample in one}, tallies)
    models = {
        sample: SampleModel.estimate(total[sample].model, file.header.libraries)
        for sample, file in sources.alignments.items()
    }
    traits = {sample: tally.traits._asdict() for sample, tally in total.items()}
    return models_to_json(models) | {"traits": traits}
