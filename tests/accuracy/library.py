"""Aligned reads of a patient, with the errors of PCR, of a sequencer and of an aligner.

`sample_data.sequencing` writes FASTQ for BWA, and draws base by base. These reads keep the place of each base, so
that `tests.synthetic` can align them, and only the errors are drawn, so that a pair takes seconds.
"""

import math
import random
import re
from bisect import bisect
from itertools import accumulate
from typing import NamedTuple

from tests.synthetic import aligned_read, as_mates, other_base, with_edits
from thetascope.model.candidates.allele import COMPLEMENT
from thetascope.sample_data.genome import CELL_FRACTIONS, TRANSITION
from thetascope.sample_data.sequencing import PCR_ERROR_RATE, READ_LENGTH, REPEAT

QUALITY_PATTERNS = 500
# Of the fragments. It spares the search for repeats in the others.
HIGHEST_STUTTER_RATE = 0.2

# After these bases, in the direction of sequencing, a T is read as G, whatever its quality.
MOTIF = re.compile("(?<=GGC)T")
MOTIF_RATE = 0.04

# In the first 1,000 of every 15,000 bases, a share of the fragments has a low MAPQ. It is misplaced as often as that
# says, and then comes from a paralog that the reference lacks.
AMBIGUOUS_LENGTH = 1_000
AMBIGUOUS_SPACING = 15_000
AMBIGUOUS_SHARE = 0.4
LOW_MAPQS = (3, 6, 10, 20)
PARALOG_SPACING = 97

PAIRED = 1
REVERSE = 16
MATE_REVERSE = 32
FIRST = 64
SECOND = 128


class QualityPattern(NamedTuple):
    text: str
    hazards: list[float]
    """By cycle, the errors that are expected up to its end."""


def quality_pattern(rng):
    """Qualities worsen along the read, and state the sequencer's random errors truly."""
    qualities = []
    for cycle in range(READ_LENGTH):
        wear = 1 + 3 * (cycle / READ_LENGTH) ** 2
        qualities += rng.choices([11, 25, 32, 37], [wear, 3 * wear, 10 * wear, 100])
    hazards = accumulate(-math.log1p(-(10 ** (-quality / 10))) for quality in qualities)
    return QualityPattern("".join(chr(33 + quality) for quality in qualities), list(hazards))


def haplotypes(patient, purity):
    """(edits, share of the sample) of each copy in the healthy cells and in each subclone."""
    cells = [(1 - purity, patient.germline)]
    for fraction, smaller in zip(CELL_FRACTIONS, (*CELL_FRACTIONS[1:], 0), strict=True):
        carried = [variant for variant in patient.somatic if variant.cell_fraction >= fraction]
        cells.append((purity * (fraction - smaller), patient.germline + carried))
    for share, variants in cells:
        if share > 0:
            for copy in range(2):
                yield [variant.edit for variant in variants if copy in variant.copies], share / 2


def reverse_complement(bases):
    return bases.translate(COMPLEMENT)[::-1]


def with_base(bases, site, base):
    return bases[:site] + base + bases[site + 1 :]


class Library:
    def __init__(self, patient, insert_size, seed):
        self.patient = patient
        self.insert_size = insert_size
        self.rng = random.Random(seed)
        self.patterns = [quality_pattern(self.rng) for _ in range(QUALITY_PATTERNS)]
        paralog = list(patient.genome)
        paralog[::PARALOG_SPACING] = map(other_base, paralog[::PARALOG_SPACING])
        self.paralog = "".join(paralog)

    def reads(self, depth, purity):
        reads = []
        for edits, share in haplotypes(self.patient, purity):
            bases, places = with_edits(self.patient.genome, edits)
            haplotype = "".join(bases)
            for _ in range(round(depth * share * len(haplotype) / (2 * READ_LENGTH))):
                # The spare bases are for stutter to take.
                size = max(READ_LENGTH + 10, round(self.rng.gauss(self.insert_size, self.insert_size / 5)))
                start = self.rng.randrange(len(haplotype) - size)
                reads += self.pair(f"f{len(reads)}", haplotype[start : start + size], places[start : start + size])
        return reads

    def pair(self, name, bases, places):
        mapq = self.mapping_quality(places[0])
        if self.rng.random() < 10 ** (-mapq / 10) and places[0] is not None:
            bases = self.paralog[places[0] : places[0] + len(bases)]
            places = list(range(places[0], places[0] + len(bases)))
        bases, places = self.with_stutter(bases, places)
        bases = self.with_pcr_errors(bases)

        left_flag, right_flag = self.rng.choice([(FIRST, SECOND), (SECOND, FIRST)])
        forward, qualities = self.sequenced(bases[:READ_LENGTH])
        left = aligned_read(name, forward, places[:READ_LENGTH], PAIRED | MATE_REVERSE | left_flag, mapq)
        left.qualities = qualities
        backward, qualities = self.sequenced(reverse_complement(bases[-READ_LENGTH:]))
        right_bases = reverse_complement(backward)
        right = aligned_read(name, right_bases, places[-READ_LENGTH:], PAIRED | REVERSE | right_flag, mapq)
        right.qualities = qualities[::-1]
        return as_mates(left, right)

    def mapping_quality(self, place):
        is_ambiguous = place is not None and place % AMBIGUOUS_SPACING < AMBIGUOUS_LENGTH
        if is_ambiguous and self.rng.random() < AMBIGUOUS_SHARE:
            return self.rng.choice(LOW_MAPQS)
        return 60

    def with_stutter(self, bases, places):
        """A repeat loses or gains a unit: in 0.9% of the fragments at 7 copies, and in 9% at 14."""
        draw = self.rng.random()
        if draw >= HIGHEST_STUTTER_RATE:
            return bases, places
        for repeat in REPEAT.finditer(bases):
            unit = repeat[1] or repeat[2]
            copies = len(repeat[0]) // len(unit)
            rate = 0.009 * 1.38 ** (copies - 7)
            if draw < rate:
                start = repeat.start()
                if self.rng.random() < 0.8:
                    end = start + len(unit)
                    return bases[:start] + bases[end:], places[:start] + places[end:]
                return bases[:start] + unit + bases[start:], places[:start] + [None] * len(unit) + places[start:]
            draw -= rate
        return bases, places

    def with_pcr_errors(self, bases):
        """They are in the fragment, so mates that overlap both show them."""
        site = int(self.rng.expovariate(PCR_ERROR_RATE))
        while site < len(bases):
            bases = with_base(bases, site, TRANSITION[bases[site]])
            site += 1 + int(self.rng.expovariate(PCR_ERROR_RATE))
        return bases

    def sequenced(self, template):
        """The bases and qualities of one read, in the direction of sequencing."""
        bases = template
        for motif in MOTIF.finditer(template):
            if self.rng.random() < MOTIF_RATE:
                bases = with_base(bases, motif.start(), "G")
        pattern = self.rng.choice(self.patterns)
        hazard = self.rng.expovariate(1)
        while hazard < pattern.hazards[-1]:
            cycle = bisect(pattern.hazards, hazard)
            bases = with_base(bases, cycle, other_base(bases[cycle], self.rng.randint(1, 3)))
            hazard = pattern.hazards[cycle] + self.rng.expovariate(1)
        return bases, pattern.text
