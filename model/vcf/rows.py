"""Records that come one at a time, gathered into the columns that the encoder takes."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from thetascope.model.columns import BATCH_ROWS, from_texts
from thetascope.model.vcf.bcf import FloatLists, Info, Records
from thetascope.model.vcf.header import Field, VcfHeader


class VcfRow(NamedTuple):
    """A record. A symbolic ALT gets the keys of SYMBOLIC_INFO, which the header must define."""

    contig: str
    pos: int
    end: int
    ref: str
    alt: str
    quality: float
    filter: str
    info: Mapping[str, Any]
    """By key: True for a flag, an escaped text, a number, a pair, or floats where Number is "."."""
    samples: Sequence[Mapping[str, Sequence[float]]] = ()
    """For each sample, the values of every FORMAT key."""
    id: str = ""


def in_batches(rows: Iterable[VcfRow], header: VcfHeader) -> Iterator[Records]:
    remaining = iter(rows)
    while batch := list(islice(remaining, BATCH_ROWS)):
        yield as_columns(batch, header)


def as_columns(rows: Sequence[VcfRow], header: VcfHeader) -> Records:
    infos = [whole_info(row) for row in rows]
    return Records(
        contig=np.array([header.contig_numbers[row.contig] for row in rows]),
        pos=np.array([row.pos for row in rows]),
        span=np.array([row.end - row.pos + 1 for row in rows]),
        quality=np.array([as_printed(row.quality) for row in rows]),
        id=from_texts([row.id for row in rows]),
        ref=from_texts([row.ref for row in rows]),
        alt=from_texts([row.alt for row in rows]),
        filter=np.array([header.key_numbers[row.filter] for row in rows]),
        info={key: info_column(key, definition, infos) for key, definition in header.info.items()},
        samples={key: format_column(key, rows) for key in header.formats},
    )


def as_printed(number: float) -> float:
    """Rounded to the six digits that htslib prints, so that a BCF holds what a VCF would."""
    return float(f"{number:.6g}")


def whole_info(row: VcfRow) -> Mapping[str, Any]:
    if row.alt.startswith("<"):
        return {**row.info, "END": row.end, "SVTYPE": row.alt.strip("<>")}
    return row.info


def info_column(key: str, definition: Field, infos: Sequence[Mapping[str, Any]]) -> Info:
    present = np.array([key in info for info in infos])
    if definition.type == "Flag":
        return Info(None, present)
    if definition.type == "String":
        return Info(from_texts([info.get(key, "") for info in infos]), present)
    if definition.number == ".":
        lists = [info.get(key, ()) for info in infos]
        lengths = np.array([len(values) for values in lists])
        return Info(FloatLists(np.concatenate(lists), lengths), present)
    kind = float if definition.type == "Float" else int
    absent = (0, 0) if definition.number == "2" else 0
    return Info(np.array([info.get(key, absent) for info in infos], kind), present)


def format_column(key: str, rows: Sequence[VcfRow]) -> np.ndarray:
    return np.array([[sample[key] for sample in row.samples] for row in rows])
