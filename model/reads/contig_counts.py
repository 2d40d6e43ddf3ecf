"""How many reads lie on each contig, as far as the index tells."""

import gzip
from collections import Counter, defaultdict

import pysam

from thetascope.model.reads.header import AlignmentHeader
from thetascope.model.reads.htslib import quiet_htslib


def amounts_by_contig(path: str, header: AlignmentHeader) -> Counter[str]:
    """The mapped reads of a BAM file. The index of a CRAM file counts none, so there it is their bytes."""
    if header.is_cram:
        return cram_bytes_by_contig(header)
    with quiet_htslib(), pysam.AlignmentFile(path, index_filename=header.index_path) as file:
        return Counter({entry.contig: entry.mapped for entry in file.get_index_statistics()})


def cram_bytes_by_contig(header: AlignmentHeader) -> Counter[str]:
    """A slice that holds several contigs is listed once for each, and they are given equal parts of it."""
    names = list(header.lengths)
    contigs_of_slice: dict[tuple[int, int, int], list[str]] = defaultdict(list)
    with gzip.open(header.index_path) as file:
        for line in filter(bytes.strip, file):
            contig_number, _start, _span, container, offset, size = map(int, line.split())
            if 0 <= contig_number < len(names):
                contigs_of_slice[container, offset, size].append(names[contig_number])
    amounts: Counter[str] = Counter()
    for (_container, _offset, size), contigs in contigs_of_slice.items():
        amounts.update(dict.fromkeys(contigs, size // len(contigs)))
    return amounts
