"""A record of htslib as kernels see it, and what is asked of it."""

from typing import Any, NamedTuple

import numba
import numpy as np
from numba import types
from numba.extending import intrinsic

from thetascope.model.arrays import Array

# htslib's bam1_t, whose layout is part of its stable interface.
RECORD = np.dtype(
    [
        ("start", "i8"),
        ("contig", "i4"),
        ("bin", "u2"),
        ("mapq", "u1"),
        ("name_padding", "u1"),
        ("flag", "u2"),
        ("name_size", "u2"),
        ("cigar_length", "u4"),
        ("length", "i4"),
        ("mate_contig", "i4"),
        ("mate_start", "i8"),
        ("template_length", "i8"),
        ("id", "u8"),
        ("data", "u8"),
        ("data_size", "i4"),
    ],
    align=True,
)
# In place of a library: the read is not of the chosen sample, and is passed over.
OTHER_SAMPLE = -1


class Request(NamedTuple):
    span_starts: Array
    span_ends: Array
    earliest_start: int
    """Reads that start before this were taken with the previous span."""
    share: float
    keep_duplicates: bool
    count_hits: bool
    contig_hash: int
    read_group_hashes: Array
    """Empty when all reads are wanted, and are of one library."""
    read_group_libraries: Array
    unlisted_library: int
    """That of a read whose group is not among those: the first, or OTHER_SAMPLE."""
    tag_names: int
    """The address of TAG_NAMES."""


def type_pointer(typing_context: Any, address: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.inttoptr(arguments[0], context.get_value_type(types.voidptr))

    return types.voidptr(address), generate


# numba's annotations describe these as Python sees them, not as kernels do.
as_pointer: Any = intrinsic(type_pointer)
carray: Any = numba.carray
