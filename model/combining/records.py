"""The records that a combined call is written as: one, or two mates."""

from typing import NamedTuple

from thetascope.model.candidates.allele import Fetch, VcfSpelling, spell
from thetascope.model.candidates.changes import states_junction
from thetascope.model.candidates.junction import Change, Junction, spell_breakend


class CallRecord(NamedTuple):
    call: int
    contig: str
    spelling: VcfSpelling
    uncertainty: int
    id: str = ""
    mate_id: str = ""

    def structural_info(self) -> dict[str, object]:
        info: dict[str, object] = {}
        if states_junction(self.spelling.alt):
            info["SVTYPE"] = "BND"
        if self.mate_id:
            info["MATEID"] = self.mate_id
        if self.uncertainty:
            info["IMPRECISE"] = True
            info["CIPOS"] = (-self.uncertainty, self.uncertainty)
            if self.spelling.alt.startswith("<") and self.spelling.end > self.spelling.pos:
                info["CIEND"] = info["CIPOS"]
        return info


def records_of(call: int, change: Change, uncertainty: int, fetch: Fetch) -> list[CallRecord]:
    if not isinstance(change, Junction):
        return [CallRecord(call, change.contig, spell(change, fetch, guessed=uncertainty > 0), uncertainty)]
    first = CallRecord(call, change.first.contig, spell_breakend(change, fetch), uncertainty)
    if change.second is None:
        return [first]
    first = first._replace(id=f"bnd_{call}_1", mate_id=f"bnd_{call}_2")
    spelling = spell_breakend(change.flipped(), fetch)
    return [first, CallRecord(call, change.second.contig, spelling, uncertainty, first.mate_id, first.id)]
