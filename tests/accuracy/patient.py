"""A made-up genome with tandem repeats, and a patient's germline and somatic variants in it."""

import random
from typing import NamedTuple

from tests.synthetic import other_base, random_bases
from thetascope.sample_data.genome import CELL_FRACTIONS, CLONE_WEIGHTS

SOMATIC_COUNTS = {"snv": 450, "short": 120, "repeat": 30, "long": 120}
GERMLINE_COUNTS = {"snv": 180, "short": 20, "repeat": 20, "long": 5}
UNCHANGED_REPEATS = 150
REPEAT_UNITS = ("A", "T", "A", "T", "CA", "GT", "CAG")
MARGIN = 1_000


class Variant(NamedTuple):
    edit: tuple[int, int, str]
    """(start, end, inserted), from 0 and as far left as it can be written."""
    copies: tuple[int, ...]
    """Which of the two copies of the chromosome carry it."""
    cell_fraction: float | None
    """The share of cancer cells with a somatic variant; None for a germline one. Subclones are nested."""


class Patient(NamedTuple):
    genome: str
    germline: list[Variant]
    somatic: list[Variant]


def make_patient(seed, scale):
    """The genome is built from left to right: random bases, the site of a variant or a repeat, and so on.

    At a scale of 1 it has the counts above, and about 280 kb.
    """
    rng = random.Random(seed)
    sites = [("somatic", kind) for kind, count in SOMATIC_COUNTS.items() for _ in range(count)]
    sites += [("germline", kind) for kind, count in GERMLINE_COUNTS.items() for _ in range(count)]
    sites += [("unchanged", "repeat")] * UNCHANGED_REPEATS
    sites = rng.sample(sites, round(scale * len(sites)))

    genome = random_bases(MARGIN, rng.random())
    germline = []
    somatic = []
    for origin, kind in sites:
        bases, replaced, inserted = random_site(kind, rng)
        genome += random_bases(rng.randint(40, 440), rng.random())
        # An indel can move left only if the base before it equals its own last base.
        genome += other_base((inserted or bases[:replaced])[-1], rng.randint(1, 3))
        edit = (len(genome), len(genome) + replaced, inserted)
        genome += bases
        if origin == "somatic":
            (cell_fraction,) = rng.choices(CELL_FRACTIONS, CLONE_WEIGHTS)
            somatic.append(Variant(edit, (rng.randrange(2),), cell_fraction))
        elif origin == "germline":
            germline.append(Variant(edit, rng.choice([(0,), (1,), (0, 1)]), None))
    return Patient(genome + random_bases(MARGIN, rng.random()), germline, somatic)


def random_site(kind, rng):
    """(the reference's bases, how many of the first are replaced, what replaces them)"""
    if kind == "snv":
        base = rng.choice("ACGT")
        # Two steps make a transition, which is also what a PCR error makes.
        return base, 1, other_base(base, rng.choice([1, 2, 2, 3]))
    if kind == "repeat":
        unit = rng.choice(REPEAT_UNITS)
        repeat = unit * rng.randint(7, 14)
        return rng.choice([(repeat, len(unit), ""), (repeat, 0, unit)])
    shortest, longest = {"short": (1, 21), "long": (30, 251)}[kind]
    length = int(shortest * (longest / shortest) ** rng.random())
    bases = random_bases(length, rng.random())
    deletion = (bases, length, "")
    insertion = ("", 0, bases)
    duplication = (bases, 0, bases)
    return rng.choices([deletion, insertion, duplication], [55, 27, 18])[0]
