"""The checks that a BAM or CRAM file must pass, and what its header says."""

from pathlib import Path
from typing import NamedTuple

import pysam

from thetascope.model.errors import InputError
from thetascope.model.reads.htslib import is_truncated, quiet_htslib
from thetascope.model.reads.index import find_index

ReadGroup = dict[str, str]


class AlignmentHeader(NamedTuple):
    """If a sample was chosen, this describes its read groups alone."""

    is_cram: bool
    index_path: str
    lengths: dict[str, int]
    sample_names: list[str]
    libraries: list[str]
    library_of_read_group: dict[str, int]
    platforms: list[str]
    has_other_samples: bool
    """The file has read groups that are not of the chosen sample."""


def read_header(path: str, chosen_sample: str | None = None) -> AlignmentHeader:
    if not Path(path).is_file():
        raise InputError(f"{path}: no such file. Give the path of a BAM or CRAM file on this machine.")
    try:
        if is_truncated(path):
            raise InputError(f"{path}: the file is truncated. Copy or make it again.")
        with quiet_htslib(), pysam.AlignmentFile(path, check_sq=False) as file:
            is_cram = file.is_cram
            is_bam = file.is_bam
            text = str(file.header)
            lengths = dict(zip(file.references, file.lengths, strict=True))
    except (PermissionError, InputError):
        raise
    except (OSError, ValueError, NotImplementedError) as error:
        if "index" in str(error).replace(path, ""):
            raise InputError(f"{path}: its index cannot be read. Run 'samtools index' on the file again.") from None
        raise InputError(f"{path}: not a readable BAM or CRAM file ({error}). Check the path.") from None
    if not (is_bam or is_cram):
        raise InputError(f"{path}: not BAM or CRAM. If it is SAM, run 'samtools sort --write-index -o FILE.bam' on it.")
    if not lengths:
        raise InputError(f"{path}: the header lists no contigs, so the reads are not aligned. Align them first.")
    if any(fields.get("SO") == "queryname" for fields in header_lines(text, "@HD")):
        raise InputError(f"{path}: the reads are sorted by name. Run 'samtools sort', then 'samtools index'.")
    all_groups = header_lines(text, "@RG")
    groups = all_groups if chosen_sample is None else groups_of_sample(all_groups, chosen_sample, path)
    libraries = list(dict.fromkeys(group.get("LB", "") for group in groups)) or [""]
    return AlignmentHeader(
        is_cram=is_cram,
        index_path=find_index(Path(path), is_cram),
        lengths=lengths,
        sample_names=distinct_values(groups, "SM"),
        libraries=libraries,
        library_of_read_group={group.get("ID", ""): libraries.index(group.get("LB", "")) for group in groups},
        platforms=distinct_values(groups, "PL"),
        has_other_samples=len(groups) < len(all_groups),
    )


def groups_of_sample(groups: list[ReadGroup], name: str, path: str) -> list[ReadGroup]:
    names = distinct_values(groups, "SM")
    if not names:
        raise InputError(f"{path} has no sample {name!r}: its header names none (SM in @RG). Choose no sample for it.")
    if name not in names:
        raise InputError(f"{path} has no sample {name!r}. Choose one of its samples: {', '.join(map(repr, names))}.")
    return [group for group in groups if group.get("SM") == name]


def distinct_values(groups: list[ReadGroup], key: str) -> list[str]:
    return list(dict.fromkeys(group[key] for group in groups if key in group))


def header_lines(text: str, kind: str) -> list[dict[str, str]]:
    lines = (line.split("\t") for line in text.split("\n"))
    return [{field[:2]: field[3:] for field in fields} for first, *fields in lines if first == kind]
