"""The htslib that pysam ships, called directly: a kernel can then take records without a Python object for each."""

import ctypes
import os
from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import c_char_p, c_int, c_int64, c_void_p
from typing import Any, NamedTuple

import pysam.libchtslib
import pysam.libcutils

_library = ctypes.CDLL(pysam.libchtslib.__file__)


def _bind(name: str, result: Any, *arguments: Any) -> Any:
    function = getattr(_library, name)
    function.restype = result
    function.argtypes = arguments
    return function


_open = _bind("hts_open", c_void_p, c_char_p, c_char_p)
_close = _bind("hts_close", c_int, c_void_p)
_check_end = _bind("hts_check_EOF", c_int, c_void_p)
_set_reference = _bind("hts_set_fai_filename", c_int, c_void_p, c_char_p)
_block_stream = _bind("hts_get_bgzfp", c_void_p, c_void_p)
_read_header = _bind("sam_hdr_read", c_void_p, c_void_p)
_free_header = _bind("sam_hdr_destroy", None, c_void_p)
_load_index = _bind("sam_index_load2", c_void_p, c_void_p, c_char_p, c_char_p)
_free_index = _bind("hts_idx_destroy", None, c_void_p)
_query = _bind("sam_itr_queryi", c_void_p, c_void_p, c_int, c_int64, c_int64)
_free_query = _bind("hts_itr_destroy", None, c_void_p)
_new_record = _bind("bam_init1", c_void_p)
_free_record = _bind("bam_destroy1", None, c_void_p)

# Pointers are declared as integers, which is how kernels hold them.
next_record = _bind("hts_itr_next", c_int, *[ctypes.c_size_t] * 4)
find_tag = _bind("bam_aux_get", ctypes.c_size_t, ctypes.c_size_t, ctypes.c_size_t)
tag_as_integer = _bind("bam_aux2i", c_int64, ctypes.c_size_t)

# What `next_record` returns after the last record. Anything lower is an error.
NO_MORE_RECORDS = -1


class HtslibError(Exception):
    pass


@contextmanager
def quiet_htslib() -> Iterator[None]:
    """Our own message says what went wrong. A header's comments may be in any encoding."""
    verbosity = pysam.set_verbosity(0)
    handler = pysam.libcutils.set_encoding_error_handler("replace")
    try:
        yield
    finally:
        pysam.set_verbosity(verbosity)
        pysam.libcutils.set_encoding_error_handler(handler)


def is_truncated(path: str) -> bool:
    """Whether the end marker is missing. pysam checks this for BAM only."""
    with quiet_htslib():
        file = _open(os.fsencode(path), b"r")
        if not file:
            return False
        marker = _check_end(file)
        _close(file)
    return marker == 0


class Cursor(NamedTuple):
    """The four arguments of `next_record`."""

    stream: int
    query: int
    record: int
    file: int


class IndexedFile:
    def __init__(self, path: str, index_path: str, cram_reference: str | None) -> None:
        self._header = self._index = self._record = None
        self._file = _open(os.fsencode(path), b"r")
        if not self._file:
            raise HtslibError("it cannot be opened")
        try:
            if cram_reference and _set_reference(self._file, os.fsencode(cram_reference)):
                raise HtslibError("its reference cannot be loaded")
            self._header = _read_header(self._file)
            self._index = self._header and _load_index(self._file, os.fsencode(path), os.fsencode(index_path))
            if not self._index:
                raise HtslibError(f"its index {index_path} cannot be read")
        except HtslibError:
            self.close()
            raise
        self._record = _new_record()

    @contextmanager
    def cursor(self, contig_number: int, start: int, end: int) -> Iterator[Cursor]:
        query = self._file and _query(self._index, contig_number, start, end)
        if not query:
            raise HtslibError("its index does not answer")
        try:
            yield Cursor(_block_stream(self._file) or 0, query, self._record or 0, self._file)
        finally:
            _free_query(query)

    def first_start(self, contig_number: int, start: int, end: int) -> int | None:
        """Where the first record that overlaps the span starts."""
        with self.cursor(contig_number, start, end) as cursor:
            status = next_record(*cursor)
        if status < NO_MORE_RECORDS:
            raise HtslibError("a record cannot be decoded")
        return c_int64.from_address(cursor.record).value if status >= 0 else None

    def close(self) -> None:
        for free, pointer in (
            (_free_record, self._record),
            (_free_index, self._index),
            (_free_header, self._header),
            (_close, self._file),
        ):
            if pointer:
                free(pointer)
        self._file = self._header = self._index = self._record = None

    __del__ = close
