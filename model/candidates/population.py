"""How common alleles are among people, from a file such as gnomAD's."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from thetascope.model.candidates.allele import Allele
from thetascope.model.candidates.known_alleles import KnownAlleles
from thetascope.model.candidates.records import Record, VariantListHeader
from thetascope.model.errors import InputError
from thetascope.model.inputs.reference import Reference

FREQUENCY_KEYS = ("AF", "AF_joint", "CAF")


class PopulationFrequencies(KnownAlleles[float]):
    def __init__(self, path: str | Path, reference: Reference) -> None:
        super().__init__(path, reference, _checked_frequency)

    def lookup(self, alleles: Sequence[Allele]) -> NDArray[np.float32]:
        """The frequency of each normalized allele; NaN where the file does not list it."""
        listed = self._listed_near(alleles)
        return np.array([listed.get(allele, np.nan) for allele in alleles], np.float32)

    def _check_content(self, header: VariantListHeader, first: list[Record]) -> None:
        declared = any(f"INFO/{key}" in header.fields for key in FREQUENCY_KEYS)
        if not declared and all(_frequency(record, 0) is None for record in first):
            raise InputError(f"{self._path} has no allele frequencies. Give a file with AF, or AC and AN, in INFO.")


def _checked_frequency(record: Record, index: int, path: str) -> float | None:
    frequency = _frequency(record, index)
    if frequency is not None and not 0 <= frequency <= 1:
        raise InputError(
            f"{path}, {record.contig}:{record.pos}: {frequency:g} is no allele frequency. Give fractions of 1."
        )
    return frequency


def _frequency(record: Record, index: int) -> float | None:
    for key in FREQUENCY_KEYS:
        if (frequency := record.number(key, index)) is not None:
            return frequency
    count = record.number("AC", index)
    total = record.number("AN")
    return count / total if count is not None and total else None
