"""An allele that someone proposed, and who."""

from typing import NamedTuple

from thetascope.model.candidates.allele import Allele, VcfSpelling

DISCOVERY = "discovery"


class Opinion(NamedTuple):
    """What one candidate file said. A higher score means more confidence."""

    source: str
    filter: str
    score: float | None


class Candidate(NamedTuple):
    """`allele` is None when the record cannot be scored; `unscored` then holds the FILTER that says why."""

    contig: str
    spelling: VcfSpelling
    allele: Allele | None
    ids: tuple[str, ...] = ()
    genes: tuple[str, ...] = ()
    opinions: tuple[Opinion, ...] = ()
    unscored: str = ""
