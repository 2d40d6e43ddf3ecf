"""An allele that someone proposed, and who."""

from typing import NamedTuple

from thetascope.model.candidates.allele import Allele, VcfSpelling
from thetascope.model.candidates.junction import Junction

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
