"""The sampling probability τ: how many fragments a variant copy yields at a locus, for each of a reference copy."""

import numpy as np

from thetascope.model.candidates.context import AlleleContext
from thetascope.model.reads.profile import LONGEST_INSERT, LibraryProfile

LOWEST_SAMPLING = 0.1
"""The floor of τ, which is divided by. A guess: one variant fragment stands for no more than ten."""
TELLING_BASES = 5
"""A read must reach this many bases past a junction to tell the alleles apart. A guess; it moves τ a few percent."""
SHORTEST_SIZE_CHANGE = 10
"""In bases. Insert sizes are not used for a shorter indel, however narrow the library. A guess."""
VISIBLE_SIZE_CHANGE = 0.5
"""In standard deviations of the insert size. For a normal density, a pair then gives 0.5² / 2 = 1/8 nat on average,
which is guessed to be the least that is worth the time."""
PLACED_AT_INSERTION = 0.6
"""Of the reads that cross into sequence from elsewhere in the genome, the share that is aligned on this side: those
with most of their bases here, and some that their mates pull over. A guess."""
SIZES = np.arange(LONGEST_INSERT)


def uses_insert_size(context: AlleleContext, profile: LibraryProfile, amplified: bool) -> bool:
    """Whether the allele moves the mates by enough to be seen, and by a known distance."""
    if amplified or not profile.has_pairs or context.allele.is_open:
        return False
    if context.allele.inverted:
        return True
    change = abs(context.allele.growth)
    return change >= SHORTEST_SIZE_CHANGE and change >= VISIBLE_SIZE_CHANGE * min(profile.insert_sd)


def sampling_probability(context: AlleleContext, profile: LibraryProfile, amplified: bool) -> float:
    """τ = E[min(o + δ, 2 (o − k))] / E[o], over the length o of a fragment, or of a read if insert sizes are not used.

    A reference copy has o starts from which a fragment covers the allele's start. A variant copy has δ more, for the
    bases that it gained. But the aligner finds only the fragments with k bases of reference at one of their two ends.
    Where o is a read's length and the read has a mate, k is 0. τ is at least LOWEST_SAMPLING, and can exceed 1.
    """
    if amplified or context.allele.growth == 0:
        return 1.0
    if context.allele.is_open:
        # A single breakend stands on its stage as a replacement that loses bases.
        junctions = 2 if context.allele.growth > 0 else 1
        return junctions * PLACED_AT_INSERTION
    gained = telling_growth(context, profile)
    anchor = needed_anchor(context, profile)
    if uses_insert_size(context, profile, amplified):
        density = profile.insert_density.mean(axis=0)
        found_starts = np.maximum(0, np.minimum(SIZES + gained, 2 * (SIZES - anchor)))
        ratio = float((density * found_starts).sum() / (density * SIZES).sum())
    else:
        if profile.has_pairs:
            anchor = 0  # The mate is the anchor.
        length = profile.read_length
        ratio = min(length + gained, 2 * (length - anchor)) / length
    return max(LOWEST_SAMPLING, ratio)


def slide_of(context: AlleleContext) -> int:
    """For how many bases from its start on the variant haplotype still reads like the reference."""
    allele = context.allele
    return allele.growth if allele.duplicated else context.zone_end - allele.end


def telling_growth(context: AlleleContext, profile: LibraryProfile) -> int:
    """δ: the gained bases in which a read can start and still be told from the reference."""
    growth = context.allele.growth
    slide = slide_of(context)
    lies_in_longer_repeat = slide > growth + TELLING_BASES
    no_read_spans_repeat = slide > profile.read_length - 2 * TELLING_BASES
    if lies_in_longer_repeat and no_read_spans_repeat:
        return 0
    return max(0, growth - min(slide, TELLING_BASES))


def needed_anchor(context: AlleleContext, profile: LibraryProfile) -> int:
    """k: the bases of reference that the aligner needs to place a read of the allele, which it then clips."""
    allele = context.allele
    longest_written = profile.longest_insertion if allele.growth > 0 else profile.longest_deletion
    is_written_in_cigar = allele.length <= longest_written
    # Every part of a duplication is reference sequence, which the aligner finds.
    is_duplication = 0 < allele.growth <= slide_of(context)
    if is_written_in_cigar or is_duplication:
        return 0
    return max(0, profile.read_length - profile.longest_clip)
