"""The lines of a text file, however it was compressed, encoded and ended."""

import codecs
import gzip
import io
import logging
import os
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import cast

from thetascope.model.errors import InputError

logger = logging.getLogger(__name__)

LONGEST_LINE = 20_000_000
GZIP_MAGIC = b"\x1f\x8b"
BGZF_END = bytes.fromhex("1f8b08040000000000ff0600424302001b0003000000000000000000")
# Bytes that are not UTF-8 arrive as lone surrogates.
AS_WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}

Lines = Iterator[tuple[int, str]]
"""Line numbers, from 1, and the lines without their endings."""

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
OTHER_FORMATS = {
    b"PK\x03\x04": "a workbook or a ZIP archive. Save the sheet as CSV, or unpack the archive",
    b"\xd0\xcf\x11\xe0": "an Excel workbook. Save the sheet as CSV",
    b"BAM\x01": "a BAM file. Give reads with --tumor or --normal",
    b"CRAM\x03": "a CRAM file. Give reads with --tumor or --normal",
    b"BCF\x02": "a BCF file. Give a text file here",
    b"TBI\x01": "an index. Give the file that it belongs to",
    b"CSI\x01": "an index. Give the file that it belongs to",
    b"BZh9": "compressed with bzip2. Unpack it",
    b"\xfd7zXZ": "compressed with xz. Unpack it",
    b"\x28\xb5\x2f\xfd": "compressed with zstd. Unpack it",
    GZIP_MAGIC: "compressed twice. Unpack it",
}


def existing_file(path: str | Path) -> Path:
    if not Path(path).exists():
        raise InputError(f"{path} does not exist. Check the path; only local files are read.")
    if Path(path).is_dir():
        raise InputError(f"{path} is a folder. Name a file.")
    return Path(path)


def is_bgzf(head: bytes) -> bool:
    return head.startswith(BGZF_END[:4]) and head[12:14] == b"BC"


def quoted(text: str) -> str:
    """A value from a file, short and harmless enough for a message."""
    return repr(text if len(text) <= 40 else f"{text[:37]}...")


@contextmanager
def open_bytes(path: str | Path) -> Iterator[io.BufferedReader]:
    """The unpacked content of a file or a pipe, with its first bytes ready for `peek`."""
    with ExitStack() as stack:
        with _read_errors(path):
            file = stack.enter_context(existing_file(path).open("rb"))
            if is_bgzf(file.peek()) and file.seekable():
                file.seek(max(file.seek(0, os.SEEK_END) - len(BGZF_END), 0))
                if file.read() != BGZF_END:
                    raise EOFError
                file.seek(0)
            if file.peek().startswith(GZIP_MAGIC):
                file = stack.enter_context(io.BufferedReader(cast(io.RawIOBase, gzip.GzipFile(fileobj=file))))
                file.peek()
        yield file


def read_lines(path: str | Path) -> Lines:
    with open_bytes(path) as file:
        yield from decode_lines(file, path)


def decode_lines(file: io.BufferedReader, path: str | Path) -> Lines:
    encoding = _encoding(file.peek()[:64], path)
    told = False
    errors = "surrogateescape" if encoding == "utf-8" else "replace"
    with _read_errors(path), io.TextIOWrapper(file, encoding, errors) as text:
        for number, line in enumerate(iter(partial(text.readline, LONGEST_LINE + 1), ""), 1):
            # Files that were joined hold a byte-order mark in the middle, and DOS ends a file with Ctrl-Z.
            line = line.strip("\n\ufeff\x1a")
            if "\0" in line:
                raise InputError(f"{path}, line {number}: this is binary data, not text. Check the file.")
            if len(line) > LONGEST_LINE:
                raise InputError(
                    f"{path}, line {number}: the line is longer than the limit of {LONGEST_LINE:,} characters. "
                    "Drop the sample columns, or write long alleles as <DEL> or <DUP>."
                )
            # Loci and alleles are ASCII in every code page, so a wrong guess can only change the letters of a label.
            decoded = line if line.isascii() else line.translate(AS_WINDOWS_1252)
            if not told and decoded != line:
                told = True
                logger.warning("%s, line %d is not UTF-8, so its letters are read as Windows-1252.", path, number)
            yield number, decoded


@contextmanager
def _read_errors(path: str | Path) -> Iterator[None]:
    try:
        yield
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise InputError(f"{path} is cut short or damaged. Copy or make it again.") from error
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check the file and its permissions.") from error


def _encoding(head: bytes, path: str | Path) -> str:
    for magic, what in OTHER_FORMATS.items():
        if head.startswith(magic):
            raise InputError(f"{path} is {what}.")
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if head.startswith(mark):
            return encoding
    even = head[::2].count(0)
    odd = head[1::2].count(0)
    if max(even, odd) > len(head) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"
