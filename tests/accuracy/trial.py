"""A simulated patient, called with discovery and the defaults, and the calls matched with the truth.

The matching is that of docs/accuracy.md. It does not use `thetascope evaluate`, which is part of what is tested.
"""

from typing import NamedTuple

import pandas as pd

import thetascope as ts
from tests.accuracy.library import Library
from tests.accuracy.patient import make_patient
from tests.synthetic import write_bam, write_reference
from thetascope.sample_data.sequencing import READ_LENGTH

LONG_INDEL = 30
POSITION_TOLERANCE = 50
LENGTH_TOLERANCE = 0.2


class Design(NamedTuple):
    scale: float
    """Of the genome and its variants."""
    purity: float
    tumor_depth: int
    normal_depth: int
    insert_size: int

    @property
    def fragment_depth(self):
        """The tumor's fragments at a base. Where mates overlap, two reads are one fragment."""
        return self.tumor_depth * min(1, self.insert_size / (2 * READ_LENGTH))


DESIGNS = {
    # The mates of two fragments in three overlap.
    "genome": Design(scale=1.0, purity=0.75, tumor_depth=50, normal_depth=30, insert_size=230),
    # Little tumor in degraded DNA. Mates overlap for most of their length, and two fragments with the same PCR error
    # are about as common as a variant on two fragments.
    "degraded": Design(scale=0.25, purity=0.3, tumor_depth=180, normal_depth=40, insert_size=150),
}


class Trial(NamedTuple):
    design: Design
    run: ts.Run
    null_run: ts.Run
    """Of a "tumor" of healthy cells alone, with the same errors."""
    truth: pd.DataFrame
    """A row per somatic variant. `call` is the label of the call that finds it, if there is one."""
    germline: pd.DataFrame
    """The same of the germline variants."""


def run_trial(folder, design, seed):
    patient = make_patient(seed, design.scale)
    reference = write_reference(folder / "ref.fa", patient.genome)

    def sample(name, depth, purity):
        reads = Library(patient, design.insert_size, f"{seed} {name}").reads(depth, purity)
        return write_bam(folder / f"{name}.bam", patient.genome, reads)

    normal = sample("normal", design.normal_depth, 0)
    shared = {"reference": reference, "normal": normal, "purity": design.purity, "threads": 1}
    run = ts.call(tumor=sample("tumor", design.tumor_depth, design.purity), out=folder / "run", **shared)
    null_run = ts.call(tumor=sample("null", design.tumor_depth, 0), out=folder / "null_run", **shared)
    truth = matched(patient.somatic, run.calls, run.calls.prob_somatic_tumor)
    truth["theta_c"] = [variant.cell_fraction / 2 for variant in patient.somatic]
    germline = matched(patient.germline, run.calls, run.calls.prob_germline_het + run.calls.prob_germline_hom)
    return Trial(design, run, null_run, truth, germline)


def matched(variants, calls, probabilities):
    """Each variant is found by its most probable call. A second call of it is false."""
    ranked = list(calls.loc[probabilities.sort_values(ascending=False).index, ["pos", "ref", "alt"]].itertuples())
    rows = []
    for variant in variants:
        labels = (call.Index for call in ranked if is_match(variant.edit, call))
        rows.append({"kind": kind_of(variant.edit), "call": next(labels, None)})
    return pd.DataFrame(rows).astype({"call": "Int64"})


def kind_of(edit):
    start, end, inserted = edit
    length = abs(len(inserted) - (end - start))
    if length == 0:
        return "snv"
    return "short indel" if length < LONG_INDEL else "long indel"


def is_match(edit, call):
    start, end, inserted = edit
    if abs(call.pos - start) > POSITION_TOLERANCE:
        return False
    growth = len(inserted) - (end - start)
    called_growth = len(call.alt) - len(call.ref)
    if growth == 0:
        return (call.pos, call.alt, called_growth) == (start + 1, inserted, 0)
    if abs(growth) <= LONG_INDEL:
        # VCF writes the base before an indel too.
        return (call.pos, call.alt[1:], called_growth) == (start, inserted, growth)
    return abs(called_growth - growth) <= LENGTH_TOLERANCE * abs(growth)
