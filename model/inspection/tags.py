"""The tags of the manual review procedure of Barnell et al. 2019, and those that the evidence suggests.

The codes and their meanings are the procedure's. The thresholds are ours.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.evidence.fragments import ALT, BOTH_STRANDS, REF, RIVAL
from thetascope.model.inspection.counts import touching
from thetascope.model.inspection.fragments import reads_of
from thetascope.model.reads.batch import ReadBatch
from thetascope.model.reads.pileup import Pileup, blank_window

if TYPE_CHECKING:
    from thetascope.model.candidates.allele import Allele
    from thetascope.model.evidence.locus import Locus, SampleEvidence

TAGS = {
    "AI": "Adjacent indel",
    "AO": "Ambiguous, other",
    "D": "Directional",
    "DN": "Dinucleotide repeat",
    "E": "End of reads",
    "HDR": "High discrepancy region",
    "LCN": "Low count in the normal",
    "LCT": "Low count in the tumor",
    "LM": "Low mapping quality",
    "LVF": "Low variant frequency",
    "MM": "Multiple mismatches",
    "MN": "Mononucleotide repeat",
    "MV": "Multiple variants",
    "NCN": "No count in the normal",
    "SI": "Short inserts",
    "SIO": "Short inserts only",
    "SSE": "Same start and end",
    "TN": "Tumor in normal",
    "TR": "Tandem repeat",
}

LOW_DEPTH, LOW_FREQUENCY, LOW_MAPQ = 20, 0.05, 20
SHORTEST_REPEAT, FEWEST_COPIES = 6, 3
NEAR_END, NEAR_ALLELE, NEIGHBOURHOOD = 30, 20, 100
FEWEST_FOR_A_PATTERN, MOST_READS_INSPECTED = 3, 50
MANY_MISMATCHES, SHARED_MISMATCHES = 3, 2
ERROR_SHARE = 0.005
"""Sequencing errors alone put this share of a deep sample on another allele."""
CHANCE = 0.05
"""A pattern is suggested only if the reference's fragments would show it less often than this."""

Suggestions = Iterator[tuple[str, str]]


def suggest_tags(row: dict[str, Any], locus: "Locus | None") -> dict[str, str]:
    """Tag -> the observation behind it, in the order of TAGS. Without the reads, only the stored counts speak."""
    if row["unscored"]:
        return {}
    found = dict(from_counts(row))
    if locus is not None:
        if "tumor" not in locus.samples:
            found.pop("LCT", None)
        evidence = locus.samples.get("tumor") or locus.samples["normal"]
        found |= from_fragments(evidence, locus.allele)
        found |= from_alignments(evidence, locus.allele)
    return {tag: found[tag] for tag in TAGS if tag in found}


def from_counts(row: dict[str, Any]) -> Suggestions:
    if row["normal_depth"] == 0:
        yield "NCN", "no fragment in the normal"
    elif row["normal_depth"] < LOW_DEPTH:
        yield "LCN", f"a depth of {row['normal_depth']} in the normal"
    if row["tumor_depth"] < LOW_DEPTH:
        yield "LCT", f"a depth of {row['tumor_depth']} in the tumor"
    if 0 < row["tumor_alt"] < LOW_FREQUENCY * row["tumor_depth"]:
        yield "LVF", f"{row['tumor_alt']} of {row['tumor_depth']} tumor fragments"
    in_both = row["tumor_alt"] and row["normal_alt"] > ERROR_SHARE * row["normal_depth"]
    if in_both and row["prob_germline_het"] + row["prob_germline_hom"] < 0.5:
        yield "TN", f"{row['normal_alt']} of {row['normal_depth']} fragments in the normal"
    for strand, other in (("forward", "reverse"), ("reverse", "forward")):
        alt = row[f"tumor_alt_{strand}"]
        if alt >= FEWEST_FOR_A_PATTERN and alt >= 9 * row[f"tumor_alt_{other}"]:
            yield "D", f"{alt} of {row['tumor_alt']} variant fragments on the {strand} strand"
    unit, copies = row["repeat_unit"], row["repeat_copies"]
    if copies >= FEWEST_COPIES and len(unit) * copies >= SHORTEST_REPEAT:
        yield {1: "MN", 2: "DN"}.get(len(unit), "TR"), f"{copies} copies of {unit}"


def from_fragments(evidence: "SampleEvidence", allele: "Allele") -> Suggestions:
    fragments = evidence.fragments
    alt, ref = (fragments[fragments["support"] == support] for support in (ALT, REF))
    if (rivals := np.count_nonzero(fragments["support"] == RIVAL)) > max(1, ERROR_SHARE * len(fragments)):
        yield "MV", f"{rivals} fragments show another allele"
    if 2 * np.count_nonzero(alt["mapq"] < LOW_MAPQ) > len(alt):
        yield "LM", f"most variant fragments have a MAPQ under {LOW_MAPQ}"
    if len(alt) < 2:
        return

    def unusual(in_ref: Array) -> bool:
        return bool(((in_ref.sum() + 1) / (len(in_ref) + 2)) ** len(alt) < CHANCE)

    if allele.growth == 0 and alt["end_distance"].max() < NEAR_END and unusual(ref["end_distance"] < NEAR_END):
        yield "E", f"always within {NEAR_END} bases of a read's end"
    overlapping = np.mean(alt["strand"] == BOTH_STRANDS)
    if allele.growth == 0 and overlapping > 0.5 and unusual(ref["strand"] == BOTH_STRANDS):
        yield "SIO" if overlapping == 1 else "SI", f"the mates overlap in {overlapping:.0%} of the variant fragments"
    alt_spans, ref_spans = (distinct_spans(evidence.batch, chosen, allele) for chosen in (alt, ref))
    if alt_spans == 1 and ref_spans > len(ref) / 2:
        yield "SSE", "all variant reads start and end at the same bases"


def reads_at(batch: ReadBatch, fragments: Array, allele: "Allele") -> Array:
    rows = reads_of(fragments)
    return rows[touching(batch.reads[rows], allele)]


def distinct_spans(batch: ReadBatch, fragments: Array, allele: "Allele") -> int:
    """Counted only if several reads are there to be compared."""
    reads = batch.reads[reads_at(batch, fragments, allele)]
    spans = set(zip((reads["start"] - reads["left_clip"]).tolist(), reads["length"].tolist(), strict=True))
    return len(spans) if len(reads) > 1 else 0


def from_alignments(evidence: "SampleEvidence", allele: "Allele") -> Suggestions:
    """The variant reads of a substitution, against the consensus of the reference reads."""
    batch, fragments = evidence.batch, evidence.fragments
    alt, ref = (reads_at(batch, fragments[fragments["support"] == support], allele) for support in (ALT, REF))
    if allele.growth or len(alt) < 2:
        return
    alt = alt[:: 1 + len(alt) // MOST_READS_INSPECTED]
    window = blank_window(allele.contig, allele.start - NEIGHBOURHOOD, allele.end + NEIGHBOURHOOD)
    alt_pileup = Pileup(batch, window, alt)
    if 2 * count_reads_with_indel_near(alt_pileup, allele.start) > len(alt):
        yield "AI", f"most variant reads have an indel within {NEAR_ALLELE} bases"
    in_alt = alt_pileup.letter_counts
    in_ref = Pileup(batch, window, ref).letter_counts
    differing = in_alt.sum(axis=1) - in_alt[np.arange(len(in_alt)), in_ref.argmax(axis=1)]
    differing[in_ref.sum(axis=1) < FEWEST_FOR_A_PATTERN] = 0
    differing[NEIGHBOURHOOD:-NEIGHBOURHOOD] = 0
    recurrent = (differing >= 2) & (2 * differing > in_alt.sum(axis=1))
    if recurrent.sum() >= SHARED_MISMATCHES:
        yield "HDR", f"the variant reads share {recurrent.sum()} other mismatches"
    if (scattered := differing[~recurrent].sum() / len(alt)) >= MANY_MISMATCHES:
        yield "MM", f"{scattered:.1f} other mismatches in each variant read"


def count_reads_with_indel_near(pileup: Pileup, point: int) -> int:
    starts = pileup.indels["position"]
    ends = starts + np.maximum(0, -pileup.indels["growth"])
    is_near = (starts - NEAR_ALLELE <= point) & (point <= ends + NEAR_ALLELE)
    return len(np.unique(pileup.indels["row"][is_near]))
