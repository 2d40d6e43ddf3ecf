"""The contig names of a file, matched to those of the reference."""

import logging
import unicodedata
from collections.abc import Iterable

from thetascope.model.errors import InputError
from thetascope.model.inputs.reference import Reference
from thetascope.model.inputs.sheets import whole_number
from thetascope.model.inputs.text import quoted

logger = logging.getLogger(__name__)


def contig_key(name: str) -> str:
    """What the spellings of one contig share: chr1, Chr1, 1 and a spreadsheet's 1.0; chrM and MT."""
    key = unicodedata.normalize("NFKC", name).upper().removeprefix("CHR")
    number = whole_number(key)
    return "MT" if key == "M" else str(number) if number and number < 100 else key


class ContigNames(dict[str, str | None]):
    """Any name -> the reference's name, or None. It remembers what it was asked, for files read as a stream."""

    def __init__(self, known: Iterable[str]) -> None:
        self._known = set(known)
        self._by_key: dict[str, str | None] = {}
        for name in self._known:
            key = contig_key(name)
            self._by_key[key] = None if key in self._by_key else name

    def __missing__(self, name: str) -> str | None:
        self[name] = name if name in self._known else self._by_key.get(contig_key(name))
        return self[name]

    def announce(self, source: str) -> None:
        renamed = [(name, match) for name, match in self.items() if match and match != name]
        if renamed:
            logger.info("%s names its contigs differently from the reference: %s is read as %s.", source, *renamed[0])


def match_contigs(names: Iterable[str], reference: Reference, source: str) -> dict[str, str]:
    """The file's name -> the reference's name, for those that match. No contig is matched twice."""
    listed = list(names)
    taken = reference.lengths.keys() & listed
    contigs = ContigNames(reference.lengths)
    for name in listed:
        if (match := contigs[name]) and match != name:
            contigs[name] = None if match in taken else match
            taken.add(match)
    contigs.announce(source)
    return {name: match for name, match in contigs.items() if match}


def check_lengths(lengths: dict[str, int], reference: Reference, source: str) -> None:
    """Refuse a file of another genome build. `lengths` may use the file's names or the reference's."""
    contigs = ContigNames(reference.lengths)
    for name, length in lengths.items():
        match = contigs[name]
        if match and (match == name or match not in lengths) and length != reference.lengths[match]:
            raise InputError(
                f"{source} belongs to another genome build: its contig {quoted(name)} has {length:,} bases, but "
                f"{reference.lengths[match]:,} in {reference.path}. Give the reference that the file was made with."
            )
