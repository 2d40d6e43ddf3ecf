"""Finds the index of a BAM or CRAM file, and checks it: a stale one hides reads without any error."""

import gzip
import logging
import zlib
from bisect import bisect_left
from pathlib import Path

import pysam

from thetascope.model.errors import InputError
from thetascope.model.reads.htslib import quiet_htslib

# Of BGZF: the bytes of its end marker, and the low bits of a virtual offset, which point into a block.
EOF_MARKER_SIZE = 28
BLOCK_OFFSET_BITS = 16
# Room for a container's header and the end marker, which a CRAM index does not count.
UNINDEXED_CRAM_BYTES = 500

logger = logging.getLogger(__name__)


def find_index(path: Path, is_cram: bool) -> str:
    """The newest of the indexes beside the file, or beside the file that it links to."""
    endings = (".crai",) if is_cram else (".bai", ".csi")
    for place in (path, path.resolve()):
        names = [name for ending in endings for name in (Path(f"{place}{ending}"), place.with_suffix(ending))]
        if found := [name for name in names if name.is_file()]:
            return str(max(found, key=lambda name: name.stat().st_mtime))
    raise InputError(f"{path}: no index lies beside it. Run 'samtools index' on it (after 'samtools sort' if needed).")


def check_index(path: str, index_path: str) -> None:
    """Dates prove little, since copying changes them. But an index knows where the reads end."""
    try:
        fits = cram_index_fits(path, index_path) if index_path.endswith(".crai") else bam_index_fits(path, index_path)
    except (OSError, ValueError, EOFError, zlib.error):
        fits = False
    if not fits:
        raise InputError(
            f"{index_path} does not fit {path}: it is stale or cut short. Run 'samtools index' on the file again."
        )


def bam_index_fits(path: str, index_path: str) -> bool:
    """Only unplaced reads may follow the last indexed one."""
    with quiet_htslib(), pysam.AlignmentFile(path, index_filename=index_path) as file:
        first_record = file.tell()
        following = next(file.fetch("*"), None)
        unread = Path(path).stat().st_size - (file.tell() >> BLOCK_OFFSET_BITS)
        placed_reads_end_here = following.reference_id < 0 if following else unread <= EOF_MARKER_SIZE
        if placed_reads_end_here:
            return unread >= 0
        # That answer rests on a summary of each contig, which the format leaves optional.
        file.seek(end_of_indexed_reads(file) or first_record)
        following = next(file, None)
        return following is None or following.reference_id < 0


def end_of_indexed_reads(file: pysam.AlignmentFile) -> int | None:
    def is_empty(contig: int, start: int) -> bool:
        return next(file.fetch(tid=contig, start=start), None) is None

    last = next((contig for contig in reversed(range(file.nreferences)) if not is_empty(contig, 0)), None)
    if last is None:
        return None
    beyond = bisect_left(range(file.lengths[last]), True, key=lambda start: is_empty(last, start))
    end = max(file.tell() for _ in file.fetch(tid=last, start=max(0, beyond - 1)))
    # A short read may start after the one that reaches farthest.
    file.seek(end)
    for read in file:
        if read.reference_id != last or read.reference_start >= beyond:
            break
        end = file.tell()
    return end


def cram_index_fits(path: str, index_path: str) -> bool:
    """Tools differ in the sizes that they list, so only a container beyond the file's end is proof of a misfit."""
    with gzip.open(index_path) as file:
        slices = [[int(field) for field in line.split()[3:6]] for line in file if line.strip()]
    if not slices:
        return True
    container, offset, length = max(slices)
    size = Path(path).stat().st_size
    if container < size and not 0 <= size - (container + offset + length) <= UNINDEXED_CRAM_BYTES:
        logger.warning("%s does not end where %s does. If it is stale, run 'samtools index' again.", index_path, path)
    return container < size
