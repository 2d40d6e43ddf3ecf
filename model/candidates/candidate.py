"""An allele that someone proposed, and who."""

from typing import NamedTuple

from thetascope.model.candidates.allele import Allele, Fetch, VcfSpelling, spell
from thetascope.model.candidates.junction import Change, Junction, spell_breakend

DISCOVERY = "discovery"


class Opinion(NamedTuple):
    """What one candidate file said. A higher score means more confidence."""

    source: str
    filter: str
    score: float | None


class Candidate(NamedTuple):
    """It has an `allele` or a `junction`. If neither, it cannot be scored, and `unscored` is the FILTER that says why.

    The `contig`, `spelling` and `ids` of a junction are those of its first breakend.
    """

    contig: str
    spelling: VcfSpelling
    allele: Allele | None
    ids: tuple[str, ...] = ()
    genes: tuple[str, ...] = ()
    opinions: tuple[Opinion, ...] = ()
    unscored: str = ""
    junction: Junction | None = None
    mate_ids: tuple[str, ...] = ()
    """Of the records at a junction's second breakend."""
    uncertainty: int = 0
    """In bases to either side of each breakpoint, if those are guessed."""
    is_hotspot: bool = False

    @property
    def change(self) -> Change:
        """Of a candidate that can be scored."""
        change = self.allele or self.junction
        assert change is not None
        return change

    def moved_to(self, change: Change, uncertainty: int, fetch: Fetch) -> "Candidate":
        """What the files said of this candidate, now of another change."""
        return proposing(change, uncertainty, fetch).with_claims_of(self)

    def with_claims_of(self, other: "Candidate") -> "Candidate":
        """This change, with what the files said of the other."""
        return self._replace(
            ids=other.ids,
            mate_ids=other.mate_ids,
            genes=other.genes,
            opinions=other.opinions,
            is_hotspot=other.is_hotspot,
        )


def proposing(change: Change, uncertainty: int, fetch: Fetch) -> Candidate:
    """A candidate of which no file has said anything."""
    if isinstance(change, Junction):
        spelling = spell_breakend(change, fetch)
        return Candidate(change.first.contig, spelling, None, junction=change, uncertainty=uncertainty)
    return Candidate(change.contig, spell(change, fetch, guessed=uncertainty > 0), change, uncertainty=uncertainty)
