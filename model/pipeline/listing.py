"""Temporary."""

from collections import defaultdict
from collections.abc import Sequence

from thetascope.model.candidates.allele import Allele, Fetch, spell
from thetascope.model.candidates.candidate import Candidate
from thetascope.model.candidates.junction import Junction, spell_breakend


def proposing(change: Allele | Junction, uncertainty: int, fetch: Fetch) -> Candidate:
    if isinstance(change, Junction):
        return Candidate(
            change.first.contig, spell_breakend(change, fetch), None, junction=change, uncertainty=uncertainty
        )
    return Candidate(change.contig, spell(change, fetch), change, uncertainty=uncertainty)


def change_of(candidate: Candidate) -> Allele | Junction:
    change = candidate.allele or candidate.junction
    assert change is not None
    return change


def joined(same: Sequence[Candidate]) -> Candidate:
    return same[0]._replace(
        ids=tuple(dict.fromkeys(name for candidate in same for name in candidate.ids)),
        mate_ids=tuple(dict.fromkeys(name for candidate in same for name in candidate.mate_ids)),
        opinions=tuple({o.source: o for candidate in same for o in candidate.opinions}.values()),
    )


def merge_candidates(candidates: Sequence[Candidate]) -> list[Candidate]:
    groups = defaultdict(list)
    for candidate in candidates:
        groups[candidate.allele or candidate.junction or candidate].append(candidate)
    return [joined(group) for group in groups.values()]
