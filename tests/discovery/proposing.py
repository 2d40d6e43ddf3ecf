"""Reads made one by one, and what `discover` proposes from them."""

from functools import cache
from itertools import count

from tests.noise.learning import batch_of, learn, window_of
from tests.synthetic import CONTIG, Read, other_base, random_bases, sequence
from thetascope.model.candidates.allele import Allele, normalize
from thetascope.model.discovery.discover import discover
from thetascope.model.reads.batch import FIRST_IN_PAIR, MATE_REVERSE, PAIRED, REVERSE, SECOND_IN_PAIR

AT = 3000
RUN_AT = 10_000
RUN_LENGTH = 16
GENOME = random_bases(RUN_AT - 1, 11) + "G" + "A" * RUN_LENGTH + "C" + random_bases(2000, 12)
READ_NUMBERS = count()


@cache
def clean_model():
    """Of reads of 100 bases, from fragments of 300 ± 30."""
    return learn(GENOME[:RUN_AT], sequence(GENOME[:RUN_AT], depth=10))


def fetch_from(genome):
    return lambda _, start, end: genome[max(start, 0) : end]


def allele(start, end, inserted="", genome=GENOME):
    return normalize(Allele(CONTIG, start, end, inserted), fetch_from(genome))


def discover_in(batches, sought_in, lowest_frequency=0.0, genome=GENOME, **options):
    models = dict.fromkeys(batches, clean_model())
    return discover(batches, models, window_of(genome), sought_in, lowest_frequency, fetch_from(genome), **options)


def proposed_by_batch(batch, lowest_frequency=0.0, genome=GENOME):
    found = discover_in({"sample": batch}, ["sample"], lowest_frequency, genome)
    return found.support.keys() - found.slips


def proposed(reads, lowest_frequency=0.0, genome=GENOME):
    return proposed_by_batch(batch_of(genome, reads), lowest_frequency, genome)


def copies(number, start, cigar, bases, **fields):
    return [Read(f"r{next(READ_NUMBERS)}", start, cigar, bases, **fields) for _ in range(number)]


def plain(number, at=AT):
    return copies(number, at - 50, "100M", GENOME[at - 50 : at + 50])


def changed(start, end):
    return "".join(map(other_base, GENOME[start:end]))


def substituted(number, start=AT, end=AT + 1, **fields):
    bases = GENOME[AT - 50 : start] + changed(start, end) + GENOME[end : AT + 50]
    return copies(number, AT - 50, "100M", bases, **fields)


def deleted(number, length, at=AT):
    bases = GENOME[at - 50 : at] + GENOME[at + length : at + length + 50]
    return copies(number, at - 50, f"50M{length}D50M", bases)


def clipped(number, tail, at=AT, **fields):
    """Reads that follow the genome up to `at`, and go on with `tail`."""
    return copies(number, at - 60, f"60M{len(tail)}S", GENOME[at - 60 : at] + tail, **fields)


def paired(forward, reverse):
    """Make mates of two reads."""
    reverse.name = forward.name
    forward.flag = PAIRED | FIRST_IN_PAIR | MATE_REVERSE
    reverse.flag = PAIRED | SECOND_IN_PAIR | REVERSE
    forward.mate_start = reverse.start
    reverse.mate_start = forward.start
    return [forward, reverse]


def pairs_across(number, leaves_at, rejoins_at, mapq=60):
    """Fragments of 300 bases across a junction, which lies among the 100 that neither read covers."""
    reads = []
    for shift in range(number):
        before = 50 + 5 * (2 * shift - number + 1)
        starts = (leaves_at - before - 100, rejoins_at + 100 - before)
        mates = [copies(1, start, "100M", GENOME[start : start + 100], mapq=mapq)[0] for start in starts]
        reads += paired(*mates)
    return reads
