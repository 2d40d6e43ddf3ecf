"""Signs of a library unlike those on which the FDR was checked."""

import re
from collections.abc import Iterator, Sequence

from thetascope.model.inputs.text import quoted
from thetascope.model.reads.profile import LibraryProfile
from thetascope.model.reads.traits import LibraryTraits

# Bases. Illumina's longest reads have half as many.
LONG_READ = 600
# How PL begins, in the SAM specification and in common use. It is free text, so an unknown name raises no doubt.
OTHER_PLATFORMS = (
    *("BGI", "CAPILLARY", "COMPLETE", "DNBSEQ", "ELEMENT", "HELICOS", "ION", "LS454", "454", "MGI", "NANOPORE"),
    *("ONT", "OXFORD", "PACBIO", "SINGULAR", "SOLID", "ULTIMA"),
)
# Errors per base. Measured on real Illumina reads: up to 0.01 substitutions and 0.0005 indels, and mostly far fewer.
# On Ion Torrent reads, 0.004 indels.
HIGHEST_SUBSTITUTION_RATE = 0.02
HIGHEST_INDEL_RATE = 0.001
# Guesses: with less to go by, one badly aligned locus would speak for the library.
FEWEST_READS = 100
FEWEST_COMPARED_BASES = 20_000
FEWEST_INDEL_SITES = 50
# Splices per read. A guess: aligners of DNA write none.
MOST_SPLICES = 0.02
# Of the bases. A guess at more than any binning of qualities gives one middling value.
MOST_UNRATED = 0.9
# Of the reads. Measured: 0.83 and more in Illumina amplicons, and up to 0.04 in sheared DNA.
MOST_STACKED = 0.5


def notices_on_library(
    source: str, platforms: Sequence[str], profile: LibraryProfile, traits: LibraryTraits, amplified: bool
) -> Iterator[str]:
    doubts = [*doubts_on_kind(platforms, profile, traits), *doubts_on_errors(traits)]
    if doubts:
        yield (
            f"{source} is a library on which the FDR cannot be vouched for: {'; '.join(doubts)}. The model is made for "
            "short Illumina reads of DNA, so do not rely on the FDR, and review the calls."
        )
    if not amplified and traits.reads >= FEWEST_READS and traits.stacked_reads > MOST_STACKED * traits.reads:
        yield (
            f"{source} seems to hold amplicons: {traits.stacked_reads / traits.reads:.0%} of its reads begin in stacks "
            "at a few positions. They are taken for copies of a few molecules, so variants are lost and the FDR cannot "
            "be vouched for. Give --preset amplicon."
        )


def doubts_on_kind(platforms: Sequence[str], profile: LibraryProfile, traits: LibraryTraits) -> Iterator[str]:
    for platform in platforms:
        if re.sub(r"[\W_]", "", platform).upper().startswith(OTHER_PLATFORMS):
            yield f"its header names the platform {quoted(platform)}"
    if profile.read_length > LONG_READ:
        yield f"it holds long reads ({profile.read_length:,} bases or more)"
    if traits.reads >= FEWEST_READS and traits.splices > MOST_SPLICES * traits.reads:
        yield f"it seems to be RNA, with {100 * traits.splices / traits.reads:.0f} splices (N in a CIGAR) in 100 reads"
    if traits.unrated_bases > MOST_UNRATED * traits.bases:
        yield "its reads have no base qualities"


def doubts_on_errors(traits: LibraryTraits) -> Iterator[str]:
    if traits.compared_bases < FEWEST_COMPARED_BASES:
        return
    substitution_rate = traits.substitution_errors / traits.compared_bases
    if substitution_rate > HIGHEST_SUBSTITUTION_RATE:
        yield f"{substitution_rate:.1%} of its bases are wrong, against at most 1% in the checked libraries"
    indel_rate = traits.indel_errors / traits.compared_bases
    if indel_rate > HIGHEST_INDEL_RATE and traits.indel_error_sites >= FEWEST_INDEL_SITES:
        yield (
            f"it has {1000 * indel_rate:.1f} indel errors in 1,000 bases, as Ion Torrent reads do, against at most 0.5 "
            "in the checked libraries"
        )
