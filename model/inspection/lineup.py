"""Which fragments a picture of the reads shows."""

from typing import TYPE_CHECKING, Any

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.inspection.fragments import SUPPORTS, fragment_names, reads_of, suspicions_of, unmarked_copies
from thetascope.model.inspection.places import is_rearrangement, pair_places
from thetascope.model.reads.batch import NO_CONTIG, REVERSE, TURNED, UNMAPPED, USABLE

if TYPE_CHECKING:
    from thetascope.model.evidence.locus import Locus, SampleEvidence

GROUPS = (*SUPPORTS, "far_mate", "nearby", "excluded")
FAR_MATE, NEARBY, EXCLUDED = range(len(SUPPORTS), len(GROUPS))
NEARBY_PER_WEIGHED = 5
LINE = np.dtype([(name, "i8") for name in ("first", "second", "fragment", "group", "mapq", "strand")])
"""A fragment to draw. `fragment` is its row in the evidence, or -1 if it was not weighed."""


def weighed_lines(evidence: "SampleEvidence") -> Array:
    """With their mates, also where only one read was weighed."""
    fragments = evidence.fragments
    lines = np.zeros(len(fragments), LINE)
    for name in ("first", "second", "mapq", "strand"):
        lines[name] = fragments[name]
    mates = evidence.batch.reads["mate"][fragments["first"]]
    lone = (lines["second"] < 0) & ~np.isin(mates, reads_of(fragments))
    lines["second"][lone] = mates[lone]
    lines["fragment"] = np.arange(len(fragments))
    lines["group"] = fragments["support"]
    return lines


def other_lines(evidence: "SampleEvidence", weighed: Array) -> Array:
    """The aligned reads that were not weighed, joined with their mates."""
    reads = evidence.batch.reads
    free = (reads["flag"] & UNMAPPED) == 0
    free[reads_of(weighed)] = False
    mates = np.where((reads["mate"] >= 0) & free[reads["mate"]] & (reads["excluded"] == USABLE), reads["mate"], -1)
    rows = np.flatnonzero(free & ((mates < 0) | (mates > np.arange(len(reads)))))
    lines = np.zeros(len(rows), LINE)
    lines["first"] = rows
    lines["second"] = mates[rows]
    lines["fragment"] = -1
    is_left_out = (reads["excluded"] != USABLE) | unmarked_copies(evidence)
    has_far_mate = reads["far_mate_contig"] != NO_CONTIG
    lines["group"] = np.select([is_left_out[rows], has_far_mate[rows]], [EXCLUDED, FAR_MATE], NEARBY)
    lines["mapq"] = reads["mapq"][rows]
    return lines


def sample_lines(evidence: "SampleEvidence", lines: Array, limit: int) -> Array:
    """At most `limit` of each group, so that a rare allele stays in sight. The hash of the name picks them,
    which is repeatable and blind to what the reads say."""
    # Scrambled, since the depth cap may have chosen by the same hash.
    order = np.argsort(evidence.batch.reads["name_hash"][lines["first"]] * np.uint64(0x9E3779B97F4A7C15))
    groups = lines["group"][order]
    limits = [limit * (NEARBY_PER_WEIGHED if group == NEARBY else 1) for group in range(len(GROUPS))]
    return lines[np.sort(np.concatenate([order[groups == group][:most] for group, most in enumerate(limits)]))]


def read_slots(lines: Array) -> Array:
    """The batch's rows of the lines' reads, two to a line; -1 for a missing one."""
    return np.column_stack([lines["first"], lines["second"]]).ravel()


def describe_lines(locus: "Locus", sample: str, lines: Array, shown: Array) -> dict[str, Any]:
    """`reverse` is a read's direction on the variant. The slots in `turned` run the other way on the reference."""
    evidence = locus.samples[sample]
    slots = read_slots(shown)
    reads = evidence.batch.reads[slots]
    is_weighed = shown["fragment"] >= 0
    fragments = np.zeros(len(shown), evidence.fragments.dtype)
    fragments[is_weighed] = evidence.fragments[shown["fragment"][is_weighed]]
    # On a stage a whole locus is turned, which its ruler says.
    is_turned = (reads["flag"] & TURNED != 0) & locus.allele.inverted
    return {
        "sample": sample,
        "totals": dict(zip(GROUPS, np.bincount(lines["group"], minlength=len(GROUPS)).tolist(), strict=True)),
        "names": fragment_names(evidence, shown),
        "rows": shown["first"].tolist(),
        "fragments": shown["fragment"].tolist(),
        "groups": [GROUPS[group] for group in shown["group"].tolist()],
        "mapq": shown["mapq"].tolist(),
        "strands": shown["strand"].tolist(),
        "suspicions": suspicions_of(fragments),
        "copies": fragments["copies"].tolist(),
        "reverse": ((reads["flag"] & REVERSE) > 0).astype(int).tolist(),
        "turned": np.flatnonzero(is_turned & (slots >= 0)).tolist(),
        "places": pair_places(locus, evidence.batch, shown) if is_rearrangement(locus) else [],
    }
