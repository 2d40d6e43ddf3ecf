"""What a list of variants says, before any reference is asked. VCF, BCF, MAF and tables all take this form."""

import math
import re
from dataclasses import dataclass, field
from typing import NamedTuple

from thetascope.model.errors import InputError
from thetascope.model.inputs.sheets import with_decimal_point
from thetascope.model.inputs.text import quoted

LAST_POSITION = 2**31 - 2  # BCF's limit
BASES = re.compile(r"[ACGTNRYSWKMBDHV]+")
SYMBOLIC = re.compile(r"<[!-+\--;=?-~]+>")
BREAKEND = re.compile(r"(?i)[A-Z.]*([][])[!-+\--Z^-~]+:\d+\1[A-Z.]*|\.[A-Z]+|[A-Z]+\.", re.ASCII)


class Record(NamedTuple):
    """Missing values are ".". Bases are upper case.

    A table may leave an allele empty. An empty `ref` is the point just before the base at `pos`.
    """

    line: int
    """In a BCF, the number of the record."""
    contig: str
    pos: int
    id: str
    ref: str
    alts: tuple[str, ...]
    qual: str = "."
    filter: str = "."
    info: str | dict[str, str] = "."
    """A VCF's INFO, unparsed; or a table's cells by their heading."""
    genotypes: str = ""
    """The FORMAT and sample columns, unparsed."""

    @property
    def passes(self) -> bool:
        return self.filter in ("PASS", ".")

    @property
    def ids(self) -> tuple[str, ...]:
        if self.id == ".":
            return ()
        return tuple(dict.fromkeys(name for part in self.id.split(";") if (name := part.strip()) not in ("", ".")))

    def value(self, key: str) -> str | None:
        """The text of an INFO key or a table's column: "" for a flag, None if it is absent."""
        if not isinstance(self.info, str):
            return self.info.get(key)
        if key not in self.info:
            return None
        info = f";{self.info};"
        start = info.find(f";{key}=")
        if start < 0:
            return "" if f";{key};" in info else None
        start += len(key) + 2
        return info[start : info.index(";", start)]

    def number(self, key: str, alt: int = 0) -> float | None:
        """The number that an INFO key or a table's column gives for the ALT allele of that index."""
        text = self.value(key)
        if text and not isinstance(self.info, str) and len(self.alts) == 1:
            text = with_decimal_point(text)
        return self.allele_number(text, alt)

    def sample_values(self, key: str) -> list[str]:
        """The text of a FORMAT key in each sample; empty if the record lacks the key."""
        keys, *samples = (column.split(":") for column in self.genotypes.split("\t"))
        if key not in keys:
            return []
        index = keys.index(key)
        return [values[index] if index < len(values) else "." for values in samples]

    def allele_number(self, text: str | None, alt: int) -> float | None:
        """Headers often misstate a key's Number, so the count of values decides: one for all, per ALT or per allele."""
        if not text:
            return None
        if "," in text:
            values = text.split(",")
            surplus = len(values) - len(self.alts)
            if surplus not in (0, 1):
                return None
            text = values[alt + surplus]
        try:
            number = float(text[:-1]) / 100 if text.endswith("%") else float(text)
        except ValueError:
            return None
        return None if math.isnan(number) else number


@dataclass
class VariantListHeader:
    """What a VCF's header or a table's headings say of the records."""

    lines: list[str] = field(default_factory=list)
    """The lines that begin with ##."""
    contig_lengths: dict[str, int] = field(default_factory=dict)
    fields: dict[str, str] = field(default_factory=dict)
    """INFO/KEY and FORMAT/KEY -> description. A table's columns count as INFO keys."""
    samples: list[str] = field(default_factory=list)
    gene_column: str | None = None

    def add(self, line: str) -> None:
        self.lines.append(line)
        kind, _, rest = line[2:].partition("=")
        name = re.search(r'[<,] ?ID="?([^,>"]+)', rest)
        if name and kind == "contig":
            if length := re.search(r'[<,] ?length="?([1-9][0-9]{0,17})"?[,>]', rest):
                self.contig_lengths[name[1]] = int(length[1])
        elif name and kind in ("INFO", "FORMAT"):
            self.fields[f"{kind}/{name[1]}"] = rest.partition("Description=")[2].lstrip('"').partition('"')[0]


def checked(record: Record, path: str) -> Record:
    """The record with its bases in upper case. What is no position or no allele at all is refused."""
    place = f"{path}, line {record.line}"
    if not record.contig:
        raise InputError(f"{place}: the contig is missing. Fill it in.")
    if record.pos > LAST_POSITION:
        raise InputError(f"{place}: the position {record.pos:,} is past the limit of {LAST_POSITION:,}. Correct it.")
    if record.ref and not BASES.fullmatch(record.ref.upper()):
        raise InputError(f"{place}: the reference allele {quoted(record.ref)} is not a run of bases. Correct it.")
    alts = []
    for alt in record.alts:
        if SYMBOLIC.fullmatch(alt) or BREAKEND.fullmatch(alt) or alt in ("", ".", "*"):
            alts.append(alt)
        elif all(BASES.fullmatch(part) for part in alt.upper().split("/")):
            alts += alt.upper().split("/")  # VarScan writes A/T for A,T
        else:
            raise InputError(
                f"{place}: the allele {quoted(alt)} is not a run of bases, a <SYMBOL> or a breakend. Correct it."
            )
    return record._replace(ref=record.ref.upper(), alts=tuple(alts))
