"""The table of a run: one row per allele, in the order of calls.bcf.

Unscored rows, and the columns of a sample that was not given, hold NaN, 0 or an empty string.
"""

import pyarrow as pa

from thetascope.model.settings import SAMPLES
from thetascope.model.vocabulary import ARTIFACT_CAUSES, EVENTS

CURVE_WIDTH = 50
COUNTS = ("depth", "ref", "alt", "ref_forward", "ref_reverse", "alt_forward", "alt_reverse", "sampled_out")

ALLELE_FIELDS = [
    ("contig", pa.string()),
    ("pos", pa.int64()),
    ("end", pa.int64()),
    ("id", pa.string()),  # joined by ";"
    ("ref", pa.string()),
    ("alt", pa.string()),
    ("type", pa.string()),  # one of VARIANT_TYPES, or OTHER when unscored
    ("length", pa.int64()),
    ("gene", pa.string()),  # joined by ","
    ("sources", pa.string()),  # joined by ","
    ("unscored", pa.string()),  # the FILTER that says why there are no posteriors
    ("repeat_unit", pa.string()),
    ("repeat_copies", pa.int32()),
    ("population_af", pa.float32()),
]

# Fragments. Depth includes the undecided; overlapping mates count on both strands.
COUNT_FIELDS = [(f"{sample}_{count}", pa.int32()) for sample in SAMPLES for count in COUNTS]

POSTERIOR_FIELDS = [
    *((f"prob_{event}", pa.float64()) for event in EVENTS),
    *((f"theta_{cells}{bound}", pa.float32()) for cells in "ch" for bound in ("", "_low", "_high")),
    ("loh", pa.bool_()),
    ("artifact_cause", pa.string()),  # the most probable cause, where the artifact event holds 1% or more
    ("untested", pa.string()),  # the causes that this locus cannot show, joined by ","
]

# What a new purity or prior, or a second look at the reads, needs. These stay out of `Run.calls`.
INTERNAL_FIELDS = [
    ("opinions", pa.string()),  # JSON: [[source, filter, score], ...]
    ("locus", pa.string()),  # JSON: the allele, its rivals and the share of reads that was loaded
    ("variant_class", pa.int8()),
    ("class_share", pa.float32()),
    *((f"{sample}_curve", pa.list_(pa.float32(), CURVE_WIDTH)) for sample in SAMPLES),
    ("artifact_evidence", pa.list_(pa.float32(), len(ARTIFACT_CAUSES))),
]

PUBLIC_COLUMNS = [name for name, _ in ALLELE_FIELDS + POSTERIOR_FIELDS + COUNT_FIELDS]
SCHEMA = pa.schema(ALLELE_FIELDS + POSTERIOR_FIELDS + COUNT_FIELDS + INTERNAL_FIELDS)
