"""The header of a VCF or BCF file."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from thetascope.model.vcf.escaping import UNSAFE_IN_CONTIG, UNSAFE_IN_HEADER, percent_encode, quoted
from thetascope.model.version import VERSION

FIXED_COLUMNS = ("#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO")


class Field(NamedTuple):
    """The definition of an INFO or FORMAT key."""

    number: str
    type: str
    description: str


SYMBOLIC_INFO = {
    "END": Field("1", "Integer", "Last reference position of a symbolic allele"),
    "SVTYPE": Field("1", "String", "Type of a symbolic allele, or BND for a breakend"),
}
REARRANGEMENT_INFO = {
    "MATEID": Field(".", "String", "ID of the record at the other breakend of the junction"),
    "IMPRECISE": Field("0", "Flag", "The breakpoints are guessed"),
    "CIPOS": Field("2", "Integer", "Interval around POS in which a guessed breakpoint lies"),
    "CIEND": Field("2", "Integer", "Interval around END in which a guessed breakpoint lies"),
}
SYMBOLS = {"DEL": "Deletion", "DUP": "Tandem duplication", "INV": "Inversion", "INS": "Insertion of unknown length"}
SYMBOL_LINES = [f"##ALT=<ID={symbol},Description={quoted(meaning)}>" for symbol, meaning in SYMBOLS.items()]


@dataclass(frozen=True, kw_only=True)
class VcfHeader:
    reference: str
    contigs: Mapping[str, int | None]
    """Their lengths, where known."""
    info: Mapping[str, Field]
    formats: Mapping[str, Field] = field(default_factory=dict)
    filters: Mapping[str, str] = field(default_factory=dict)
    """Their descriptions. PASS needs none."""
    samples: Sequence[str] = ()
    other_lines: Sequence[str] = ()
    version: str = VERSION
    """Of the thetascope that made the calls."""

    @cached_property
    def contig_numbers(self) -> dict[str, int]:
        """By which BCF records name their contig."""
        return {name: number for number, name in enumerate(self.contigs)}

    @cached_property
    def key_numbers(self) -> dict[str, int]:
        """By which BCF records name a FILTER, INFO or FORMAT key: its first place in `text`."""
        keys = dict.fromkeys([*self._all_filters, *self.info, *self.formats])
        return {key: number for number, key in enumerate(keys)}

    @property
    def text(self) -> str:
        return "".join(f"{line}\n" for line in self._lines())

    @property
    def _all_filters(self) -> dict[str, str]:
        return {"PASS": "All filters passed", **self.filters}

    def _lines(self) -> Iterator[str]:
        yield "##fileformat=VCFv4.2"
        for key, description in self._all_filters.items():
            yield f"##FILTER=<ID={key},Description={quoted(description)}>"
        for key, definition in self.info.items():
            yield field_line("INFO", key, definition)
        for key, definition in self.formats.items():
            yield field_line("FORMAT", key, definition)
        for name, length in self.contigs.items():
            yield contig_line(name, length)
        yield f"##source=thetascope {percent_encode(self.version, UNSAFE_IN_HEADER)}"
        yield f"##reference={percent_encode(self.reference, UNSAFE_IN_HEADER)}"
        yield from self.other_lines
        sample_columns = ["FORMAT", *self.samples] if self.samples else []
        yield "\t".join([*FIXED_COLUMNS, *sample_columns])


def field_line(section: str, key: str, definition: Field) -> str:
    number, kind, description = definition
    return f"##{section}=<ID={key},Number={number},Type={kind},Description={quoted(description)}>"


def contig_line(name: str, length: int | None) -> str:
    safe_name = percent_encode(name, UNSAFE_IN_CONTIG)
    if length:
        return f"##contig=<ID={safe_name},length={length}>"
    return f"##contig=<ID={safe_name}>"
