"""Records given as text, written whole in the format that the file's ending names."""

import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from pathlib import Path

import pysam

from thetascope.model.atomic import check_output, whole_file
from thetascope.model.candidates.allele import Allele, spell
from thetascope.model.errors import UsageError
from thetascope.model.inputs.reference import Reference
from thetascope.model.store.bcf import write_bgzf
from thetascope.model.store.header import (
    INFO,
    UNSAFE_IN_CONTIG,
    UNSAFE_IN_HEADER,
    contig_line,
    field_line,
    percent_encode,
)
from thetascope.model.version import VERSION

ENDINGS = (".vcf", ".vcf.gz", ".bcf")
Fields = Mapping[str, tuple[str, str, str]]
"""Key -> number, type and description."""


class VcfFile:
    """The place is checked at once, so that a bad name is refused before any work."""

    def __init__(self, path: str | Path, reference: Reference, inputs: Sequence[str | Path]) -> None:
        self.path, self.reference, self.inputs = Path(path), reference, [reference.path, *inputs]
        self.ending = next((ending for ending in ENDINGS if self.path.name.lower().endswith(ending)), None)
        if self.ending is None:
            raise UsageError(f"{path} has no ending that names a format. End it in one of {', '.join(ENDINGS)}.")
        check_output(self.path, self.inputs)

    def header(self, info: Fields, lines: Iterable[str], samples: Sequence[str] = ()) -> list[str]:
        symbolic = {key: INFO[key] for key in ("END", "SVTYPE")}
        columns = ["#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO"]
        return [
            "##fileformat=VCFv4.2",
            f"##source=thetascope {VERSION}",
            f"##reference={percent_encode(self.reference.path, UNSAFE_IN_HEADER)}",
            *(contig_line(name, length) for name, length in self.reference.lengths.items()),
            *(field_line("INFO", key, *definition) for key, definition in {**info, **symbolic}.items()),
            *lines,
            "\t".join([*columns, "FORMAT", *samples] if samples else columns),
        ]

    def record(self, allele: Allele, quality: float, filter_name: str, info: Sequence[str], *samples: str) -> str:
        pos, end, ref, alt = spell(allele, self.reference.fetch)
        if alt.startswith("<"):
            info = [*info, f"END={end}", f"SVTYPE={alt[1:-1]}"]
        contig = percent_encode(allele.contig, UNSAFE_IN_CONTIG)
        columns = [contig, str(pos), ".", ref, alt, f"{quality:.6g}", filter_name, ";".join(info) or ".", *samples]
        return "\t".join(columns)

    def write(self, header: Iterable[str], records: Iterable[str]) -> None:
        chunks = as_chunks(chain(header, records))
        with whole_file(self.path, self.inputs) as temporary:
            if self.ending == ".bcf":
                write_bcf(temporary, chunks)
            else:
                with temporary.open("wb") as file:
                    if self.ending == ".vcf":
                        file.writelines(chunks)
                    else:
                        write_bgzf(file, chunks)
            # The index of an earlier file of this name would point into the wrong places.
            for index in (".csi", ".tbi"):
                Path(f"{self.path}{index}").unlink(missing_ok=True)


def as_chunks(lines: Iterator[str]) -> Iterator[bytes]:
    while chunk := "".join(f"{line}\n" for line in islice(lines, 10_000)):
        yield chunk.encode()


def write_bcf(path: Path, text: Iterable[bytes]) -> None:
    with tempfile.TemporaryFile(dir=path.parent) as file:
        file.writelines(text)
        file.flush()
        file.seek(0)
        with pysam.VariantFile(file) as records, pysam.VariantFile(str(path), "wb", header=records.header) as out:
            for record in records:
                out.write(record)
