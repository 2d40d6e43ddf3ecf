"""The checks that a BAM or CRAM file must pass, and what its header says."""

import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import pysam

from thetascope.model.errors import InputError

# Copying a folder can leave an index a little older than its file.
STALE_AFTER_SECONDS = 3600
EOF_MARKER_SIZE = 28

logger = logging.getLogger(__name__)


class Header(NamedTuple):
    is_cram: bool
    index_path: str
    lengths: dict[str, int]
    sample_names: list[str]
    libraries: list[str]
    library_of_read_group: dict[str, int]


@contextmanager
def quiet_htslib() -> Iterator[None]:
    """Our own message says what went wrong."""
    verbosity = pysam.set_verbosity(0)
    try:
        yield
    finally:
        pysam.set_verbosity(verbosity)


def forbid_reference_downloads() -> None:
    """htslib looks for a CRAM's reference along REF_PATH, which may name a server."""
    os.environ["REF_PATH"] = os.path.join(os.devnull, "%s")  # noqa: PTH118


def read_header(path: str) -> Header:
    if not Path(path).is_file():
        raise InputError(f"{path}: no such file. Give the path of a BAM or CRAM file on this machine.")
    try:
        with quiet_htslib(), pysam.AlignmentFile(path, check_sq=False) as file:
            is_cram, is_bam, text = file.is_cram, file.is_bam, str(file.header)
            lengths = dict(zip(file.references, file.lengths, strict=True))
    except PermissionError:
        raise
    except (OSError, ValueError, NotImplementedError) as error:
        if "EOF marker" in str(error):
            raise InputError(f"{path}: the file is truncated. Copy or make it again.") from None
        raise InputError(f"{path}: not a readable BAM or CRAM file ({error}). Check the path.") from None
    if not (is_bam or is_cram):
        raise InputError(f"{path}: not BAM or CRAM. If it is SAM, run 'samtools sort --write-index -o FILE.bam' on it.")
    if not lengths:
        raise InputError(f"{path}: the header lists no contigs, so the reads are not aligned. Align them first.")
    if any(fields.get("SO") == "queryname" for fields in header_lines(text, "@HD")):
        raise InputError(f"{path}: the reads are sorted by name. Run 'samtools sort', then 'samtools index'.")
    groups = header_lines(text, "@RG")
    libraries = list(dict.fromkeys(group.get("LB", "") for group in groups)) or [""]
    return Header(
        is_cram,
        find_index(Path(path), is_cram),
        lengths,
        list(dict.fromkeys(group["SM"] for group in groups if "SM" in group)),
        libraries,
        {group.get("ID", ""): libraries.index(group.get("LB", "")) for group in groups},
    )


def header_lines(text: str, kind: str) -> list[dict[str, str]]:
    lines = (line.split("\t") for line in text.split("\n"))
    return [{field[:2]: field[3:] for field in fields} for first, *fields in lines if first == kind]


def find_index(path: Path, is_cram: bool) -> str:
    """The newest of the indexes beside the file, or beside the file that it links to."""
    endings = (".crai",) if is_cram else (".bai", ".csi")
    for place in (path, path.resolve()):
        names = [name for ending in endings for name in (Path(f"{place}{ending}"), place.with_suffix(ending))]
        if found := [name for name in names if name.is_file()]:
            return str(max(found, key=lambda name: name.stat().st_mtime))
    raise InputError(f"{path}: no index lies beside it. Run 'samtools index' on it (after 'samtools sort' if needed).")


def check_index(path: str, header: Header) -> None:
    """Refuse the index of another file, which could hide reads without any error. Dates prove little: copying changes
    them. But a BAM's index knows where the placed reads end, and only unplaced ones may follow."""
    if header.is_cram:
        if Path(header.index_path).stat().st_mtime < Path(path).stat().st_mtime - STALE_AFTER_SECONDS:
            logger.warning("%s is older than %s. If the file changed, run 'samtools index'.", header.index_path, path)
        return
    try:
        with quiet_htslib(), pysam.AlignmentFile(path, index_filename=header.index_path) as file:
            following = next(file.fetch("*"), None)
            unread = Path(path).stat().st_size - (file.tell() >> 16)
            fits = following.reference_id < 0 if following else 0 <= unread <= EOF_MARKER_SIZE
    except (OSError, ValueError):
        fits = False
    if not fits:
        raise InputError(
            f"{header.index_path} does not fit {path}: it is stale or cut short. Run 'samtools index' on the file again."
        )
