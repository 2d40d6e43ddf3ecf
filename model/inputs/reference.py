"""The reference genome: a plain or bgzipped FASTA file."""

import hashlib
import logging
import os
import tempfile
import threading
from pathlib import Path
from typing import Self

import platformdirs
import pysam

from thetascope.model.errors import InputError
from thetascope.model.inputs.text import GZIP_MAGIC, existing_file, is_bgzf, open_bytes

logger = logging.getLogger(__name__)

WINDOW_BEFORE = 512
WINDOW_AFTER = 4096
PLAIN_BASES = bytes(ord(letter if (letter := chr(code).upper()) in set("ACGT") else "N") for code in range(256))


class Reference:
    """Random access to the bases. It can be shared between threads, and pickles as its path."""

    def __init__(self, path: str | Path) -> None:
        fasta = existing_file(path).absolute()
        compressed = _check_format(fasta)
        index = _find_index(fasta, compressed)
        self.path = str(fasta)
        self.index_path = str(index)
        self._lock = threading.Lock()
        self._window = ("", 0, 0, "")
        try:
            self._fasta = pysam.FastaFile(self.path, self.index_path, str(_block_index(index)) if compressed else None)
            self.lengths: dict[str, int] = dict(zip(self._fasta.references, self._fasta.lengths, strict=True))
        except (OSError, ValueError) as error:
            raise self._unfit_index() from error
        if not self.lengths or not (compressed or _ends_as_indexed(fasta, index)):
            raise self._unfit_index()
        last = next(reversed(self.lengths))
        self.fetch(last, self.lengths[last] - 1, self.lengths[last])

    def fetch(self, contig: str, start: int, end: int) -> str:
        """The bases of [start, end), clipped to the contig: upper case, with N for anything but A, C, G and T."""
        held, first, last, bases = self._window
        if held == contig and first <= start <= end <= last:
            return bases[start - first : end - first]
        length = self.lengths[contig]
        start = max(start, 0)
        end = min(end, length)
        if start >= end:
            return ""
        first = max(start - WINDOW_BEFORE, 0)
        last = min(end + WINDOW_AFTER, length)
        try:
            with self._lock:
                raw = self._fasta.fetch(contig, first, last)
        except (OSError, ValueError) as error:
            raise self._unfit_index() from error
        if len(raw) != last - first or ">" in raw:
            raise self._unfit_index()
        bases = raw.encode("ascii", "replace").translate(PLAIN_BASES).decode()
        self._window = (contig, first, last, bases)
        return bases[start - first : end - first]

    def close(self) -> None:
        self._fasta.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __reduce__(self) -> tuple[type[Self], tuple[str]]:
        return type(self), (self.path,)

    def _unfit_index(self) -> InputError:
        return InputError(
            f"{self.path} does not fit its index {self.index_path}: one of them is cut short or was changed. "
            "Check the FASTA file, and index it again with 'samtools faidx'."
        )


def _check_format(fasta: Path) -> bool:
    """Refuse what htslib cannot index, and say whether the file is compressed."""
    with open_bytes(fasta) as content:
        if not content.peek().lstrip().startswith(b">"):
            raise InputError(f"{fasta} does not begin with '>'. Give the reference as FASTA, plain or bgzipped.")
    with fasta.open("rb") as file:
        head = file.read(18)
    if head.startswith(GZIP_MAGIC) and not is_bgzf(head):
        raise InputError(f"{fasta} is compressed with gzip, which allows no random access. Unpack it, or use bgzip.")
    return is_bgzf(head)


def _block_index(index: Path) -> Path:
    return index.with_suffix(".gzi")


def _find_index(fasta: Path, compressed: bool) -> Path:
    status = fasta.stat()
    key = hashlib.sha256(os.fsencode(f"{fasta.resolve()} {status.st_size} {status.st_mtime_ns}")).hexdigest()[:24]
    beside = Path(f"{fasta}.fai")
    cached = platformdirs.user_cache_path("thetascope") / "references" / f"{key}.fai"
    for index in (beside, cached):
        if index.is_file() and (not compressed or _block_index(index).is_file()):
            return index
    index = beside if os.access(fasta.parent, os.W_OK) else cached
    logger.info("Indexing %s.", fasta)
    index.parent.mkdir(parents=True, exist_ok=True)
    # Another run may open the index at any moment, so it appears whole.
    with tempfile.TemporaryDirectory(dir=index.parent, prefix=".index") as folder:
        draft = Path(folder, "draft.fai")
        try:
            pysam.faidx(str(fasta), "--fai-idx", str(draft), "--gzi-idx", str(_block_index(draft)))
        except pysam.SamtoolsError as error:
            raise InputError(
                f"{fasta} cannot be indexed: it is cut short, is not plain text, or has lines of uneven length. "
                "Run 'samtools faidx' on it to see where."
            ) from error
        if compressed:
            _block_index(draft).replace(_block_index(index))
        draft.replace(index)
    return index


def _ends_as_indexed(fasta: Path, index: Path) -> bool:
    """Whether the last contig starts and ends where the index says. Dates prove nothing: copying changes them."""
    try:
        entries = [[int(field) for field in line.split()[1:5]] for line in index.read_bytes().splitlines()]
        length, offset, line_bases, line_bytes = max(entries, key=lambda entry: entry[1])
        lines, rest = divmod(length - 1, line_bases)
    except (ValueError, IndexError, ZeroDivisionError):
        return False
    with fasta.open("rb") as file:
        file.seek(max(offset - 1, 0))
        before = file.read(1)
        file.seek(offset + lines * line_bytes + rest)
        tail = file.read(100)
    return before == b"\n" and len(tail.rstrip()) == 1
