"""How common alleles are among people, from a file such as gnomAD's."""

import os
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import islice
from pathlib import Path

import numpy as np
import pysam
from numpy.typing import NDArray

from thetascope.model.candidates.allele import Allele
from thetascope.model.candidates.placement import Placement
from thetascope.model.candidates.reader import open_variants
from thetascope.model.candidates.records import Record, VariantListHeader
from thetascope.model.candidates.vcf import BCF_MAGIC, htslib_errors, vcf_records
from thetascope.model.errors import InputError
from thetascope.model.inputs.contigs import ContigNames
from thetascope.model.inputs.reference import Reference
from thetascope.model.inputs.text import existing_file, open_bytes

FREQUENCY_KEYS = ("AF", "AF_joint", "CAF")
RECORDS_CHECKED_FIRST = 200
MOST_RECORDS_WITHOUT_INDEX = 1_000_000
# An index resolves positions to 16 kb, so nearer alleles share one query.
INDEX_WINDOW = 16_384
# How far to the right of its normalized place a file may have written an indel.
FARTHEST_SHIFT = 200


class PopulationFrequencies:
    """An indexed VCF or BCF is read by region. Any other list is read whole, once in each process."""

    def __init__(self, path: str | Path, reference: Reference) -> None:
        self._path = str(existing_file(path).absolute())
        self._reference = reference
        if not Path(path).is_file():
            raise InputError(f"{path} is a pipe, but population frequencies are read many times. Give a file.")
        with open_variants(path) as variants:
            self._header = variants.header
            first = list(islice(variants.records, RECORDS_CHECKED_FIRST))
        placement = Placement(self._header, reference, self._path)
        for record in first:
            placement.alleles(record)
        placement.refuse_another_build()
        declared = any(f"INFO/{key}" in self._header.fields for key in FREQUENCY_KEYS)
        if not declared and all(_frequency(record, 0) is None for record in first):
            raise InputError(f"{path} has no allele frequencies. Give a file with AF, or AC and AN, in INFO.")
        self._index = next(filter(os.path.isfile, (f"{self._path}.csi", f"{self._path}.tbi")), None)
        with open_bytes(path) as file:
            self._binary = file.peek(4).startswith(BCF_MAGIC)
        self._listed: dict[Allele, float] = {}
        if self._index:
            with htslib_errors(self._path), self._open() as indexed:
                contigs = indexed.header.contigs if isinstance(indexed, pysam.VariantFile) else indexed.contigs
                names = [str(name) for name in contigs]
            self._names = ContigNames(names)
            if names and not any(placement.contigs[name] for name in names):
                placement.conclude()
        else:
            self._listed = _read_whole(self._path, reference.path, Path(path).stat().st_mtime_ns)

    def lookup(self, alleles: Sequence[Allele]) -> NDArray[np.float32]:
        """The frequency of each normalized allele; NaN where the file does not list it."""
        listed = self._listed
        if self._index:
            placement = Placement(VariantListHeader(), self._reference, self._path)
            listed = _frequencies(self._records_near(alleles), placement, self._path)
        return np.array([listed.get(allele, np.nan) for allele in alleles], np.float32)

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


@lru_cache(maxsize=1)
def _read_whole(path: str, reference_path: str, _modified: int) -> dict[Allele, float]:
    with Reference(reference_path) as reference, open_variants(path) as variants:
        placement = Placement(variants.header, reference, path)
        listed = _frequencies(islice(variants.records, MOST_RECORDS_WITHOUT_INDEX), placement, path)
        if next(variants.records, None):
            raise InputError(
                f"{path} has over {MOST_RECORDS_WITHOUT_INDEX:,} records and no index. "
                "Compress it with bgzip, and index it with 'bcftools index'."
            )
        placement.conclude()
    return listed


def _frequencies(records: Iterable[Record], placement: Placement, path: str) -> dict[Allele, float]:
    listed: dict[Allele, float] = {}
    for record in records:
        for index, allele in enumerate(placement.alleles(record)):
            if not isinstance(allele, Allele) or (frequency := _frequency(record, index)) is None:
                continue
            if not 0 <= frequency <= 1:
                raise InputError(
                    f"{path}, {record.contig}:{record.pos}: {frequency:g} is no allele frequency. Give fractions of 1."
                )
            listed[allele] = max(frequency, listed.get(allele, 0.0))
    return listed


def _frequency(record: Record, index: int) -> float | None:
    for key in FREQUENCY_KEYS:
        if (frequency := record.number(key, index)) is not None:
            return frequency
    count = record.number("AC", index)
    total = record.number("AN")
    return count / total if count is not None and total else None
