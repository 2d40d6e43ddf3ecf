"""Made-up reads of rearranged genomes, aligned as a local aligner would: by their longest part, the rest clipped."""

import random
from itertools import groupby
from typing import NamedTuple

import pysam

import thetascope as ts
from tests.synthetic import SHORTEST_ANCHOR, write_reference
from thetascope.model.candidates.allele import reverse_complement

FORWARD, BACKWARD = 1, -1


class Stretch(NamedTuple):
    contig: str
    start: int
    end: int
    strand: int = FORWARD


class Part(NamedTuple):
    """Of a read, on the reference's strand."""

    contig: str
    start: int
    before: int
    length: int
    after: int
    is_reverse: bool

    @property
    def cigar(self):
        sizes = zip((self.before, self.length, self.after), "SMS", strict=True)
        return "".join(f"{size}{letter}" for size, letter in sizes if size)


def spelled(genome, pieces):
    """The bases of a haplotype of Stretches and of new bases, and for each base its piece and position."""
    bases = ""
    places = []
    for piece in pieces:
        if isinstance(piece, str):
            bases += piece
            places += [(None, 0)] * len(piece)
            continue
        letters = genome[piece.contig][piece.start : piece.end]
        bases += letters if piece.strand == FORWARD else reverse_complement(letters)
        places += [(piece, position) for position in range(piece.start, piece.end)[:: piece.strand]]
    return bases, places


def parts_of(places, is_reverse):
    """The longest first. `places` run along the haplotype, against which the read may be reversed."""
    parts = []
    offset = 0
    for piece, group in groupby(places, lambda place: place[0]):
        positions = [position for _, position in group]
        if piece and len(positions) >= SHORTEST_ANCHOR:
            before, after = (offset, len(places) - offset - len(positions))[:: piece.strand]
            turned = is_reverse != (piece.strand == BACKWARD)
            parts.append(Part(piece.contig, min(positions), before, len(positions), after, turned))
        offset += len(positions)
    return sorted(parts, key=lambda part: -part.length)


def pair_lines(name, reads, split_tags):
    """`reads` are two of (bases as sequenced, parts)."""
    if not any(parts for _, parts in reads):
        return
    for number, (bases, parts) in enumerate(reads):
        mate_parts = reads[1 - number][1]
        own = (parts or mate_parts)[0]
        mate = (mate_parts or parts)[0]
        flag = 1 | 64 << number | (16 * own.is_reverse if parts else 4) | (32 * mate.is_reverse if mate_parts else 8)
        extent = max(own.start + own.length, mate.start + mate.length) - min(own.start, mate.start)
        size = extent * (1 if (own.start, own.is_reverse) < (mate.start, mate.is_reverse) else -1)
        fields = [name, flag, own.contig, own.start + 1, 60 * bool(parts), own.cigar if parts else "*"]
        fields += [mate.contig, mate.start + 1, size * bool(parts and mate_parts and own.contig == mate.contig)]
        fields += [reverse_complement(bases) if flag & 16 else bases, "D" * len(bases)]
        for other in parts[1:2] if split_tags else ():
            fields.append(f"SA:Z:{other.contig},{other.start + 1},{'+-'[other.is_reverse]},{other.cigar},60,0;")
        yield "\t".join(map(str, fields))


def sequence(genome, pieces, depth, seed, split_tags=True, length=100, insert=350, keep=lambda reads: True):
    """SAM lines of pairs from one haplotype."""
    rng = random.Random(seed)
    bases, places = spelled(genome, pieces)
    lines = []
    for number in range(round(depth * len(bases) / length / 2)):
        size = min(len(bases), max(length, round(rng.gauss(insert, insert / 10))))
        start = rng.randrange(len(bases) - size + 1)
        left = slice(start, start + length)
        right = slice(start + size - length, start + size)
        reads = [
            (bases[left], parts_of(places[left], False)),
            (reverse_complement(bases[right]), parts_of(places[right], True)),
        ]
        rng.shuffle(reads)
        if keep(reads):
            lines += pair_lines(f"f{seed}.{number}", reads, split_tags)
    return lines


def unchanged(genome, depth, seed):
    whole = (Stretch(contig, 0, len(bases)) for contig, bases in genome.items())
    return [line for number, each in enumerate(whole) for line in sequence(genome, [each], depth, f"{seed}.{number}")]


def write_files(folder, genome, **samples):
    """The reference and each sample's lines, as the arguments of `ts.call`."""
    folder.mkdir(exist_ok=True)
    (first, first_bases), *others = genome.items()
    more = "".join(f"\n>{contig}\n{bases}" for contig, bases in others)
    files = {"reference": write_reference(folder / "ref.fa", first_bases + more, first)}
    header = {"HD": {"VN": "1.6"}, "SQ": [{"SN": contig, "LN": len(bases)} for contig, bases in genome.items()]}
    for sample, lines in samples.items():
        files[sample] = folder / f"{sample}.bam"
        with pysam.AlignmentFile(files[sample], "wb", header=header) as file:
            reads = [pysam.AlignedSegment.fromstring(line, file.header) for line in lines]
            for read in sorted(reads, key=lambda read: (read.reference_id, read.reference_start)):
                file.write(read)
        pysam.index(str(files[sample]))
    return files


def call(folder, genome, tumor, normal, records=(), **options):
    """`records` are those of a candidate file, with spaces between the columns."""
    files = write_files(folder, genome, tumor=tumor, normal=normal)
    if records:
        lines = ["##fileformat=VCFv4.2", "#CHROM POS ID REF ALT QUAL FILTER INFO", *records]
        files["candidates"] = folder / "candidates.vcf"
        files["candidates"].write_text("".join(line.replace(" ", "\t") + "\n" for line in lines))
    return ts.call(out=folder / "run", **files, **{"threads": 1, "progress": False, **options})
