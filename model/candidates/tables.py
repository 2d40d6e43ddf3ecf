"""MAF files, and the lists of chromosome, position, ref and alt that people keep by hand."""

import logging
import unicodedata
from collections.abc import Iterator
from itertools import chain, islice

from thetascope.model.candidates.records import BASES, BREAKEND, Record, VariantListHeader, checked
from thetascope.model.errors import InputError
from thetascope.model.inputs.headings import named_columns
from thetascope.model.inputs.sheets import Rows, coordinate, is_comment, whole_number, with_decimal_point

logger = logging.getLogger(__name__)

REQUIRED = ("chromosome", "position", "ref", "alt")
WITH_END = ("chromosome", "position", "end", "ref", "alt")
AS_IN_VCF = ("chromosome", "position", "id", "ref", "alt", "qual", "filter", "info")
MOST_ROWS_ABOVE_HEADER = 1000
# Word processors lengthen a dash, and R reads a column of T as TRUE.
RESPELLED = {"-": "", "–": "", "—": "", "−": "", "TRUE": "T"}
NOTHING = ("", "-", "NA", "N/A", "NOVEL")


def table_records(rows: Rows, header: VariantListHeader, path: str) -> Iterator[Record]:
    """Reads up to the first record at once, so that `header` is complete on return."""
    missing = list(REQUIRED)
    only_titles = True
    for number, cells in islice(rows, MOST_ROWS_ABOVE_HEADER):
        columns = named_columns(cells, REQUIRED, f"{path}, line {number}")
        missing = min(missing, [role for role in REQUIRED if role not in columns], key=len)
        if not missing:
            if "gene" in columns:
                header.gene_column = cells[columns["gene"]]
                columns.pop("info", None)
            if "info" not in columns:
                header.fields |= {f"INFO/{heading}": "" for heading in cells}
            return _records(rows, columns, cells, path)
        if is_comment(cells[0]) and len(missing) == len(REQUIRED):
            continue
        if only_titles and (columns := _unnamed_columns(cells)):
            logger.info("%s has no header. Its columns are read as %s.", path, ", ".join(columns))
            return _records(chain([(number, cells)], rows), columns, [], path)
        # Below unknown headings, or a row that made no sense, the order of the columns is not guessed.
        only_titles &= sum(map(bool, cells)) < len(REQUIRED)
    raise InputError(
        f"{path} is no VCF, and as a table it has no column for: {', '.join(missing)}. "
        "Give a VCF, BCF or MAF file, or head the columns chromosome, position, ref and alt."
    )


def _unnamed_columns(cells: list[str]) -> dict[str, int]:
    """The one layout that fits a row of data, if there is just one."""
    if len(cells) < len(REQUIRED) or whole_number(cells[1]) is None:
        return {}
    third, fourth, fifth = map(_looks_like_allele, [*cells, ""][2:5])
    layout: tuple[str, ...] = ()
    if fourth and len(cells) > len(REQUIRED) and whole_number(cells[2]) is not None:
        layout = WITH_END
    elif fourth and len(cells) > len(REQUIRED) and not third:
        layout = AS_IN_VCF
    elif third and not fifth:
        layout = REQUIRED
    return {role: index for index, role in enumerate(layout[: len(cells)])}


def _looks_like_allele(cell: str) -> bool:
    return cell.upper() in RESPELLED or _is_structural(cell) or bool(BASES.fullmatch(cell.upper().partition(",")[0]))


def _is_structural(alt: str) -> bool:
    # A word with a full stop, such as the heading "Ref.", is no single breakend.
    return alt.startswith("<") or bool(BREAKEND.fullmatch(alt) and (":" in alt or BASES.fullmatch(alt.strip("."))))


def _records(rows: Rows, columns: dict[str, int], headings: list[str], path: str) -> Iterator[Record]:
    told = False
    for number, cells in rows:
        row = {role: cells[index] for role, index in columns.items() if index < len(cells)}
        # In a column of notes or IDs, "#12" is a value.
        is_value = columns["chromosome"] > 0 and whole_number(row.get("position", "")) is not None
        if cells == headings or (is_comment(cells[0]) and not is_value):
            continue
        place = f"{path}, line {number}"
        if headings and any(cells[len(headings) :]):
            raise InputError(f"{place}: the row has more cells than the header. Quote cells that hold the delimiter.")
        for role in REQUIRED:
            if not row.get(role):
                hint = "Write '-' for an empty allele" if role in ("ref", "alt") else "Fill it in"
                raise InputError(f"{place}: the {role} is missing. {hint}, or remove the row if it is no variant.")
        ref, alts = _ref_and_alts(row, place)
        start = coordinate(row["position"], "position", place)
        end = whole_number(row.get("end", ""))
        if not ref and end is None and not told:
            told = True
            logger.info("%s: an insertion with the ref '-' is placed after the base at its position, as in MAF.", path)
        name, qual, status = (_label(row.get(role, "")) for role in ("id", "qual", "filter"))
        info = row.get("info", ".") if "info" in columns else dict(zip(headings, cells, strict=False))
        if isinstance(info, dict) and _is_structural(alts[0]):
            info = _structural_keys(info, end) | info
        pos = _first_changed(start, end, ref, alts)
        status = "PASS" if status.upper() == "PASS" else status
        yield checked(
            Record(number, row["chromosome"], pos, name, ref, alts, with_decimal_point(qual), status, info), path
        )


def _structural_keys(cells: dict[str, str], end: int | None) -> dict[str, str]:
    """The INFO keys that describe a symbol or a breakend, from headings in any case and from those of a TSV export."""
    keys = {heading.upper(): cell for heading, cell in cells.items()}
    if end is not None:
        keys["END"] = str(end)
    if uncertainty := whole_number(keys.get("UNCERTAINTY", "")):
        keys |= {"IMPRECISE": "TRUE", "CIPOS": str(uncertainty)}
    return keys


def _label(cell: str) -> str:
    return "." if unicodedata.normalize("NFKC", cell).upper().strip(".") in NOTHING else cell


def _ref_and_alts(row: dict[str, str], place: str) -> tuple[str, tuple[str, ...]]:
    (ref, *more), alts = _alleles(row["ref"]), _alleles(row["alt"])
    if more:
        raise InputError(f"{place}: the ref holds several alleles. Give one.")
    other = row.get("other_alt", "")
    # A MAF has two tumor alleles, of which one is mostly the reference's. Some fill the first with a dash.
    if other not in ("", ".", "NA") and (other != "-" or alts == (ref,)):
        alts = tuple(alt for alt in dict.fromkeys(alts + _alleles(other)) if alt != ref) or alts
    return ref, alts


def _alleles(cell: str) -> tuple[str, ...]:
    parts = [part.strip() for part in unicodedata.normalize("NFKC", cell).split(",")]
    alleles = (RESPELLED.get(part.upper(), part.upper() if part.isalpha() else part) for part in parts if part)
    return tuple(alleles) or (cell,)


def _first_changed(start: int, end: int | None, ref: str, alts: tuple[str, ...]) -> int:
    if not ref:
        # MAF and ANNOVAR give the base before an insertion. VEP gives the base after it, and an end before the start.
        return start if end == start - 1 else start + 1
    counts_from_zero = end == start + len(ref) and not _is_structural(alts[0])
    return start + counts_from_zero
