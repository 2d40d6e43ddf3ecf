"""Each fragment's evidence, in words and plain units."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.evidence.fragments import FAR_FROM_ENDS
from thetascope.model.inspection.places import insert_sizes_of, pair_places
from thetascope.model.reads.batch import USABLE

if TYPE_CHECKING:
    import pandas as pd

    from thetascope.model.evidence.locus import Locus, SampleEvidence

SUPPORTS = ("undecided", "ref", "alt", "rival")
STRANDS = ("unknown", "forward", "reverse", "both")
ORIENTATIONS = ("unknown", "F1R2", "F2R1")
SUSPICIONS = {"folded": "fold_back", "divergent": "other_copy"}
"""The marks of a fragment that may be wrong as a whole, each with its artifact cause. No fragment has both."""


def suspicions_of(fragments: Array) -> list[str]:
    """Each fragment's mark, or an empty string."""
    return np.select([fragments[mark] for mark in SUSPICIONS], list(SUSPICIONS), "").tolist()


def reads_of(fragments: Array) -> Array:
    rows = np.concatenate([fragments["first"], fragments["second"]]).astype(np.int64)
    return rows[rows >= 0]


def unmarked_copies(evidence: "SampleEvidence") -> Array:
    """[read]: whether it was left out as a copy of a weighed fragment.

    The evidence keeps only their number, so they are known again by the aligned ends of their pair. That misses a copy
    that is clipped otherwise than its fragment.
    """
    reads = evidence.batch.reads
    fragments = evidence.fragments
    starts = np.minimum(reads["start"], reads["mate_start"]).astype(np.int64)
    ends = (starts << 32) + np.abs(reads["template_length"])
    is_copy = np.isin(ends, ends[fragments["first"][fragments["copies"] > 0]]) & (reads["excluded"] == USABLE)
    weighed = reads_of(fragments)
    mates = reads["mate"][weighed]
    is_copy[weighed] = False
    is_copy[mates[mates >= 0]] = False
    return is_copy


def fragment_names(evidence: "SampleEvidence", fragments: Array) -> list[str]:
    reads = evidence.batch.reads[fragments["first"]]
    names = evidence.batch.names.tobytes()
    spans = zip(reads["name_offset"].tolist(), reads["name_length"].tolist(), strict=True)
    return [names[offset : offset + length].decode(errors="replace") for offset, length in spans]


def fragment_columns(locus: "Locus", sample: str) -> dict[str, Any]:
    evidence = locus.samples[sample]
    fragments = evidence.fragments
    ref_sizes, alt_sizes = insert_sizes_of(locus, evidence.batch, fragments)
    return {
        "sample": sample,
        "fragment": np.arange(len(fragments)),
        "name": fragment_names(evidence, fragments),
        "support": np.take(SUPPORTS, fragments["support"]),
        "log10_ref": fragments["log_ref"].astype(float) / math.log(10),
        "log10_alt": fragments["log_alt"].astype(float) / math.log(10),
        "log10_ratio": fragments["log_ratio"].astype(float) / math.log(10),
        "mapq": fragments["mapq"].astype(int),
        "strand": np.take(STRANDS, fragments["strand"]),
        "orientation": np.take(ORIENTATIONS, fragments["orientation"]),
        "end_distance": np.where(fragments["end_distance"] < FAR_FROM_ENDS, fragments["end_distance"], np.nan),
        "clipped": fragments["clipped"].astype(bool),
        "ref_insert_size": np.where(ref_sizes != 0, ref_sizes, np.nan),
        "alt_insert_size": np.where(alt_sizes != 0, alt_sizes, np.nan),
        "suspicion": suspicions_of(fragments),
        "copies": fragments["copies"].astype(int),
        "aligned_at": pair_places(locus, evidence.batch, fragments),
    }


def fragment_table(locus: "Locus") -> "pd.DataFrame":
    """One row per fragment that entered the likelihood. `log10_ratio` is variant over reference, after MAPQ and τ."""
    import pandas as pd

    tables = [pd.DataFrame(fragment_columns(locus, sample)) for sample in locus.samples]
    return pd.concat(tables, ignore_index=True)
