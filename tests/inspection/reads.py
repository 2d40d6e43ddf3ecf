"""Loci made by hand: reads cut from a random contig, and evidence that is stated instead of computed."""

import random
import re
from types import SimpleNamespace

import numpy as np

from thetascope.model.evidence.fragments import FRAGMENT
from thetascope.model.reads.batch import CIGAR_PART, READ, ReadBatch, encode
from thetascope.model.reads.cigar import place_parts

CONTIG = "".join(random.Random(1).choices("ACGT", k=6000))
OTHER_BASE = str.maketrans("ACGT", "CATG")


def fetch(_, start, end):
    return CONTIG[max(0, start) : max(0, end)]


def read(start, cigar="100M", bases=None, **fields):
    return {"start": start, "cigar": cigar, "bases": bases or CONTIG[start : start + 100], **fields}


def substituted(start, *positions, **fields):
    bases = [
        base.translate(OTHER_BASE) if at in positions else base
        for at, base in enumerate(CONTIG[start : start + 100], start)
    ]
    return read(start, bases="".join(bases), **fields)


def cigar_from_pairs(pairs, start):
    """From (operation, length) pairs."""
    parts = np.zeros(len(pairs), CIGAR_PART)
    parts["operation"] = [operation for operation, _ in pairs]
    parts["length"] = [length for _, length in pairs]
    place_parts(parts, start)
    return parts


def batch_of(reads):
    rows, bases, cigars, names = np.zeros(len(reads), READ), "", [], ""
    for number, (row, given) in enumerate(zip(rows, reads, strict=True)):
        parts = [("MIDNSH".index(letter), int(size)) for size, letter in re.findall(r"(\d+)(\D)", given["cigar"])]
        name = f"read{number}"
        fields = {
            "end": given["start"] + sum(size for operation, size in parts if operation in (0, 2, 3)),
            "left_clip": parts[0][1] if parts and parts[0][0] == 4 else 0,
            "right_clip": parts[-1][1] if parts and parts[-1][0] == 4 else 0,
            "base_offset": len(bases),
            "length": len(given["bases"]),
            "cigar_offset": len(cigars),
            "cigar_length": len(parts),
            "name_offset": len(names),
            "name_length": len(name),
            "name_hash": random.Random(number).getrandbits(64),
            "mate": -1,
            "far_mate_contig": -1,
            "mapq": 60,
        }
        for field, value in (fields | given).items():
            if field in READ.names:
                row[field] = value
        bases, names = bases + given["bases"], names + name
        cigars += cigar_from_pairs(parts, int(row["start"])).tolist()
    qualities = np.full(len(bases), 30, np.uint8)
    return ReadBatch(
        rows,
        encode(bases),
        qualities,
        np.array(cigars, CIGAR_PART),
        np.frombuffer(bytearray(names, "ascii"), np.uint8),
        200,
    )


def locus_of(allele, reads, fragments=None):
    """A tumor alone. Unless `fragments` are given, each read that names a `support` is one."""
    if fragments is None:
        fragments = [{"first": row, **given} for row, given in enumerate(reads) if "support" in given]
    rows = np.zeros(len(fragments), FRAGMENT)
    for number, (row, given) in enumerate(zip(rows, fragments, strict=True)):
        usual = {"second": -1, "mapq": 60, "strand": 1 + number % 2, "end_distance": 45}
        for field, value in (usual | given).items():
            if field in FRAGMENT.names:
                row[field] = value
    profile = SimpleNamespace(read_length=100, insert_mean=[300.0], insert_sd=[30.0])
    evidence = SimpleNamespace(batch=batch_of(reads), fragments=rows, profile=profile)
    return SimpleNamespace(allele=allele, samples={"tumor": evidence}, stage=None)
