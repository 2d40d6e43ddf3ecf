"""Fragments counted by allele, strand and MAPQ, and the account that leads from raw reads to DP and AD."""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.candidates.allele import Allele
from thetascope.model.evidence.fragments import ALT, REF, RIVAL, UNDECIDED
from thetascope.model.inspection.fragments import SUSPICIONS, reads_of
from thetascope.model.reads.batch import EXCLUSIONS, UNMAPPED, USABLE

if TYPE_CHECKING:
    from thetascope.model.evidence.locus import Locus, SampleEvidence

MAPQ_BINS = {"<20": 0, "20–39": 20, "40–59": 40, "60+": 60}
EXCLUSION_WORDS = {
    "duplicate": "marked as duplicates",
    "secondary": "secondary alignments",
    "supplementary": "supplementary alignments",
    "qc_failed": "failed quality control",
    "no_sequence": "without bases",
}


class AlleleCounts(NamedTuple):
    """A fragment whose mates both cover the allele counts on both strands. `mapq` is None without the reads."""

    fragments: int
    forward: int
    reverse: int
    mapq: list[int] | None
    suspect: dict[str, int]
    """By mark; empty without the reads."""


class SuspectCounts(NamedTuple):
    mark: str
    marked_variant: int
    variant: int
    marked_others: int
    others: int


class Entry(NamedTuple):
    """A line of the account: a total, or a change to the total above it."""

    label: str
    number: int
    is_total: bool = False


def allele_counts(row: dict[str, Any], sample: str, evidence: "SampleEvidence | None") -> dict[str, AlleleCounts]:
    counts = {}
    for allele, support in (("alt", ALT), ("ref", REF)):
        by_mapq = None
        by_mark = {}
        if evidence is not None:
            own = evidence.fragments[evidence.fragments["support"] == support]
            by_mapq = np.histogram(own["mapq"], [*MAPQ_BINS.values(), np.inf])[0].tolist()
            by_mark = {mark: int(own[mark].sum()) for mark in SUSPICIONS}
        column = f"{sample}_{allele}"
        by_strand = row[f"{column}_forward"], row[f"{column}_reverse"]
        counts[allele] = AlleleCounts(row[column], *by_strand, by_mapq, by_mark)
    return counts


def suspect_counts(locus: "Locus") -> dict[str, SuspectCounts]:
    """By artifact cause, over all samples. A mark that no fragment bears is left out."""
    fragments = np.concatenate([evidence.fragments for evidence in locus.samples.values()])
    for_variant = fragments[fragments["support"] == ALT]
    others = fragments[fragments["support"] != ALT]
    return {
        cause: SuspectCounts(mark, int(for_variant[mark].sum()), len(for_variant), int(others[mark].sum()), len(others))
        for mark, cause in SUSPICIONS.items()
        if fragments[mark].any()
    }


def copies_of_variant(locus: "Locus") -> int:
    """The unmarked copies that the variant's fragments stand for, over all samples."""
    by_sample = (evidence.fragments for evidence in locus.samples.values())
    return sum(int(fragments["copies"][fragments["support"] == ALT].sum()) for fragments in by_sample)


def reaching(reads: Array, start: int, end: int) -> Array:
    """Which reads overlap [start, end), with their clips laid out."""
    overlaps = (reads["start"] - reads["left_clip"] < end) & (reads["end"] + reads["right_clip"] > start)
    return overlaps & (reads["flag"] & UNMAPPED == 0)


def is_substitution(allele: Allele) -> bool:
    return allele.growth == 0 and not allele.inverted


def touching(reads: Array, allele: Allele) -> Array:
    """Which reads reach a substituted base, or cross a breakpoint."""
    if is_substitution(allele):
        return reaching(reads, allele.start, allele.end)
    return reaching(reads, allele.start, allele.start) | reaching(reads, allele.end, allele.end)


def read_account(evidence: "SampleEvidence", allele: Allele, capped: bool = False) -> list[Entry]:
    """Each total equals the one before it plus the changes between them."""
    reads = evidence.batch.reads
    fragments = evidence.fragments
    at_allele = touching(reads, allele)
    used = np.zeros(len(reads), bool)
    used[reads_of(fragments)] = True
    exclusions = np.bincount(reads["excluded"][at_allele & ~used], minlength=len(EXCLUSIONS) + 1).tolist()
    if not is_substitution(allele):
        passed_over = ~reaching(reads, allele.start, allele.start)
        why = "only at its far breakpoint"
    else:
        passed_over = (reads["start"] >= allele.end) | (reads["end"] <= allele.start)
        why = "clipped over it"
    passed = int(np.count_nonzero(at_allele & passed_over & ~used & (reads["excluded"] == USABLE)))
    covering = sum(((fragments[mate] >= 0) & at_allele[fragments[mate]]).astype(int) for mate in ("first", "second"))
    by_covering_reads = np.bincount(covering, minlength=3).tolist()
    unused = exclusions[USABLE] - passed
    # A copy has the ends of its fragment, and so about as many reads at the allele.
    copies = min(unused, int((fragments["copies"] * covering).sum()))
    supports = np.bincount(fragments["support"], minlength=4).tolist()
    return [
        Entry("Reads at the allele", int(at_allele.sum()), is_total=True),
        *(Entry(EXCLUSION_WORDS[name], -count) for name, count in zip(EXCLUSIONS, exclusions[1:], strict=True)),
        Entry(why, -passed),
        Entry("unmarked copies of another fragment", -copies),
        Entry("over the depth cap, or uninformative" if capped else "uninformative", copies - unused),
        Entry("mates of reads already counted", -by_covering_reads[2]),
        Entry("fragments beside or around it", by_covering_reads[0]),
        Entry("Fragments weighed (DP)", len(fragments), is_total=True),
        Entry("undecided", -supports[UNDECIDED]),
        Entry("for another allele", -supports[RIVAL]),
        Entry("for the reference (first AD)", -supports[REF]),
        Entry("For the variant (second AD)", supports[ALT], is_total=True),
    ]
