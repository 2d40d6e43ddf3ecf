"""Made-up reads through the evidence stage alone, with a library and error rates that are stated, not learned."""

from dataclasses import asdict, replace

import numpy as np

from tests.inspection.reads import batch_of
from tests.synthetic import Read, other_base, random_bases
from thetascope.model.candidates.allele import Allele, normalize
from thetascope.model.candidates.context import context_of
from thetascope.model.evidence.locus import EvidenceCollector
from thetascope.model.noise.sample_model import SampleModel
from thetascope.model.noise.stutter import StutterModel
from thetascope.model.noise.substitutions import SubstitutionModel
from thetascope.model.reads.batch import MATE_REVERSE, PAIRED, REVERSE
from thetascope.model.reads.loading import SampleReads
from thetascope.model.reads.profile import LibraryProfile
from thetascope.model.settings import PRESETS

GENOME = random_bases(2400, 7)
AT = 700
SNV = (AT, AT + 1, other_base(GENOME[AT]))
STUTTER = 0.05

# As `tests.synthetic.sequence` makes and aligns its reads.
PAIRS = LibraryProfile(
    reads_seen=100_000,
    read_length=100,
    paired_share=1.0,
    longest_insertion=20,
    longest_deletion=20,
    longest_clip=75,
    libraries=["library"],
    insert_mean=[300.0],
    insert_sd=[30.0],
    insert_histogram=[[0] * 30 + [1]],
)
SINGLES = replace(PAIRS, paired_share=0.0, insert_mean=[0.0], insert_sd=[0.0], insert_histogram=[[]])


def error_model(contexts=(), shares=None):
    """Qualities are taken at their word. `shares` maps changes such as "GT" to their share of the errors."""
    by_change = np.full((2, 2, 4, 4), 1 / 3)
    for (true, seen), share in (shares or {}).items():
        by_change[:, :, "ACGT".index(true), "ACGT".index(seen)] = share
    by_quality = np.minimum(0.75, 10 ** (-np.arange(64) / 10))
    return SubstitutionModel(by_quality.tolist(), by_change.tolist(), np.full((4, 4), 1e-4).tolist(), list(contexts))


def stutter_model(rate):
    return StutterModel(np.full((3, 31, 2), rate).tolist(), np.zeros((3, 31, 2)).tolist())


def fetch_from(genome):
    return lambda _, start, end: genome[max(0, start) : max(0, end)]


def context(edit, genome=GENOME):
    """An edit is (start, end, inserted)."""
    return context_of(normalize(Allele("c", *edit), fetch_from(genome)), fetch_from(genome))


def linked_batch(reads):
    reads = sorted(reads, key=lambda read: read.start)
    batch = batch_of([asdict(read) for read in reads])
    first_rows = {}
    for row, read in enumerate(reads):
        mate = first_rows.setdefault(read.name, row)
        if mate != row:
            batch.reads["mate"][[row, mate]] = mate, row
    qualities = np.repeat([read.quality for read in reads], [len(read.bases) for read in reads])
    return batch._replace(qualities=qualities.astype(np.uint8), longest_span=1000)


def evidence_of(reads, edit, rivals=(), genome=GENOME, profile=PAIRS, errors=None, preset=PRESETS["exome"]):
    model = SampleModel(profile, errors or error_model(), stutter_model(STUTTER))
    collector = EvidenceCollector({"sample": model}, preset, fetch_from(genome))
    contexts = [context(rival, genome) for rival in rivals]
    locus = collector.collect(context(edit, genome), contexts, {"sample": SampleReads(linked_batch(reads))})
    return locus.samples["sample"]


def fragments_of(reads, edit, **options):
    return evidence_of(reads, edit, **options).fragments


def likeliest_frequency(log_ratios, sampling_probability=1.0):
    frequencies = np.linspace(0, 1, 1001)
    seen = frequencies * sampling_probability
    shares = (seen / (seen + 1 - frequencies))[:, None]
    return frequencies[np.log(shares * np.exp(log_ratios) + (1 - shares)).sum(axis=1).argmax()]


def frequency_of(reads, edit, **options):
    evidence = evidence_of(reads, edit, **options)
    return likeliest_frequency(evidence.fragments["log_ratio"], evidence.sampling_probability)


def edited(edits, genome=GENOME):
    for start, end, inserted in sorted(edits, reverse=True):
        genome = genome[:start] + inserted + genome[end:]
    return genome


def copies(count, edits=(), start=AT - 50, genome=GENOME, **fields):
    """Single reads of the edited genome that start before the edits, aligned without gaps."""
    bases = edited(edits, genome)[start : start + 100]
    return [Read(f"{edits} {start} {fields} {number}", start, "100M", bases, **fields) for number in range(count)]


def pair(left, right, edits=(), name="pair", **fields):
    """A forward read that starts at `left`, and its reverse mate that starts at `right`."""
    (forward,) = copies(1, edits, left, flag=PAIRED | MATE_REVERSE, mate_start=right, **fields)
    (reverse,) = copies(1, edits, right, flag=PAIRED | REVERSE, mate_start=left, **fields)
    return [replace(forward, name=name), replace(reverse, name=name)]
