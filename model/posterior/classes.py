"""Classes of variants that have their own rates, and how much of its class one allele is."""

import math
from typing import NamedTuple

from thetascope.model.candidates.allele import Fetch
from thetascope.model.candidates.context import AlleleContext


class VariantClass(NamedTuple):
    """Default rates per base: a tumor with about four mutations per megabase, in a human."""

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
)
CLASS_NUMBERS = {variant_class.name: number for number, variant_class in enumerate(CLASSES)}
MNV, REPEAT_INDEL, SHORT_INDEL, MIDSIZE_INDEL, LONG_INDEL = range(6, 11)
LENGTH_CLASSES = ((SHORT_INDEL, 1, 30), (MIDSIZE_INDEL, 31, 250), (LONG_INDEL, 251, 1_000_000))

COMPLEMENT = str.maketrans("ACGT", "TGCA")
# Repeats mutate more with each copy. These two make the shares of a human genome's repeats sum to about 1 per base.
SHORTEST_REPEAT_SHARE = 8.0
SHARE_PER_REPEAT_BASE = 1.5
LONGEST_GROWING_REPEAT = 14
REPLACEMENT_SHARE = 0.03


def classify(context: AlleleContext, fetch: Fetch) -> tuple[int, float]:
    """The class, and the factor from its rate per base to this allele's prior probability."""
    allele = context.allele
    if allele.type == "SNV":
        change = f"{fetch(allele.contig, allele.start, allele.end)}>{allele.inserted}"
        # Half of all bases are C or G, and half are A or T.
        return CLASS_NUMBERS.get(change, CLASS_NUMBERS.get(change.translate(COMPLEMENT), MNV)), 2.0
    if allele.type == "MNV":
        return MNV, 3.0 ** -min(allele.length, 5)
    if context.repeat_unit and allele.length <= LENGTH_CLASSES[0][2]:
        bases = min(context.repeat_copies * len(context.repeat_unit), LONGEST_GROWING_REPEAT)
        units = allele.length // len(context.repeat_unit)
        return REPEAT_INDEL, SHORTEST_REPEAT_SHARE * SHARE_PER_REPEAT_BASE ** (bases - 5) / units**2
    number, shortest, longest = next(
        (entry for entry in LENGTH_CLASSES if allele.length <= entry[2]), LENGTH_CLASSES[-1]
    )
    # Lengths are log-uniform within a class; half are gains and half are losses.
    share = 0.5 * math.log1p(1 / allele.length) / math.log((longest + 1) / shortest)
    return number, share * (REPLACEMENT_SHARE if allele.type == "COMPLEX" else 1.0)
