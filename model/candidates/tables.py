"""MAF files, and the lists of chromosome, position, ref and alt that people keep by hand."""

import logging
import re
import unicodedata
from collections.abc import Iterator
from itertools import chain

from thetascope.model.candidates.records import BASES, SYMBOLIC, Header, Record, checked
from thetascope.model.errors import InputError
from thetascope.model.inputs.sheets import Rows, coordinate, whole_number

logger = logging.getLogger(__name__)

# Headings in lower case, without blanks and punctuation. Where a table has several, the first in this list counts.
HEADINGS = {
    "contig": "chrom chromosome chr contig chromosom chrname chromosomename seqnames seqname seqid",
    "pos": "pos position startposition start startpos chromstart chromosomestart begin coordinate bp",
    "ref": "ref referenceallele refallele reference referencebase refbase wildtype wt",
    "alt": "alt tumorseqallele2 tumourseqallele2 altallele alternateallele alternativeallele alternate alternative "
    "variantallele varallele tumorallele tumourallele mutantallele alternatebase altbase obs observed var mut mutant "
    "variant",
    "other_alt": "tumorseqallele1 tumourseqallele1",
    "end": "endposition end endpos chromend chromosomeend stop",
    "id": "id variantid mutationid dbsnprs rsid",
    "gene": "hugosymbol symbol genesymbol genename gene generefgene genes",
    "qual": "qual score quality",
    "filter": "filter filters",
    "info": "info",
}
REQUIRED = {"contig": "chromosome", "pos": "position", "ref": "ref", "alt": "alt"}
LAYOUTS_WITHOUT_HEADER = (
    ("contig", "pos", "ref", "alt"),
    ("contig", "pos", "end", "ref", "alt"),
    ("contig", "pos", "id", "ref", "alt", "qual", "filter", "info"),
)
MOST_ROWS_ABOVE_HEADER = 100
# Word processors lengthen a dash, and R reads a column of T as TRUE.
RESPELLED = {"-": "", "–": "", "—": "", "−": "", "TRUE": "T"}
NOTHING = ("", "-", "NA", "N/A", "novel")


def table_records(rows: Rows, header: Header, path: str) -> Iterator[Record]:
    """Reads up to the first record at once, so that `header` is complete on return."""
    nearest: dict[str, int] = {}
    for count, (number, cells) in enumerate(rows):
        columns = _named_columns(cells, f"{path}, line {number}")
        if REQUIRED.keys() <= columns.keys():
            if "info" not in columns:
                header.fields |= {f"INFO/{heading}": "" for heading in cells}
                header.gene_column = cells[columns["gene"]] if "gene" in columns else None
            return _records(rows, columns, cells, path)
        nearest = max(nearest, columns, key=lambda found: len(REQUIRED.keys() & found.keys()))
        # Headings that are only partly known may order the columns in any way.
        if not nearest and (columns := _unnamed_columns(cells)):
            logger.info("%s has no header. Its columns are read as %s.", path, ", ".join(columns))
            return _records(chain([(number, cells)], rows), columns, [], path)
        if count > MOST_ROWS_ABOVE_HEADER:
            break
    missing = ", ".join(heading for role, heading in REQUIRED.items() if role not in nearest)
    raise InputError(
        f"{path} is no VCF, and as a table it has no column for: {missing}. "
        "Give a VCF, BCF or MAF file, or head the columns chromosome, position, ref and alt."
    )


def _named_columns(cells: list[str], place: str) -> dict[str, int]:
    plain = (unicodedata.normalize("NFKD", cell[:100]).lower() for cell in cells)
    keys = [re.sub(r"\(.*\)|[^a-z0-9]", "", heading) for heading in plain]
    columns = {}
    for role, headings in HEADINGS.items():
        if key := next((heading for heading in headings.split() if heading in keys), None):
            columns[role] = keys.index(key)
    if REQUIRED.keys() <= columns.keys():
        for role, heading in REQUIRED.items():
            if keys.count(keys[columns[role]]) > 1:
                raise InputError(f"{place}: two columns could be the {heading}. Remove or rename one.")
    return columns


def _unnamed_columns(cells: list[str]) -> dict[str, int]:
    if len(cells) < 4 or not cells[0] or whole_number(cells[1]) is None:
        return {}
    alleles = [bool(BASES.fullmatch(cell.upper()) or SYMBOLIC.fullmatch(cell)) or cell in RESPELLED for cell in cells]
    for layout in LAYOUTS_WITHOUT_HEADER:
        columns = {role: index for index, role in enumerate(layout[: len(cells)])}
        if "alt" in columns and alleles[columns["ref"]] and ("end" not in columns or whole_number(cells[2])):
            return columns
    return {}


def _records(rows: Rows, columns: dict[str, int], headings: list[str], path: str) -> Iterator[Record]:
    told = False
    for number, cells in rows:
        if cells == headings or cells[0].startswith("#"):
            continue
        place = f"{path}, line {number}"
        if headings and any(cells[len(headings) :]):
            raise InputError(f"{place}: the row has more cells than the header. Quote cells that hold the delimiter.")
        row = {role: cells[index] for role, index in columns.items() if index < len(cells)}
        for role, heading in REQUIRED.items():
            if not row.get(role):
                raise InputError(f"{place}: the {heading} is missing. Fill it in; an empty allele is written as '-'.")
        (ref, *more), alts = _alleles(row["ref"]), _alleles(row["alt"])
        if more:
            raise InputError(f"{place}: the ref holds several alleles. Give one.")
        if row.get("other_alt", "") not in ("", ".", "NA"):
            alts = tuple(alt for alt in dict.fromkeys(alts + _alleles(row["other_alt"])) if alt != ref) or alts
        start, end = coordinate(row["pos"], "position", place), whole_number(row.get("end", ""))
        if not ref and end is None and not told:
            told = True
            logger.info("%s: an insertion with the ref '-' is placed after the base at its position, as in MAF.", path)
        name, qual, status = ("." if row.get(role, "") in NOTHING else row[role] for role in ("id", "qual", "filter"))
        info = row.get("info", ".") if "info" in columns else dict(zip(headings, cells, strict=False))
        position = _first_changed(start, end, ref, alts)
        yield checked(
            Record(number, row["contig"], position, name, ref, alts, qual.replace(",", "."), status, info), path
        )


def _alleles(cell: str) -> tuple[str, ...]:
    parts = (part.strip() for part in cell.strip(",").split(","))
    return tuple(
        RESPELLED.get(part.upper(), part if part[-1:] in "<>" or ":" in part else part.upper()) for part in parts
    )


def _first_changed(start: int, end: int | None, ref: str, alts: tuple[str, ...]) -> int:
    if not ref:
        # MAF and ANNOVAR give the base before an insertion. VEP gives the base after it, and an end before the start.
        return start if end == start - 1 else start + 1
    counts_from_zero = end == start + len(ref) and not alts[0].startswith("<")
    return start + counts_from_zero
