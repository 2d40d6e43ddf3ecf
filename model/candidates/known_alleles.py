"""A list that says something of each of its alleles, may be of any size, and is asked about a few at a time."""

import os
from abc import ABC, abstractmethod
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Generic, TypeVar

import pysam

from thetascope.model.candidates.allele import Allele
from thetascope.model.candidates.placement import Placement
from thetascope.model.candidates.reader import open_variants
from thetascope.model.candidates.records import Record, VariantListHeader
from thetascope.model.candidates.vcf import BCF_MAGIC, htslib_errors, vcf_records
from thetascope.model.errors import InputError
from thetascope.model.inputs.contigs import ContigNames
from thetascope.model.inputs.reference import Reference
from thetascope.model.inputs.text import existing_file, open_bytes

if TYPE_CHECKING:
    from _typeshed import SupportsRichComparison

RECORDS_CHECKED_FIRST = 200
MOST_RECORDS_WITHOUT_INDEX = 1_000_000
# An index resolves positions to 16 kb, so nearer alleles share one query.
INDEX_WINDOW = 16_384
# How far to the right of its normalized place a file may have written an indel.
FARTHEST_SHIFT = 200


Value = TypeVar("Value", bound="SupportsRichComparison")
ValueOf = Callable[[Record, int, str], Value | None]
"""(record, index of the ALT, the file's path) -> what the file says of that allele, or None if nothing."""


class KnownAlleles(ABC, Generic[Value]):
    """An indexed VCF or BCF is read by region. Any other list is read whole, once in each process."""

    def __init__(self, path: str | Path, reference: Reference, value_of: ValueOf[Value]) -> None:
        self._path = str(existing_file(path).absolute())
        self._reference = reference
        self._value_of = value_of
        if not Path(path).is_file():
            raise InputError(f"{path} is a pipe, but it must be read many times. Give a file.")
        with open_variants(path) as variants:
            header = variants.header
            first = list(islice(variants.records, RECORDS_CHECKED_FIRST))
        placement = Placement(header, reference, self._path)
        _values(first, placement, value_of, self._path)
        placement.refuse_another_build()
        self._check_content(header, first)
        self._index = next(filter(os.path.isfile, (f"{self._path}.csi", f"{self._path}.tbi")), None)
        with open_bytes(path) as file:
            self._binary = file.peek(4).startswith(BCF_MAGIC)
        self._listed: dict[Allele, Value] = {}
        if self._index:
            with htslib_errors(self._path), self._open() as indexed:
                contigs = indexed.header.contigs if isinstance(indexed, pysam.VariantFile) else indexed.contigs
                names = [str(name) for name in contigs]
            self._names = ContigNames(names)
            if names and not any(placement.contigs[name] for name in names):
                placement.conclude()
        else:
            self._listed = _read_whole(self._path, reference.path, value_of, Path(path).stat().st_mtime_ns)

    @abstractmethod
    def _check_content(self, header: VariantListHeader, first: list[Record]) -> None:
        """Refuse a file that, by its header and its first records, is not of the kind that is wanted."""

    def _listed_near(self, alleles: Sequence[Allele]) -> Mapping[Allele, Value]:
        """Holds each of these normalized alleles that the file lists, and may hold others."""
        if not self._index:
            return self._listed
        placement = Placement(VariantListHeader(), self._reference, self._path)
        return _values(self._records_near(alleles), placement, self._value_of, self._path)

    def _open(self) -> pysam.VariantFile | pysam.TabixFile:
        if self._binary:
            return pysam.VariantFile(self._path, index_filename=self._index)
        return pysam.TabixFile(self._path, index=self._index, encoding="latin-1")

    def _records_near(self, alleles: Sequence[Allele]) -> Iterator[Record]:
        by_contig = defaultdict(list)
        for allele in sorted(alleles):
            if name := self._names[allele.contig]:
                by_contig[name].append(allele.start)
        with htslib_errors(self._path), self._open() as indexed:
            for name, starts in by_contig.items():
                for first, last in _clusters(starts):
                    entries = indexed.fetch(name, max(first - 1, 0), last + FARTHEST_SHIFT)
                    for record in vcf_records(((0, str(entry).rstrip("\r\n")) for entry in entries), self._path):
                        shift = FARTHEST_SHIFT if any(len(alt) != len(record.ref) for alt in record.alts) else 1
                        if bisect_left(starts, record.pos - shift) < bisect_left(starts, record.pos + len(record.ref)):
                            yield record


def _clusters(starts: list[int]) -> Iterator[tuple[int, int]]:
    first = last = starts[0]
    for start in starts:
        if start - last > INDEX_WINDOW:
            yield first, last
            first = start
        last = start
    yield first, last


# A run has at most a population file and a panel of normals.
@lru_cache(maxsize=2)
def _read_whole(path: str, reference_path: str, value_of: ValueOf[Value], _modified: int) -> dict[Allele, Value]:
    with Reference(reference_path) as reference, open_variants(path) as variants:
        placement = Placement(variants.header, reference, path)
        listed = _values(islice(variants.records, MOST_RECORDS_WITHOUT_INDEX), placement, value_of, path)
        if next(variants.records, None):
            raise InputError(
                f"{path} has over {MOST_RECORDS_WITHOUT_INDEX:,} records and no index. "
                "Compress it with bgzip, and index it with 'bcftools index'."
            )
        placement.conclude()
    return listed


def _values(
    records: Iterable[Record], placement: Placement, value_of: ValueOf[Value], path: str
) -> dict[Allele, Value]:
    """Of an allele that is listed twice, the higher value holds."""
    listed: dict[Allele, Value] = {}
    for record in records:
        for index, allele in enumerate(placement.alleles(record)):
            if isinstance(allele, Allele) and (value := value_of(record, index, path)) is not None:
                listed[allele] = max(value, listed.get(allele, value))
    return listed
