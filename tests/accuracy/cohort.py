"""Patients of one assay, whose libraries share artifacts that nothing in a single sample gives away.

An artifact is in the molecule, so it shows on both strands, in both mates and at good qualities.
"""

import random
from typing import NamedTuple

from tests.accuracy.library import Library
from tests.accuracy.patient import Patient
from tests.synthetic import CONTIG, other_base, random_bases, with_edits, write_bam, write_reference
from thetascope.model.candidates.vcf import COLUMNS
from thetascope.sample_data.sequencing import READ_LENGTH

# The library's reads are ambiguous in the first 1,000 bases.
FIRST_SITE = 1_100
MARGIN = 300
INSERT_SIZE = 220
INDEL_SHARE = 0.35
LONGEST_INDEL = 4
# How many of the sites are of each kind.
KINDS = {"artifact": 0.5, "somatic": 0.25, "somatic on artifact": 0.1, "inherited": 0.15}
CARRIER_SHARE = 0.4


class Assay(NamedTuple):
    sites: int
    spacing: int
    tumor_depth: int
    normal_depth: int
    artifact_rates: tuple[float, float]
    """Sites lie log-uniformly between the two."""
    library_spread: float
    """The standard deviation of the natural log of a site's rate between libraries."""
    somatic_frequencies: tuple[float, float]
    preset: str
    seed: int


class Cohort:
    """Sites are edits, (start, end, inserted), as far left as they can be written."""

    def __init__(self, assay, folder):
        self.assay = assay
        self.folder = folder
        rng = random.Random(assay.seed)
        self.genome = random_bases(FIRST_SITE + assay.sites * assay.spacing + MARGIN, assay.seed)
        self.reference = write_reference(folder / "ref.fa", self.genome)
        self.artifacts = {}
        self.somatic = {}
        self.inherited = []
        kinds = [kind for kind, share in KINDS.items() for _ in range(round(share * assay.sites))]
        for number, kind in enumerate(rng.sample(kinds, assay.sites)):
            edit = self._edit_near(FIRST_SITE + number * assay.spacing, rng)
            if "artifact" in kind:
                self.artifacts[edit] = log_uniform(assay.artifact_rates, rng)
            if "somatic" in kind:
                self.somatic[edit] = log_uniform(assay.somatic_frequencies, rng)
            if kind == "inherited":
                self.inherited.append(edit)

    def _edit_near(self, start, rng):
        if rng.random() >= INDEL_SHARE:
            return start, start + 1, other_base(self.genome[start], rng.randint(1, 3))
        length = rng.randint(1, LONGEST_INDEL)
        if rng.random() < 0.5:
            return start, start, random_bases(length - 1, rng.random()) + other_base(self.genome[start - 1])
        while self.genome[start - 1] == self.genome[start + length - 1]:
            start += 1
        return start, start + length, ""

    def spelled(self, edit):
        """(POS, REF, ALT)"""
        start, end, inserted = edit
        if end - start == len(inserted):
            return start + 1, self.genome[start:end], inserted
        return start, self.genome[start - 1 : end], self.genome[start - 1] + inserted

    def population(self):
        path = self.folder / "population.vcf"
        spellings = map(self.spelled, self.inherited)
        records = (f"{CONTIG}\t{pos}\t.\t{ref}\t{alt}\t.\t.\tAF={CARRIER_SHARE / 2}\n" for pos, ref, alt in spellings)
        path.write_text("".join(["##fileformat=VCFv4.2\n", "\t".join(COLUMNS) + "\n", *records]))
        return path

    def normal(self, patient):
        return self._sample(patient, "normal", self.assay.normal_depth, {})

    def tumor(self, patient):
        return self._sample(patient, "tumor", self.assay.tumor_depth, self.somatic)

    def _sample(self, patient, role, depth, somatic):
        path = self.folder / f"{patient}_{role}.bam"
        if path.with_suffix(".bam.bai").exists():
            return path
        heredity = random.Random(f"{self.assay.seed} {patient}")
        shares = {edit: 0.5 for edit in self.inherited if heredity.random() < CARRIER_SHARE}
        library = Library(Patient(self.genome, [], []), INSERT_SIZE, f"{self.assay.seed} {patient} {role}")
        for edit, rate in self.artifacts.items():
            shares[edit] = rate * library.rng.lognormvariate(0, self.assay.library_spread)
        for edit, frequency in somatic.items():
            shares[edit] = frequency + (1 - frequency) * shares.get(edit, 0)
        reads = []
        for number in range(depth * (len(self.genome) - FIRST_SITE) // (2 * READ_LENGTH)):
            reads += library.pair(f"f{number}", *self._fragment(shares, library.rng))
        return write_bam(path, self.genome, reads)

    def _fragment(self, shares, rng):
        """Its bases and their places. It has each edit with the chance in `shares`."""
        size = max(READ_LENGTH + 30, round(rng.gauss(INSERT_SIZE, INSERT_SIZE / 5)))
        first = rng.randrange(FIRST_SITE - INSERT_SIZE // 2, len(self.genome) - size)
        inside = (edit for edit in shares if first < edit[0] and edit[1] < first + size)
        drawn = (edit for edit in inside if rng.random() < shares[edit])
        edits = [(start - first, end - first, inserted) for start, end, inserted in drawn]
        bases, places = with_edits(self.genome[first : first + size], edits)
        return "".join(bases), [None if place is None else first + place for place in places]


def log_uniform(bounds, rng):
    low, high = bounds
    return low * (high / low) ** rng.random()
