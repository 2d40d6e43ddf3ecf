"""The intervals of a BED file, also one that went through a spreadsheet, or of Picard's interval list."""

from collections.abc import Iterator

from thetascope.model.errors import InputError
from thetascope.model.inputs.contigs import ContigNames
from thetascope.model.inputs.headings import named_columns
from thetascope.model.inputs.sheets import coordinate, is_comment, read_rows, whole_number
from thetascope.model.inputs.text import read_lines

ROLES = ("chromosome", "position", "end")


def bed_intervals(path: str, contigs: ContigNames) -> Iterator[tuple[str, str, int, int]]:
    """The place in the file for messages, the contig as the file names it, and the 0-based, half-open interval."""
    columns: list[int] = []
    headings: list[str] = []
    first_base = 0
    started = False
    for number, cells in read_rows(read_lines(path), path):
        place = f"{path}, line {number}"
        if len(cells) < len(ROLES):
            cells = " ".join(cells).split()
        if not started and (named := named_columns(cells, ROLES, place)).keys() >= set(ROLES):
            columns = [named[role] for role in ROLES]
            headings = cells
        if not cells or cells == headings:
            continue
        if cells[0].startswith("##fileformat=VCF"):
            raise InputError(f"{path} is a VCF. Give it with --candidates, or give regions as a BED file.")
        if cells[0] == "@SQ":
            first_base = 1
        margin = next(index for index, cell in enumerate(cells) if cell)
        chosen = columns or [margin, margin + 1, margin + 2]
        name, first, last = (cells[index] if index < len(cells) else "" for index in chosen)
        numbered = whole_number(first) is not None or whole_number(last) is not None
        remark = is_comment(cells[0]) or cells[0].startswith("@") or cells[0].split(" ")[0] in ("track", "browser")
        title = not (started or numbered or contigs[name])
        if title or (remark and not (numbered and chosen[0] > 0)):
            continue
        columns = chosen
        started = True
        if not name:
            raise InputError(f"{place}: the chromosome is missing. Fill it in, or remove the row.")
        start = coordinate(first, "start", place) - first_base
        end = coordinate(last, "end", place)
        # An empty interval is an insertion point or a 1-based position: either way the base before is meant.
        yield (place, name, max(start - 1, 0), max(end, 1)) if start == end else (place, name, max(start, 0), end)
