"""Write a file whole, in the format that its ending names."""

import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import BinaryIO

import pyarrow as pa
import pysam

from thetascope.model.atomic import check_output, whole_file
from thetascope.model.columns import BATCH_ROWS
from thetascope.model.errors import UsageError
from thetascope.model.vcf.bcf import Records, header_bytes, record_bytes
from thetascope.model.vcf.bgzf import write_bgzf
from thetascope.model.vcf.header import VcfHeader
from thetascope.model.vcf.index import remove_index

VCF_ENDINGS = (".bcf", ".vcf", ".vcf.gz")


class VcfOutput:
    """The place is checked at once, so that a bad name is refused before any work."""

    def __init__(self, path: str | Path, inputs: Iterable[str | Path]) -> None:
        self.path = Path(path)
        self.inputs = list(inputs)
        self.ending = ending_of(self.path, VCF_ENDINGS)
        check_output(self.path, self.inputs)

    def write(self, header: VcfHeader, batches: Iterable[Records]) -> None:
        with replacing(self.path, self.inputs) as file:
            if self.ending == ".bcf":
                write_bcf(file, header, batches)
                return
            text = text_chunks(header, batches, scratch=Path(file.name).parent)
            if self.ending == ".vcf":
                file.writelines(text)
            else:
                write_bgzf(file, text)


def ending_of(path: Path, endings: Sequence[str]) -> str:
    for ending in endings:
        if path.name.lower().endswith(ending):
            return ending
    raise UsageError(f"{path} has no ending that names a format. End it in one of {', '.join(endings)}.")


@contextmanager
def replacing(path: Path, inputs: Iterable[str | Path]) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` if the block ends well."""
    with whole_file(path, inputs) as temporary:
        with temporary.open("wb") as file:
            yield file
        # The index of an earlier file of this name would point into the wrong places.
        remove_index(path)


def write_bcf(file: BinaryIO, header: VcfHeader, batches: Iterable[Records]) -> None:
    write_bgzf(file, bcf_chunks(header, batches))


def bcf_chunks(header: VcfHeader, batches: Iterable[Records]) -> Iterator[bytes | pa.Buffer]:
    yield header_bytes(header)
    for records in batches:
        yield record_bytes(records, header)


def text_chunks(header: VcfHeader, batches: Iterable[Records], scratch: Path) -> Iterator[bytes]:
    """htslib turns the BCF into VCF, so the two cannot differ."""
    with tempfile.TemporaryFile(dir=scratch) as file:
        file.writelines(bcf_chunks(header, batches))
        file.flush()
        file.seek(0)
        with pysam.VariantFile(file) as records:
            yield str(records.header).encode()
            while lines := "".join(map(str, islice(records, BATCH_ROWS))):
                yield lines.encode()
