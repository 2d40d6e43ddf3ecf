"""Rows and numbers of a table, as programs write it and as spreadsheets save it."""

import csv
import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import chain

from thetascope.model.errors import InputError
from thetascope.model.inputs.text import LONGEST_LINE, Lines, quoted

DELIMITERS = "\t;,|"
SAMPLED_LINES = 100
PADDING = " \t\r\n\xa0\u202f\u200b\ufeff"

NARROW_FORMS = str.maketrans("０１２３４５６７８９，．\xa0\u202f\u2009", "0123456789,.   ")
PLAIN = re.compile(r"\+?(\d{1,15})(?:[.,](?:0{1,2}|0{4,}))?|(\d{4,15})[.,]000", re.ASCII)
GROUPED = re.compile(r"([1-9]\d{0,2}([,. '’_])(?:\d{2,3}\2){0,3}\d{3})(?:(?!\2)[.,]0+)?", re.ASCII)
SCIENTIFIC = re.compile(r"(\d)(?:[.,](\d{1,18}))?([eE])\+?(0?\d|1[0-4])", re.ASCII)
COMMENT = re.compile(r"#(?!N/A\b|[A-Z/0]+[!?])")  # but not a spreadsheet's #N/A or #REF!

Rows = Iterator[tuple[int, list[str]]]


def whole_number(cell: str) -> int | None:
    """A coordinate with any thousands separator. None for anything else, and where digits were rounded away."""
    cell = cell.translate(NARROW_FORMS)
    if match := PLAIN.fullmatch(cell):
        return int(match[1] or match[2])
    if match := GROUPED.fullmatch(cell):
        return int(match[1].replace(match[2], ""))
    if match := SCIENTIFIC.fullmatch(cell):
        decimals = match[2] or ""
        exponent = int(match[4])
        value = Decimal(f"{match[1]}.{decimals}e{exponent}")
        # R writes 100000 as 1e+05, and only round numbers so. A spreadsheet's 1.23E+08 has lost digits.
        exact = len(decimals) >= exponent or (match[3] == "e" and len(decimals) <= 2)
        return int(value) if exact and value == int(value) else None
    return None


def coordinate(cell: str, what: str, place: str) -> int:
    number = whole_number(cell)
    if number is None:
        raise InputError(f"{place}: the {what} {quoted(cell)} is not a whole number. Write it with all its digits.")
    return number


def with_decimal_point(cell: str) -> str:
    """A measurement as `float` reads it. Its last comma or point is the decimal mark, unless that one repeats."""
    text = re.sub(r"[ '’]", "", cell.translate(NARROW_FORMS))
    *groups, last = re.split(r"[.,]", text)
    if not groups or text.count(text[-len(last) - 1]) > 1:
        return "".join((*groups, last))
    return f"{''.join(groups)}.{last}"


def is_comment(cell: str) -> bool:
    return bool(COMMENT.match(cell))


def read_rows(lines: Lines, path: str) -> Rows:
    """The trimmed cells of each row that holds any, with the number of its line."""
    csv.field_size_limit(max(csv.field_size_limit(), LONGEST_LINE))
    sample, delimiter = _sample(lines)
    if delimiter is None:
        yield from ((number, line.split()) for number, line in chain(sample, lines) if line.strip())
        return
    number = 0

    def texts() -> Iterator[str]:
        nonlocal number
        for number, line in chain(sample, lines):  # noqa: B007
            yield f"{line}\n"

    try:
        for row in csv.reader(texts(), delimiter=delimiter, skipinitialspace=True):
            if any(_is_data(line, delimiter) for cell in row if "\n" in cell for line in cell.split("\n")[1:]):
                raise csv.Error
            cells = [_unwrapped(cell.strip(PADDING)) for cell in row]
            if any(cells):
                yield number, cells
    except csv.Error as error:
        raise InputError(
            f"{path}, line {number} or above: a quotation mark opens a cell that runs on over other rows. Remove it."
        ) from error


def _unwrapped(cell: str) -> str:
    """Without the marks that keep a spreadsheet from converting a cell: ="1" and '1."""
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1]
    return cell.strip("'") if cell.startswith("'") else cell


def _sample(lines: Lines) -> tuple[list[tuple[int, str]], str | None]:
    """The first lines, and the delimiter that makes data of most of them; None stands for runs of blanks."""
    sample = []
    size = 0
    for number, line in lines:
        if line.strip(PADDING + DELIMITERS):
            sample.append((number, line))
            size += len(line)
        if len(sample) >= SAMPLED_LINES or size > LONGEST_LINE:
            break
    texts = [line[:10_000] for _, line in sample]
    votes = {delimiter: sum(_is_data(text, delimiter) for text in texts) for delimiter in DELIMITERS}
    if not any(votes.values()):
        if any(_is_data(text, " ") for text in texts) and not any("\t" in text for text in texts):
            return sample, None
        votes = {delimiter: sum(text.count(delimiter) for text in texts) for delimiter in DELIMITERS}
    return sample, max(votes, key=votes.__getitem__)


def _is_data(line: str, delimiter: str) -> bool:
    cells = [_unwrapped(cell.strip(PADDING)) for cell in next(csv.reader([line], delimiter=delimiter), [])]
    return len(cells) >= 3 and any(whole_number(cell) is not None for cell in cells)
