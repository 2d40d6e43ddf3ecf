"""Counts a sample's bases, and the errors among them.

Everything is counted in the direction of sequencing, so a reverse read sees the complement. That is
how the rates come to differ between the strands of one site.
"""

import math
from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.jit import kernel
from thetascope.model.noise.contexts import CONTEXTS, complement, contexts_of, own_base
from thetascope.model.noise.mismatch_groups import MismatchGroups, group_mismatches
from thetascope.model.noise.overlaps import count_overlaps, count_shared, is_turned, repeats_mate
from thetascope.model.reads.batch import MATCH, REVERSE, SECOND_IN_PAIR, UNKNOWN_BASE, ReadBatch
from thetascope.model.reads.cigar import cigar_of
from thetascope.model.reads.pileup import Pileup, Window
from thetascope.model.reads.walk import is_aligned

# The reads' qualities lie in range(QUALITIES).
QUALITIES = 64
# Phred. Bases from here on make the high level of quality, and the others the low one. A guess: each
# level gets its own shares of the base changes, and its own contexts.
HIGH_QUALITY = 20
# Phred. A guess: below it, too many mismatches are true differences between the copies of a repeat.
TRUSTED_MAPQ = 30

# The two ways in which a substitution looks real. The numbers are guesses. Stricter ones count more
# variants as errors, and looser ones hide the errors of the noisiest sites.
# 1. It is about as frequent as an inherited variant: in this many fragments, and this share of the depth.
FREQUENT_FRAGMENTS = 2
FREQUENT_SHARE = 0.3
# 2. It is rarer, but the weaker strand has a share of its reads. Errors of a context keep to one strand.
TWO_STRANDED_FRAGMENTS = 3
TWO_STRANDED_SHARE = 0.02
WEAKER_STRAND_SHARE = 0.1
# Damage is read on both strands too, but keeps to one orientation of the pairs. That tells only where the other
# orientation has this share of the depth, which an amplicon may lack.
OTHER_ORIENTATION_SHARE = 0.25


class SubstitutionTally(NamedTuple):
    """The true base is the reference's, as sequenced."""

    bases: Array
    """[is second in pair, quality, true base]"""
    errors: Array
    """[is second in pair, quality, true base, read base]"""
    context_bases: Array
    """[is high quality, context]"""
    context_errors: Array
    """[is high quality, context, read base]"""
    worst_site: Array
    """[is high quality, context, read base]: the most that one site adds to `context_errors`."""
    overlap_bases: Array
    """[true base], as the first read of the pair sees it: those that both mates read with high quality."""
    shared_errors: Array
    """[true base, read base]: those of them that both mates got wrong alike."""

    @classmethod
    def empty(cls) -> "SubstitutionTally":
        return cls(
            bases=np.zeros((2, QUALITIES, 4), np.int64),
            errors=np.zeros((2, QUALITIES, 4, 4), np.int64),
            context_bases=np.zeros((2, CONTEXTS), np.int64),
            context_errors=np.zeros((2, CONTEXTS, 4), np.int64),
            worst_site=np.zeros((2, CONTEXTS, 4), np.int64),
            overlap_bases=np.zeros(4, np.int64),
            shared_errors=np.zeros((4, 4), np.int64),
        )

    def plus(self, other: "SubstitutionTally") -> "SubstitutionTally":
        return SubstitutionTally(
            self.bases + other.bases,
            self.errors + other.errors,
            self.context_bases + other.context_bases,
            self.context_errors + other.context_errors,
            np.maximum(self.worst_site, other.worst_site),
            self.overlap_bases + other.overlap_bases,
            self.shared_errors + other.shared_errors,
        )


def tally_substitutions(batch: ReadBatch, window: Window, pileup: Pileup) -> SubstitutionTally:
    """Each mismatch of a well-placed read counts as an error, unless it looks like a real variant."""
    tally = SubstitutionTally.empty()
    contexts = contexts_of(window.codes)
    count_bases(tally, batch, window.codes, window.start, contexts)

    mismatches = pileup.mismatches[pileup.mismatches["mapq"] >= TRUSTED_MAPQ]
    errors = mismatches[~looks_real(mismatches, pileup)]
    count_errors(tally, errors, batch.reads["flag"][errors["row"]], window.start, contexts)

    tally.overlap_bases[:] = count_overlaps(batch, window.codes, window.start, HIGH_QUALITY, TRUSTED_MAPQ)
    tally.shared_errors[:] = count_shared(errors[errors["quality"] >= HIGH_QUALITY], batch.reads, window)
    return tally


@kernel
def count_bases(
    tally: SubstitutionTally, batch: ReadBatch, reference: Array, reference_start: int, contexts: Array
) -> None:
    """Add 1 to `tally.bases` and `tally.context_bases` for each aligned base of a well-placed read.

    `reference` is [site] and `contexts` is [is reverse, site], where site = position − `reference_start`.
    A base is left out if it, or the reference under it, is unknown.
    """
    for read in batch.reads:
        if not is_aligned(read) or read.mapq < TRUSTED_MAPQ:
            continue
        is_reverse = int(read.flag & REVERSE != 0)
        is_second = int(read.flag & SECOND_IN_PAIR != 0)
        for part in cigar_of(batch.cigars, read):
            if part.operation != MATCH:
                continue
            first_site = part.position - reference_start
            first_offset = read.base_offset + part.offset
            for shift in range(max(0, -first_site), min(part.length, len(reference) - first_site)):
                # An unsigned index spares numba the test for a negative one.
                site = np.uint64(first_site + shift)
                offset = np.uint64(first_offset + shift)
                if max(reference[site], batch.bases[offset]) >= UNKNOWN_BASE:
                    continue
                context = contexts[is_reverse, site]
                quality = batch.qualities[offset]
                is_high = int(quality >= HIGH_QUALITY)
                tally.bases[is_second, quality, own_base(context)] += 1
                tally.context_bases[is_high, context] += 1


def looks_real(mismatches: Array, pileup: Pileup) -> Array:
    """[mismatch]: whether its substitution is frequent, or is seen often enough on both strands."""
    flags = pileup.batch.reads["flag"][mismatches["row"]]
    groups = group_mismatches(mismatches)
    reads = groups.counts
    fragments = reads - groups.total(repeats_mate(mismatches, pileup.batch.reads))
    share = reads / np.maximum(1, pileup.depth[groups.positions - pileup.window.start])
    is_frequent = (fragments >= FREQUENT_FRAGMENTS) & (share >= FREQUENT_SHARE)

    on_reverse = groups.total(flags & REVERSE != 0)
    on_weaker_strand = np.minimum(on_reverse, reads - on_reverse)
    is_balanced = on_weaker_strand >= WEAKER_STRAND_SHARE * reads
    is_two_stranded = is_balanced & (fragments >= TWO_STRANDED_FRAGMENTS) & (share >= TWO_STRANDED_SHARE)
    is_two_stranded &= ~keeps_to_one_orientation(groups, flags, pileup)
    return (is_frequent | is_two_stranded)[groups.group_of]


def keeps_to_one_orientation(groups: MismatchGroups, flags: Array, pileup: Pileup) -> Array:
    """[group]: whether the pairs of one orientation cover its site, yet hardly show it. `flags` is [mismatch]."""
    reads = pileup.batch.reads
    turned_rows = pileup.rows[is_turned(reads["flag"][pileup.rows])]
    started = np.searchsorted(reads["start"][turned_rows], groups.positions, "right")
    ended = np.searchsorted(np.sort(reads["end"][turned_rows]), groups.positions, "right")
    turned_of_depth = (started - ended) / np.maximum(1, pileup.depth[groups.positions - pileup.window.start])
    turned_of_own = groups.total(is_turned(flags)) / groups.counts

    lacks_turned = (turned_of_own < WEAKER_STRAND_SHARE) & (turned_of_depth >= OTHER_ORIENTATION_SHARE)
    lacks_unturned = (1 - turned_of_own < WEAKER_STRAND_SHARE) & (1 - turned_of_depth >= OTHER_ORIENTATION_SHARE)
    return lacks_turned | lacks_unturned


def count_errors(tally: SubstitutionTally, errors: Array, flags: Array, window_start: int, contexts: Array) -> None:
    """Fill an empty tally's three tables of errors. `errors` are mismatches, and `flags` their reads'."""
    sites = errors["position"] - window_start
    is_reverse = (flags & REVERSE != 0).astype(int)
    is_second = (flags & SECOND_IN_PAIR != 0).astype(int)
    is_high = (errors["quality"] >= HIGH_QUALITY).astype(int)
    context = contexts[is_reverse, sites]
    read_base = np.where(is_reverse, complement(errors["base"]), errors["base"])

    np.add.at(tally.errors, (is_second, errors["quality"], own_base(context), read_base), 1)
    cells = (is_high, context, read_base)
    np.add.at(tally.context_errors, cells, 1)
    tally.worst_site[:] = most_from_one_site(cells, sites, tally.worst_site.shape)


def most_from_one_site(cells: tuple[Array, ...], sites: Array, shape: tuple[int, ...]) -> Array:
    """For each cell of a table of this shape, the most errors that fall into it from any one site.

    `cells` holds an index [error] for each axis of the table, and `sites` is [error].
    """
    cell_count = math.prod(shape)
    site_and_cell = sites * cell_count + np.ravel_multi_index(cells, shape)
    distinct, counts = np.unique(site_and_cell, return_counts=True)
    most = np.zeros(cell_count, np.int64)
    np.maximum.at(most, distinct % cell_count, counts)
    return most.reshape(shape)
