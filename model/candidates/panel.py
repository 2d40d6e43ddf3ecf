"""Alleles that recur as artifacts, from a panel of normals: a plain list, GATK's, or that of `thetascope panel`."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.candidates.allele import Allele
from thetascope.model.candidates.known_alleles import KnownAlleles
from thetascope.model.candidates.records import Record, VariantListHeader
from thetascope.model.errors import InputError
from thetascope.model.inputs.reference import Reference
from thetascope.model.inputs.text import quoted

SHARE_KEY = "FRACTION"
RATE_KEY = "RATE"
# GATK's key for the two parameters of a beta distribution of the rate.
SHAPE_KEY = "BETA"
# The share of normals that is taken to show an allele, where a list does not say. A guess that matters little, beside
# a somatic variant's one in a million.
UNSTATED_SHARE = 0.5
# From this share of the fragments on, an allele may be heterozygous and poorly captured or mapped. A guess.
HIGHEST_ARTIFACT_RATE = 0.3

PANEL_ENTRY = np.dtype([("share", "f4"), ("rate", "f4")])
"""A Listing in an array."""
NOT_IN_PANEL = np.array((np.nan, np.nan), PANEL_ENTRY)


class Listing(NamedTuple):
    share: float
    """Of the normals, those that show the allele."""
    rate: float
    """The share of their fragments that show it; NaN if the panel does not say."""


class PanelOfNormals(KnownAlleles[Listing]):
    def __init__(self, path: str | Path, reference: Reference) -> None:
        super().__init__(path, reference, _listing)

    def lookup(self, alleles: Sequence[Allele]) -> Array:
        """A PANEL_ENTRY for each normalized allele."""
        parts = [self._single_bases(allele) for allele in alleles]
        listed = self._listed_near([*alleles, *(snv for snvs in parts for snv in snvs)])
        entries = np.full(len(alleles), NOT_IN_PANEL)
        for number, (allele, snvs) in enumerate(zip(alleles, parts, strict=True)):
            if listing := listed.get(allele) or _listing_of_all(snvs, listed):
                entries[number] = listing
        return entries

    def _single_bases(self, allele: Allele) -> list[Allele]:
        """Of an MNV. Changes on the same fragments are joined in a tumor, but not in a normal alone."""
        if allele.type != "MNV":
            return []
        replaced = self._reference.fetch(allele.contig, allele.start, allele.end)
        changes = enumerate(zip(replaced, allele.inserted, strict=True), allele.start)
        return [Allele(allele.contig, start, start + 1, new) for start, (old, new) in changes if old != new]

    def _check_content(self, header: VariantListHeader, first: list[Record]) -> None:
        if not first:
            raise InputError(f"{self._path} is empty: it lists no alleles. Give another panel of normals, or none.")
        if all(record.alts == (".",) for record in first):
            raise InputError(f"{self._path} lists positions without alleles. Give a panel of normals that has ALT.")


def _listing_of_all(snvs: list[Allele], listed: Mapping[Allele, Listing]) -> Listing | None:
    """No more normals or fragments show them together than show the rarest."""
    if not snvs or any(snv not in listed for snv in snvs):
        return None
    return Listing(*np.fmin.reduce([listed[snv] for snv in snvs]))


def _listing(record: Record, index: int, path: str) -> Listing | None:
    share = _fraction(record, SHARE_KEY, index, path)
    if share == 0:
        return None
    rate = _fraction(record, RATE_KEY, index, path)
    return Listing(share or UNSTATED_SHARE, _mean_of_beta(record, path) if rate is None else rate)


def _fraction(record: Record, key: str, index: int, path: str) -> float | None:
    text = record.value(key)
    fraction = record.number(key, index)
    if not text or (fraction is None and "." in text.split(",")):
        return None
    if fraction is None or not 0 <= fraction <= 1:
        raise InputError(
            f"{path}, {record.contig}:{record.pos}: {key} is {quoted(text)}. Give a fraction from 0 to 1, such as 0.05."
        )
    return fraction


def _mean_of_beta(record: Record, path: str) -> float:
    """GATK fits one distribution to all ALT alleles of a record together, so each is given that."""
    text = record.value(SHAPE_KEY)
    if not text or "." in text.split(","):
        return math.nan
    try:
        alpha, beta = map(float, text.split(","))
    except ValueError:
        alpha = beta = math.nan
    if not (alpha >= 0 and beta >= 0 and 0 < alpha + beta < math.inf):
        raise InputError(
            f"{path}, {record.contig}:{record.pos}: {SHAPE_KEY} is {quoted(text)}. "
            "Give the two parameters of a beta distribution, or leave it out."
        )
    return alpha / (alpha + beta)
