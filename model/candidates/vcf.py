"""VCF and BCF records. The text is parsed here because htslib stops at much that callers really write."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pysam

from thetascope.model.candidates.records import Record, checked
from thetascope.model.errors import InputError
from thetascope.model.inputs.sheets import PADDING, coordinate, is_comment
from thetascope.model.inputs.text import Lines

BCF_MAGIC = b"BCF\x02"
COLUMNS = ["#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO"]


def vcf_records(lines: Lines, path: str) -> Iterator[Record]:
    for number, line in lines:
        fields = line.split("\t", 8)
        if len(fields) >= 8:
            contig, pos, name, ref, alt, qual, status, info = fields[:8]
            # Nearly every record is this plain, and needs none of the slow checks.
            plain = contig and ref and alt and name and status and not (ref + alt).strip("ACGT")
            if plain and pos.isdecimal() and len(pos) < 10 and '"' not in line and " " not in line and line[0] != "#":
                genotypes = fields[8] if len(fields) > 8 else ""
                yield Record(number, contig, int(pos), name, ref, (alt,), qual, status, info, genotypes)
                continue
        if line.strip(PADDING) and not is_comment(line.lstrip(PADDING + '"')):
            yield _untidy_record(number, line, path)


def unquoted(text: str) -> str:
    """A spreadsheet quotes every cell that holds a comma or a quotation mark."""
    text = text.strip(PADDING)
    return text[1:-1].replace('""', '"') if text.startswith('"') and text.endswith('"') else text


def _untidy_record(number: int, line: str, path: str) -> Record:
    place = f"{path}, line {number}"
    fields = [unquoted(field) for field in (line.split("\t", 8) if "\t" in line else line.split(None, 8))]
    if len(fields) < len(COLUMNS):
        raise InputError(
            f"{place}: the record has {len(fields)} of the 8 columns of a VCF. Check that the file is whole."
        )
    contig, pos, name, ref, alt, qual, status, info = fields[:8]
    alts = tuple(part.strip() for part in alt.split(","))
    if not ref or not all(alts):
        raise InputError(f"{place}: an allele is empty. Begin REF and ALT with the base before the change.")
    position = coordinate(pos, "position", place)
    record = Record(number, contig, position, name or ".", ref, alts, qual, status or ".", info, "".join(fields[8:]))
    return checked(record, path)


@contextmanager
def htslib_errors(path: str) -> Iterator[None]:
    """Turn htslib's own messages, and pysam's errors, into one line."""
    verbosity = pysam.set_verbosity(0)
    try:
        yield
    except (OSError, ValueError, NotImplementedError) as error:
        raise InputError(f"{path} or its index is cut short or damaged. Copy or make it again.") from error
    finally:
        pysam.set_verbosity(verbosity)


def bcf_lines(path: str) -> Lines:
    """A BCF as the lines of a VCF. Records are numbered from 1."""
    if not Path(path).is_file():
        raise InputError(f"{path} is a pipe that holds BCF. Give a file, or pipe VCF text.")
    with htslib_errors(path), pysam.VariantFile(str(Path(path).absolute())) as file:
        yield from ((0, line) for line in str(file.header).split("\n"))
        yield from ((number, str(record).rstrip("\n")) for number, record in enumerate(file, 1))
