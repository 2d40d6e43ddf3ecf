"""The haarz scan: learn each sample's background, score every site with a mismatch, then cut."""

import logging
import random
import tempfile
from collections.abc import Iterator

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.candidates.allele import Allele, Fetch
from thetascope.model.reads.batch import LETTERS, REVERSE
from thetascope.model.reads.pileup import NO_FLOORS, Pileup, read_window
from thetascope.model.scans.finding import Finding, SampleFinding
from thetascope.model.scans.haarz_score import Background, Characteristics
from thetascope.model.scans.haarz_threshold import BIN_COUNT, find_threshold, score_histogram
from thetascope.model.scans.pieces import Pieces, PiledRegion

BACKGROUND_SITES = 100_000
SCORED_SITE = np.dtype([("start", "i8"), ("reference", "u1"), ("score", "f4"), ("counts", "i4", 4)])

logger = logging.getLogger(__name__)


def scan(pieces: Pieces) -> Iterator[Finding]:
    backgrounds = {sample: learn_background(pieces, sample) for sample in pieces.samples}
    histograms = {sample: np.zeros(BIN_COUNT, np.int64) for sample in pieces.samples}
    # The cut is known only at the end, and a genome has too many positive scores to hold them in memory.
    with tempfile.TemporaryFile() as spool:
        for region in pieces.with_progress():
            parts = pieces.load(region, NO_FLOORS, count_hits=True)
            scored = np.hstack([score_piece(pieces, piece, backgrounds) for piece in parts])
            np.save(spool, scored)
            for sample, sites in zip(pieces.samples, scored, strict=True):
                histograms[sample] += score_histogram(sites["score"])
        cuts = {sample: choose_cut(sample, histogram) for sample, histogram in histograms.items()}
        spool.seek(0)
        for region in pieces.regions:
            yield from findings_above(cuts, region.contig, np.load(spool))


def learn_background(pieces: Pieces, sample: str) -> Background:
    background = Background()
    for region in random.Random(0).sample(pieces.regions, len(pieces.regions)):
        if background.site_count >= BACKGROUND_SITES:
            break
        for piece in pieces.load(region, NO_FLOORS, [sample], count_hits=True):
            _, bases, rates = characterize(pieces, piece, sample)
            background.learn(bases, rates)
    return background


def characterize(pieces: Pieces, piece: PiledRegion, sample: str) -> tuple[Array, Characteristics, Array]:
    """The sites with a mismatch, their bases and their mismatch rates."""
    pileup = piece.pileups[sample]
    sites = np.flatnonzero(pileup.mismatch_counts)
    bases = pileup.bases_at(sites)
    reads = pileup.batch.reads
    rows = bases["row"].astype(np.int64)
    length = reads["length"][rows]
    cycle = np.where(reads["flag"][rows] & REVERSE, length - bases["offset"], bases["offset"] + 1)
    characteristics = Characteristics(
        column=bases["column"],
        mismatch=bases["base"] != piece.reference[sites][bases["column"]],
        quality=bases["quality"],
        position=cycle / length,
        errors=errors_of_whole_reads(pileup, pieces.reference.fetch)[rows],
        hits=reads["hit_count"][rows],
    )
    return sites, characteristics, pileup.mismatch_counts[sites] / pileup.base_depth[sites]


def errors_of_whole_reads(pileup: Pileup, fetch: Fetch) -> Array:
    """By row. The reads reach beyond the pileup's window, and their errors there count too."""
    reads = pileup.batch.reads
    start = int(reads["start"].min(initial=pileup.window.start))
    end = int(reads["end"].max(initial=start))
    window = read_window(fetch, pileup.window.contig, start, end)
    return Pileup(pileup.batch, window, pileup.rows).errors_by_read()


def score_piece(pieces: Pieces, piece: PiledRegion, backgrounds: dict[str, Background]) -> Array:
    """By sample, the sites at which any sample scores above 0. A site without a mismatch scores NaN."""
    scores = np.full((len(backgrounds), len(piece.reference)), np.nan)
    for row, (sample, background) in zip(scores, backgrounds.items(), strict=True):
        sites, bases, rates = characterize(pieces, piece, sample)
        row[sites] = background.scores(bases, rates)
    sites = np.flatnonzero((scores > 0).any(axis=0))
    scored = np.empty((len(backgrounds), len(sites)), SCORED_SITE)
    scored["start"] = piece.region.start + sites
    scored["reference"] = piece.reference[sites]
    scored["score"] = scores[:, sites]
    scored["counts"] = [pileup.base_counts[sites] for pileup in piece.pileups.values()]
    return scored


def choose_cut(sample: str, histogram: Array) -> float:
    threshold = find_threshold(histogram)
    if threshold.at_minimum:
        logger.info("The %s's threshold is %.2f, the first minimum of its scores' density.", sample, threshold.score)
    else:
        logger.warning(
            "The %s's %d positive scores show no minimum, so its threshold is their 95%% quantile, %.2f. "
            "The calls may be unreliable; a larger region or more depth helps.",
            *(sample, histogram.sum(), threshold.score),
        )
    return threshold.score


def findings_above(cuts: dict[str, float], contig: str, scored: Array) -> Iterator[Finding]:
    """The paper calls sites. The allele is the commonest mismatch of the first sample that calls it."""
    called = scored["score"] > np.array(list(cuts.values()))[:, None]
    for column in np.flatnonzero(called.any(axis=0)):
        sites = scored[:, column]
        is_called = called[:, column]
        lead = sites[is_called.argmax()]
        base = int(np.where(np.arange(4) == lead["reference"], -1, lead["counts"]).argmax())
        samples = {}
        for sample, site, calls in zip(cuts, sites, is_called, strict=True):
            counts = site["counts"].tolist()
            score = None if np.isnan(site["score"]) else float(site["score"])
            copies = int(calls and counts[base] > 0)
            samples[sample] = SampleFinding(sum(counts), counts[lead["reference"]], counts[base], copies, score=score)
        start = int(lead["start"])
        yield Finding(Allele(contig, start, start + 1, LETTERS[base]), float(lead["score"]), samples)
