"""Made-up reads as a batch, and the model that is learned from them, without a whole run."""

import random
import re
import tempfile
from dataclasses import replace
from pathlib import Path

from tests.synthetic import CONTIG, write_bam, write_reference
from thetascope.model.inputs.reference import Reference
from thetascope.model.noise.sample_model import SampleModel, tally_sample
from thetascope.model.reads.alignments import AlignmentFile
from thetascope.model.reads.batch import REVERSE, encode
from thetascope.model.reads.pileup import Window

COMPLEMENT = str.maketrans("ACGT", "TGCA")


def batch_of(genome, reads):
    with tempfile.TemporaryDirectory() as folder:
        reference = Reference(str(write_reference(Path(folder, "ref.fa"), genome)))
        with AlignmentFile(write_bam(Path(folder, "reads.bam"), genome, reads), reference) as file:
            return file.load(CONTIG, [(0, len(genome))])


def window_of(genome):
    return Window(CONTIG, 0, encode(genome))


def tally(genome, reads):
    return tally_sample(batch_of(genome, reads), window_of(genome), 1)


def learn(genome, reads):
    return SampleModel.estimate(tally(genome, reads), ["library"])


def misread(reads, pattern, wrong_base, rate, seed=0):
    """Where `pattern` matches a base of a read as it was sequenced, `wrong_base` is read at this rate."""
    rng = random.Random(seed)

    def turned(bases, read):
        return bases.translate(COMPLEMENT)[::-1] if read.flag & REVERSE else bases

    def sometimes_wrong(match):
        return wrong_base if rng.random() < rate else match[0]

    return [
        replace(read, bases=turned(re.sub(pattern, sometimes_wrong, turned(read.bases, read)), read)) for read in reads
    ]
