"""The sampling probability τ: how many fragments a variant copy yields at a locus, for each of a reference copy."""

import numpy as np

from thetascope.model.candidates.context import AlleleContext
from thetascope.model.reads.profile import LONGEST_INSERT, LibraryProfile

LOWEST = 0.1
# A read must reach this far past a junction to tell the alleles apart.
TELLING_BASES = 5
SIZES = np.arange(LONGEST_INSERT)


def uses_insert_size(context: AlleleContext, profile: LibraryProfile, amplified: bool) -> bool:
    """Whether the allele moves the insert size by enough to be seen."""
    change = abs(context.allele.growth)
    return change >= 10 and profile.has_pairs and not amplified and change >= min(profile.insert_sd) / 2


def sampling_probability(context: AlleleContext, profile: LibraryProfile, amplified: bool) -> float:
    """Of a fragment of length o, a reference copy has o starts that cover the allele's start.

    A variant copy has δ more if it gained δ bases that can be told from the reference, but the aligner finds only
    those with k bases on one side: min(o + δ, 2(o - k)). k is 0 if the aligner writes such indels into a CIGAR.
    """
    allele = context.allele
    if amplified or allele.growth == 0:
        return 1.0
    slide = context.zone_end - allele.end if not allele.duplicated else allele.growth
    is_lost_in_repeat = slide > max(allele.growth + TELLING_BASES, profile.read_length - 2 * TELLING_BASES)
    gained = 0 if is_lost_in_repeat else max(0, allele.growth - min(slide, TELLING_BASES))
    written = profile.longest_insertion if allele.growth > 0 else profile.longest_deletion
    # Every part of a duplication is reference sequence, which the aligner finds.
    is_found = allele.length <= written or 0 < allele.growth <= slide
    anchor = 0 if is_found else max(0, profile.read_length - profile.longest_clip)
    if uses_insert_size(context, profile, amplified):
        density = profile.insert_density.mean(axis=0)
        seen = np.maximum(0, np.minimum(SIZES + gained, 2 * (SIZES - anchor)))
        return max(LOWEST, float((density * seen).sum() / (density * SIZES).sum()))
    length = profile.read_length
    return max(LOWEST, min(length + gained, 2 * (length - anchor * (not profile.has_pairs))) / length)
