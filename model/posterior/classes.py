"""Classes of variants that have their own rates, and how much of its class one allele is."""

import math
from typing import NamedTuple

from thetascope.model.candidates.allele import COMPLEMENT, LONGEST_SPELLED_OUT, Fetch
from thetascope.model.candidates.context import AlleleContext


class VariantClass(NamedTuple):
    """Default rates per base. They are round guesses, which the fit overrules: a tumor with about four mutations per
    megabase, in a human who is heterozygous at about one base in 1,200."""

    name: str
    somatic: float
    heterozygous: float


CLASSES = (
    VariantClass("C>A", 6e-7, 6e-5),
    VariantClass("C>G", 4e-7, 6e-5),
    VariantClass("C>T", 1.4e-6, 2.5e-4),
    VariantClass("T>A", 3e-7, 5e-5),
    VariantClass("T>C", 6e-7, 2.2e-4),
    VariantClass("T>G", 3e-7, 6e-5),
    VariantClass("MNV", 4e-8, 6e-6),
    VariantClass("indel in a repeat", 3e-7, 8e-5),
    VariantClass("indel of 1-30 bp", 2e-7, 4e-5),
    VariantClass("indel of 31-250 bp", 3e-8, 3e-6),
    VariantClass("longer indel", 1e-8, 1e-6),
    VariantClass("deletion or duplication of over 1 kb", 1e-8, 3e-7),
    VariantClass("inversion", 3e-9, 2e-8),
    VariantClass("breakend", 1e-8, 5e-8),
    VariantClass("unassembled insertion", 5e-9, 4e-7),
)
CLASS_NUMBERS = {variant_class.name: number for number, variant_class in enumerate(CLASSES)}
SNV_CLASSES = [number for name, number in CLASS_NUMBERS.items() if ">" in name]
MNV = CLASS_NUMBERS["MNV"]
REPEAT_INDEL = CLASS_NUMBERS["indel in a repeat"]


class LengthClass(NamedTuple):
    number: int
    shortest: int
    longest: int


SHORT_INDELS = LengthClass(CLASS_NUMBERS["indel of 1-30 bp"], 1, 30)
MIDSIZE_INDELS = LengthClass(CLASS_NUMBERS["indel of 31-250 bp"], 31, 250)
LONGER_INDELS = LengthClass(CLASS_NUMBERS["longer indel"], 251, LONGEST_SPELLED_OUT)
PLAIN_CLASSES = [*SNV_CLASSES, MNV, SHORT_INDELS.number]
"""Two fragments are enough for discovery to propose them. In repeats and for long indels it often takes more."""

# Half of all bases are C or G and half are A or T, so a base that can have an SNV of some class has twice the rate.
SNV_FACTOR = 2.0
# Each base of an MNV is one of three. Beyond this many bases it is taken to be no rarer: a guess.
LONGEST_RARER_MNV = 5
# Repeats mutate more with each base, up to a limit. The slope and the limit are guesses. The factor of a repeat of five
# bases makes those of a human genome's repeats sum to about 1 per base.
SHORTEST_REPEAT_BASES = 5
SHORTEST_REPEAT_FACTOR = 8.0
FACTOR_PER_REPEAT_BASE = 1.5
LONGEST_GROWING_REPEAT = 14
# How much rarer a replacement is than a plain indel of its length: a guess.
REPLACEMENT_SHARE = 0.03
# What lies beyond a breakend is taken from a read, which is then sure to fit it. That read may weigh only as much as
# any chimera does, 1 in 10,000, and not the 2,000,000 to which MAPQ 60 bounds it. The allele's share makes up for it.
FREE_END_SHARE = 1e4 / 2e6
BREAKEND = (CLASS_NUMBERS["breakend"], FREE_END_SHARE)


def classify(context: AlleleContext, fetch: Fetch) -> tuple[int, float]:
    """The class, and the factor from its rate per base to this allele's prior probability."""
    allele = context.allele
    if allele.type == "SNV":
        return snv_class(fetch(allele.contig, allele.start, allele.end), allele.inserted), SNV_FACTOR
    if allele.inverted:
        return CLASS_NUMBERS["inversion"], FREE_END_SHARE
    if allele.is_open:
        known_ends = sum(base != "N" for base in (allele.inserted[0], allele.inserted[-1]))
        return CLASS_NUMBERS["unassembled insertion"], FREE_END_SHARE**known_ends
    if allele.length > LONGER_INDELS.longest:
        return CLASS_NUMBERS["deletion or duplication of over 1 kb"], FREE_END_SHARE
    if allele.type == "MNV":
        return MNV, 3.0 ** -min(allele.length, LONGEST_RARER_MNV)
    if context.repeat_unit and allele.length <= SHORT_INDELS.longest:
        return REPEAT_INDEL, repeat_share(context)
    lengths = length_class(allele.length)
    share = length_share(allele.length, lengths)
    if allele.type == "COMPLEX":
        share *= REPLACEMENT_SHARE
    return lengths.number, share


def snv_class(ref: str, alt: str) -> int:
    """Named from the strand that has the pyrimidine. A change of an unknown base counts with the MNVs."""
    change = f"{ref}>{alt}"
    if change not in CLASS_NUMBERS:
        change = change.translate(COMPLEMENT)
    return CLASS_NUMBERS.get(change, MNV)


def repeat_share(context: AlleleContext) -> float:
    """A step of k units is taken to be k² times rarer than one of a single unit."""
    bases = min(context.repeat_copies * len(context.repeat_unit), LONGEST_GROWING_REPEAT)
    of_one_unit = SHORTEST_REPEAT_FACTOR * FACTOR_PER_REPEAT_BASE ** (bases - SHORTEST_REPEAT_BASES)
    units = context.allele.length // len(context.repeat_unit)
    return of_one_unit / units**2


def length_class(length: int) -> LengthClass:
    for lengths in (SHORT_INDELS, MIDSIZE_INDELS):
        if length <= lengths.longest:
            return lengths
    return LONGER_INDELS


def length_share(length: int, lengths: LengthClass) -> float:
    """Lengths are log-uniform within a class. Half are gains and half are losses."""
    return 0.5 * math.log1p(1 / length) / math.log((lengths.longest + 1) / lengths.shortest)
