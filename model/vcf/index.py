"""The index beside a file."""

from pathlib import Path

import pysam

# htslib's defaults: the narrowest bins span 2^14 bases, and each level of bins is 2^3 times as wide.
USUAL_SHIFT = 14
SHIFT_PER_LEVEL = 3


def index_bcf(path: Path, longest_contig: int, last_position: int) -> None:
    """htslib sizes the index by the longest contig. A record that lies far beyond needs wider bins."""
    reach = 1 << USUAL_SHIFT
    while reach < longest_contig:
        reach <<= SHIFT_PER_LEVEL
    shift = USUAL_SHIFT if last_position <= reach else last_position.bit_length()
    pysam.tabix_index(str(path), preset="bcf", csi=True, min_shift=shift)  # type: ignore[arg-type]


def remove_index(path: Path) -> None:
    for ending in (".csi", ".tbi"):
        Path(f"{path}{ending}").unlink(missing_ok=True)
