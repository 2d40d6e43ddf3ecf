"""Open any list of variants. Its content decides how it is read, never its name."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from thetascope.model.candidates.records import Record, VariantListHeader
from thetascope.model.candidates.tables import table_records
from thetascope.model.candidates.vcf import BCF_MAGIC, COLUMNS, bcf_lines, unquoted, vcf_records
from thetascope.model.errors import InputError
from thetascope.model.inputs.sheets import read_rows
from thetascope.model.inputs.text import Lines, decode_lines, open_bytes


class VariantList(NamedTuple):
    header: VariantListHeader
    records: Iterator[Record]


@contextmanager
def open_variants(path: str | Path) -> Iterator[VariantList]:
    """A VCF, BCF, MAF, TSV or CSV file as a stream of records in the file's order. No reference is needed.

    `changes.stated_allele` turns a record's ALT into an Allele or a Junction.
    """
    name = str(path)
    with open_bytes(name) as file:
        yield _parse(bcf_lines(name) if file.peek(4).startswith(BCF_MAGIC) else decode_lines(file, name), name)


def _parse(lines: Lines, path: str) -> VariantList:
    header = VariantListHeader()
    for number, line in lines:
        text = unquoted(line)
        if text.startswith("##"):
            header.add(text)
        elif text:
            columns = [unquoted(column) for column in line.rstrip().split("\t")]
            if columns[: len(COLUMNS)] == COLUMNS:
                header.samples = columns[len(COLUMNS) + 1 :]
                return VariantList(header, vcf_records(lines, path))
            rows = read_rows(chain([(number, line)], lines), path)
            return VariantList(header, table_records(rows, header, path))
    if not header.lines:
        raise InputError(f"{path} is empty, without even a header. Check the step that made it.")
    raise InputError(f"{path} ends before its #CHROM line. Check that the file is whole.")
