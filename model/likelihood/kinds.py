"""The kind of fragment that each artifact cause can put an allele into."""

import math
from typing import Any, NamedTuple

from thetascope.model.arrays import Array
from thetascope.model.evidence.fragments import F1R2, F2R1, FORWARD_STRAND, REVERSE_STRAND
from thetascope.model.jit import step
from thetascope.model.vocabulary import ARTIFACT_CAUSES

CAUSES = list(ARTIFACT_CAUSES)
FORWARD = CAUSES.index("forward_strand")
REVERSE = CAUSES.index("reverse_strand")
IN_F1R2 = CAUSES.index("f1r2_orientation")
IN_F2R1 = CAUSES.index("f2r1_orientation")
READ_POSITION = CAUSES.index("read_position")
CLIPPING = CAUSES.index("clipping")
PARALOG = CAUSES.index("paralog")
FOLD_BACK = CAUSES.index("fold_back")
OTHER_COPY = CAUSES.index("other_copy")

# What makes a fragment suspect, in bases from its read's end and in MAPQ under the site's best. Both are guesses.
NEAR_END = 10
MAPQ_DROP = 10

# The most fragments of a cause's kind that lack its mark, for each that bears it. Of some 200 fragments that showed
# real fold-backs, one lacked it, and a fold of under ten bases cannot be seen. In a real Alu pile, it was about half.
MOST_UNMARKED_FOLDS = 0.03
MOST_UNMARKED_COPIES = 3.0
# Added to the allele's marked and unmarked fragments for their ratio: Jeffreys' prior.
PRIOR_FRAGMENTS = 0.5
# The reads of another copy without any stray difference, for each with one: e^-2 at two differences a read, a guess.
SPOTLESS_COPIES = 0.15

# At an ordinary site, the share of divergent fragments is Beta(1, this). Its mean of 2% is that of a real FFPE library.
ORDINARY_SHAPE = 50.0
# The share of sites that lie in a pile of other copies: a guess.
PILE_SHARE = 0.002


class Escapes(NamedTuple):
    """The chance that a fragment is of a cause's kind though it bears no mark."""

    with_stray: float
    spotless: float


@step
def is_of_kind(fragment: Any, cause: int, top_mapq: int) -> bool:
    """Whether the fragment bears the cause's mark. A pair of unknown orientation may have either."""
    if cause == FORWARD:
        return fragment.strand == FORWARD_STRAND
    if cause == REVERSE:
        return fragment.strand == REVERSE_STRAND
    if cause == IN_F1R2:
        return fragment.orientation != F2R1
    if cause == IN_F2R1:
        return fragment.orientation != F1R2
    if cause == READ_POSITION:
        return fragment.end_distance < NEAR_END
    if cause == CLIPPING:
        return fragment.clipped
    if cause == PARALOG:
        return fragment.mapq <= top_mapq - MAPQ_DROP
    if cause == FOLD_BACK:
        return fragment.could_fold
    if cause == OTHER_COPY:
        return fragment.divergent
    return True


@step
def escapes_of(fragments: Array, cause: int) -> Escapes:
    """In one sample. So many are taken to escape the mark as the allele's own fragments suggest, up to a limit.

    The chance is their number over that of the unmarked fragments like them. A read of another copy mostly has a stray
    difference even so, which is why a clean variant is still seen in a pile of them.
    """
    if cause != FOLD_BACK and cause != OTHER_COPY:
        return Escapes(0.0, 0.0)
    marked = with_stray = 0
    marked_carriers = unmarked_carriers = PRIOR_FRAGMENTS
    for fragment in fragments:
        if is_of_kind(fragment, cause, 0):
            marked += 1
            if fragment.log_ratio > 0:
                marked_carriers += 1
        else:
            if fragment.has_stray:
                with_stray += 1
            if fragment.log_ratio > 0:
                unmarked_carriers += 1
    unmarked = len(fragments) - marked
    per_marked = unmarked_carriers / marked_carriers

    if cause == FOLD_BACK:
        chance = share_of(marked * min(per_marked, MOST_UNMARKED_FOLDS), unmarked)
        return Escapes(chance, chance)
    escaped_with_stray = min(marked * min(per_marked, MOST_UNMARKED_COPIES), with_stray)
    escaped_spotless = (marked + escaped_with_stray) * min(per_marked, SPOTLESS_COPIES)
    return Escapes(share_of(escaped_with_stray, with_stray), share_of(escaped_spotless, unmarked - with_stray))


@step
def share_of(part: float, whole: int) -> float:
    return min(1.0, part / max(whole, 1))


@step
def chance_of_kind(fragment: Any, cause: int, top_mapq: int, escapes: Escapes) -> float:
    if is_of_kind(fragment, cause, top_mapq):
        return 1.0
    return escapes.with_stray if fragment.has_stray else escapes.spotless


@step
def log_beta(first: float, second: float) -> float:
    return math.lgamma(first) + math.lgamma(second) - math.lgamma(first + second)


@step
def log_factor_of_pile(divergent: int, total: int) -> float:
    """log P(pile | so many divergent fragments) / P(pile): other copies bring their alleles only to where they lie.

    In a pile the share of divergent fragments is Beta(1/2, 1). The factor is at most 1 / PILE_SHARE.
    """
    plain = total - divergent
    in_pile = log_beta(divergent + 0.5, plain + 1.0) - log_beta(0.5, 1.0)
    ordinarily = log_beta(divergent + 1.0, plain + ORDINARY_SHAPE) - log_beta(1.0, ORDINARY_SHAPE)
    return -math.log(PILE_SHARE + (1 - PILE_SHARE) * math.exp(ordinarily - in_pile))
