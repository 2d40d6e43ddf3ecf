"""How one record names another allele: CHROM:POS:REF>ALT, as that allele's own record would spell it."""

from typing import NamedTuple

from thetascope.model.candidates.allele import VcfSpelling


class NamedAllele(NamedTuple):
    contig: str
    pos: int
    change: str


def allele_name(contig: str, spelling: VcfSpelling) -> str:
    return f"{contig}:{spelling.pos}:{spelling.ref}>{spelling.alt}"


def named_allele(name: str) -> NamedAllele:
    """A contig's name may hold colons too."""
    contig, pos, change = name.rsplit(":", 2)
    return NamedAllele(contig, int(pos), change)
