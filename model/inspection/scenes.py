"""The pileup and the realignment as plain data, ready to be drawn.

A scene has panels, one for each sequence, and tracks, one for each sample. A track lists its fragments (see
`describe_lines`) and, for each panel, the marks of their reads (see `marks_of`).
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.candidates.allele import Fetch
from thetascope.model.inspection.counts import is_substitution
from thetascope.model.inspection.haplotypes import Haplotype, Windows, haplotypes_at
from thetascope.model.inspection.lineup import describe_lines, other_lines, read_slots, sample_lines, weighed_lines
from thetascope.model.inspection.marks import marks_of
from thetascope.model.inspection.places import as_aligned, far_mates, insert_sizes_of, is_rearrangement
from thetascope.model.inspection.realignment import realign
from thetascope.model.inspection.segments import reference_segments, variant_segments
from thetascope.model.reads.batch import UNKNOWN_BASE, ReadBatch, decode
from thetascope.model.reads.moving import gathered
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


def describe_panel(title: str, locus: "Locus", haplotype: Haplotype, windows: Windows) -> dict[str, Any]:
    """Only a rearrangement has `segments`. `has_length` says whether the distance between the breakpoints is real."""
    pieces = np.split(windows.codes, windows.offsets[1:-1])
    segments_of = variant_segments if haplotype.is_variant else reference_segments
    segments = segments_of(locus.allele, locus.stage) if is_rearrangement(locus) else []
    are_two_loci = locus.stage is not None and not haplotype.is_variant
    return {
        "title": title,
        "is_variant": haplotype.is_variant,
        "changed": haplotype.changed,
        "breakpoints": haplotype.breakpoints,
        "segments": [segment._asdict() for segment in segments],
        "two_loci": are_two_loci,
        "has_length": not (are_two_loci or (locus.allele.is_open and haplotype.is_variant)),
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
        counts[codes == UNKNOWN_BASE] = 0
        substituted = is_substitution(allele) & (positions + start >= allele.start) & (positions + start < allele.end)
        least = np.where(substituted, 1, np.maximum(2, NOTABLE_SHARE * depth))
        offsets, bases = np.nonzero(counts >= least[:, None])
        mismatches = np.column_stack([offsets + start, bases, counts[offsets, bases]])
        tracks.append({"start": start, "depth": depth.tolist(), "mismatches": mismatches.tolist()})
    return tracks


def pileup_scene(locus: "Locus", fetch: Fetch, limit: int = PILEUP_LIMIT, contigs: Sequence[str] = ()) -> Scene:
    """The reads as the aligner placed them. `contigs` are the reference's, to name where distant mates lie."""
    reference, _ = haplotypes_at(locus, fetch)
    windows = reference.windows(FLANK)
    tracks = []
    for sample, evidence in locus.samples.items():
        weighed = weighed_lines(evidence)
        lines = np.concatenate([weighed, other_lines(evidence, weighed)])
        shown = sample_lines(evidence, lines, limit)
        batch = as_aligned(locus, evidence.batch)
        track = describe_lines(locus, sample, lines, shown)
        track["marks"] = [marks_of(batch, read_slots(shown), windows).ravel().tolist()]
        track["far_mates"] = far_mates(batch.reads[shown["first"]], contigs)
        if locus.allele.inverted:
            # The pileup wants them sorted.
            batch = gathered([(batch, np.ones(len(batch.reads), bool))])
        track["coverage"] = coverage(batch, reference, windows)
        tracks.append(track)
    title = "As aligned" if is_rearrangement(locus) else locus.allele.contig
    panels = [describe_panel(title, locus, reference, windows)]
    return {"growth": locus.allele.growth, "panels": panels, "tracks": tracks}


def insert_sizes(locus: "Locus", evidence: "SampleEvidence", rows: Array) -> dict[str, Any]:
    """These fragments' sizes under either allele, and the (mean, standard deviation) of each paired library."""
    libraries = zip(evidence.profile.insert_mean, evidence.profile.insert_sd, strict=True)
    return {
        "sizes": [sizes.tolist() for sizes in insert_sizes_of(locus, evidence.batch, evidence.fragments[rows])],
        "libraries": [(mean, deviation) for mean, deviation in libraries if mean > 0],
    }


def realignment_scene(locus: "Locus", fetch: Fetch, limit: int = REALIGNMENT_LIMIT, flank: int = FLANK) -> Scene:
    """The fragments that were weighed, aligned to the reference and to the variant haplotype."""
    sequences = [(haplotype, haplotype.windows(flank)) for haplotype in haplotypes_at(locus, fetch)]
    tracks = []
    for sample, evidence in locus.samples.items():
        lines = weighed_lines(evidence)
        effort = max(1.0, evidence.profile.read_length / USUAL_READ_LENGTH) ** 2
        shown = sample_lines(evidence, lines, max(2, round(limit / effort)))
        batches = (as_aligned(locus, evidence.batch), evidence.batch)
        track = describe_lines(locus, sample, lines, shown)
        track["marks"] = [
            marks_of(*realign(batch, read_slots(shown), haplotype, windows), windows).ravel().tolist()
            for batch, (haplotype, windows) in zip(batches, sequences, strict=True)
        ]
        track["inserts"] = insert_sizes(locus, evidence, shown["fragment"])
        tracks.append(track)
    titles = ("Against the reference", "Against the variant")
    panels = [describe_panel(title, locus, *sequence) for title, sequence in zip(titles, sequences, strict=True)]
    return {"growth": locus.allele.growth, "panels": panels, "tracks": tracks}
