"""Moves reads to other coordinates, or to the other strand, and pairs them again."""

from collections.abc import Sequence

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.reads.batch import (
    DELETION,
    INSERTION,
    MATCH,
    MATE_REVERSE,
    NO_CONTIG,
    REVERSE,
    SKIP,
    SOFT_CLIP,
    TURNED,
    UNMAPPED,
    ReadBatch,
)
from thetascope.model.reads.sequence import COMPLEMENT
from thetascope.model.reads.walk import link_mates


def shifted(batch: ReadBatch, distance: int) -> ReadBatch:
    reads = batch.reads.copy()
    cigars = batch.cigars.copy()
    reads["start"] += distance
    reads["end"] += distance
    reads["mate_start"][batch.reads["mate_start"] >= 0] += distance
    cigars["position"] += distance
    return batch._replace(reads=reads, cigars=cigars)


def mirrored(batch: ReadBatch, axis: int) -> ReadBatch:
    """The same rows on the other strand, where the boundary p becomes axis − p. They are no longer sorted."""
    old = batch.reads
    reads = old.copy()
    reads["start"] = axis - old["end"]
    reads["end"] = axis - old["start"]
    reads["left_clip"] = old["right_clip"]
    reads["right_clip"] = old["left_clip"]
    reads["flag"] ^= REVERSE | MATE_REVERSE | TURNED
    reads["template_length"] *= -1
    # A mate that is not in the batch is taken to be as long as the read.
    reads["mate_start"] = np.where(old["mate_start"] < 0, -1, axis - old["mate_start"] - old["length"])
    reads["base_offset"] = len(batch.bases) - old["base_offset"] - old["length"]
    reads["cigar_offset"] = len(batch.cigars) - old["cigar_offset"] - old["cigar_length"]

    cigars = batch.cigars.copy()
    on_reference = np.isin(cigars["operation"], (MATCH, DELETION, SKIP)) * cigars["length"]
    on_read = np.isin(cigars["operation"], (MATCH, INSERTION, SOFT_CLIP)) * cigars["length"]
    cigars["position"] = axis - cigars["position"] - on_reference
    # A loaded batch holds its reads' CIGARs in the order of its rows.
    cigars["offset"] = np.repeat(old["length"], old["cigar_length"]) - cigars["offset"] - on_read
    return batch._replace(
        reads=reads,
        bases=COMPLEMENT[batch.bases[::-1]],
        qualities=batch.qualities[::-1].copy(),
        cigars=cigars[::-1].copy(),
    )


def gathered(parts: Sequence[tuple[ReadBatch, Array]]) -> ReadBatch:
    """One sorted batch of the rows that each mask chooses, with the mates linked and described anew."""
    chosen = []
    bases = cigars = names = 0
    for batch, mask in parts:
        reads = batch.reads[mask]
        reads["base_offset"] += bases
        reads["cigar_offset"] += cigars
        reads["name_offset"] += names
        chosen.append(reads)
        bases += len(batch.bases)
        cigars += len(batch.cigars)
        names += len(batch.names)
    batches = [batch for batch, _ in parts]
    reads = np.concatenate(chosen, dtype=chosen[0].dtype)
    pair_up(reads)
    reads = reads[np.argsort(reads["start"], kind="stable")]
    pair_up(reads)
    return ReadBatch(
        reads,
        np.concatenate([batch.bases for batch in batches]),
        np.concatenate([batch.qualities for batch in batches]),
        np.concatenate([batch.cigars for batch in batches], dtype=batches[0].cigars.dtype),
        np.concatenate([batch.names for batch in batches]),
        max(batch.longest_span for batch in batches),
    )


def pair_up(reads: Array) -> None:
    """Link the mates, put an unmapped read at its mate's start, and let each read tell where its mate now lies."""
    reads["mate"] = -1
    link_mates(reads)
    rows = np.flatnonzero(reads["mate"] >= 0)
    is_unmapped = reads["flag"][rows] & UNMAPPED != 0
    for edge in ("start", "end"):
        reads[edge][rows[is_unmapped]] = reads["start"][reads["mate"][rows[is_unmapped]]]

    own = reads[rows]
    mates = reads[own["mate"]]
    extent = np.maximum(own["end"], mates["end"]) - np.minimum(own["start"], mates["start"])
    is_left = (own["start"] < mates["start"]) | ((own["start"] == mates["start"]) & (own["flag"] & REVERSE == 0))
    are_mapped = (own["flag"] | mates["flag"]) & UNMAPPED == 0
    reads["template_length"][rows] = np.where(is_left, extent, -extent) * are_mapped
    reads["mate_start"][rows] = mates["start"]
    reads["far_mate_contig"][rows] = NO_CONTIG
    reads["flag"][rows] = own["flag"] & ~MATE_REVERSE | np.where(mates["flag"] & REVERSE, MATE_REVERSE, 0)
