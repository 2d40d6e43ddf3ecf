"""The pileup and the realignment as plain data, ready to be drawn.

A scene has panels, one for each sequence, and tracks, one for each sample. A track lists its fragments (see
`describe_lines`) and, for each panel, the marks of their reads (see `marks_of`).
"""

from typing import TYPE_CHECKING, Any

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.candidates.allele import Fetch
from thetascope.model.inspection.haplotypes import Haplotype, Windows, haplotypes_of
from thetascope.model.inspection.lineup import describe_lines, other_lines, read_slots, sample_lines, weighed_lines
from thetascope.model.inspection.marks import marks_of
from thetascope.model.inspection.realignment import realign
from thetascope.model.reads.batch import UNKNOWN_BASE, ReadBatch, decode
from thetascope.model.reads.pileup import NO_FLOORS, Window, pile_up

if TYPE_CHECKING:
    from thetascope.model.evidence.locus import Locus, SampleEvidence

Scene = dict[str, Any]

FLANK = 1200
PILEUP_LIMIT = 250
REALIGNMENT_LIMIT = 60
USUAL_READ_LENGTH = 200
"""The time to align a read grows with the square of its length, so fewer of longer reads are shown."""
NOTABLE_SHARE = 0.1
"""Away from the allele, the coverage shows a base that differs only if it has this share of the depth."""


def describe_panel(title: str, haplotype: Haplotype, windows: Windows) -> dict[str, Any]:
    pieces = np.split(windows.codes, windows.offsets[1:-1])
    return {
        "title": title,
        "is_variant": haplotype.is_variant,
        "changed": haplotype.changed,
        "breakpoints": haplotype.breakpoints,
        "windows": [[start, decode(piece)] for start, piece in zip(windows.starts.tolist(), pieces, strict=True)],
    }


def coverage(batch: ReadBatch, reference: Haplotype, windows: Windows) -> list[dict[str, Any]]:
    """For each window, the depth of all usable reads, and [position, base, reads] of the notable mismatches."""
    allele = reference.allele
    tracks = []
    for start, codes in zip(windows.starts.tolist(), np.split(windows.codes, windows.offsets[1:-1]), strict=True):
        counts = pile_up(batch, Window(allele.contig, start, codes), NO_FLOORS).letter_counts.copy()
        depth = counts.sum(axis=1)
        positions = np.arange(len(codes))
        counts[positions, codes] = 0
        counts[:, UNKNOWN_BASE] = 0
        substituted = (allele.growth == 0) & (positions + start >= allele.start) & (positions + start < allele.end)
        least = np.where(substituted, 1, np.maximum(2, NOTABLE_SHARE * depth))
        offsets, bases = np.nonzero(counts >= least[:, None])
        mismatches = np.column_stack([offsets + start, bases, counts[offsets, bases]])
        tracks.append({"start": start, "depth": depth.tolist(), "mismatches": mismatches.tolist()})
    return tracks


def pileup_scene(locus: "Locus", fetch: Fetch, limit: int = PILEUP_LIMIT) -> Scene:
    """The reads as the aligner placed them."""
    reference, _ = haplotypes_of(locus.allele, fetch)
    windows = reference.windows(FLANK)
    tracks = []
    for sample, evidence in locus.samples.items():
        weighed = weighed_lines(evidence)
        lines = np.concatenate([weighed, other_lines(evidence, weighed)])
        shown = sample_lines(evidence, lines, limit)
        track = describe_lines(sample, evidence, lines, shown)
        track["marks"] = [marks_of(evidence.batch, read_slots(shown), windows).ravel().tolist()]
        track["coverage"] = coverage(evidence.batch, reference, windows)
        tracks.append(track)
    panels = [describe_panel(locus.allele.contig, reference, windows)]
    return {"growth": locus.allele.growth, "panels": panels, "tracks": tracks}


def insert_sizes(evidence: "SampleEvidence", rows: Array) -> dict[str, Any]:
    """These fragments' sizes under either allele, and the (mean, standard deviation) of each paired library."""
    libraries = zip(evidence.profile.insert_mean, evidence.profile.insert_sd, strict=True)
    return {
        "sizes": [evidence.fragments[f"{allele}_insert_size"][rows].tolist() for allele in ("ref", "alt")],
        "libraries": [(mean, deviation) for mean, deviation in libraries if mean > 0],
    }


def realignment_scene(locus: "Locus", fetch: Fetch, limit: int = REALIGNMENT_LIMIT, flank: int = FLANK) -> Scene:
    """The fragments that were weighed, aligned to the reference and to the variant haplotype."""
    sequences = [(haplotype, haplotype.windows(flank)) for haplotype in haplotypes_of(locus.allele, fetch)]
    tracks = []
    for sample, evidence in locus.samples.items():
        lines = weighed_lines(evidence)
        effort = max(1.0, evidence.profile.read_length / USUAL_READ_LENGTH) ** 2
        shown = sample_lines(evidence, lines, max(2, round(limit / effort)))
        track = describe_lines(sample, evidence, lines, shown)
        track["marks"] = [
            marks_of(*realign(evidence.batch, read_slots(shown), haplotype, windows), windows).ravel().tolist()
            for haplotype, windows in sequences
        ]
        track["inserts"] = insert_sizes(evidence, shown["fragment"])
        tracks.append(track)
    titles = ("Against the reference", "Against the variant")
    panels = [describe_panel(title, *sequence) for title, sequence in zip(titles, sequences, strict=True)]
    return {"growth": locus.allele.growth, "panels": panels, "tracks": tracks}
