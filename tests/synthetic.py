"""Small made-up pairs with known variants, aligned as a short-read aligner would: long indels become clips."""

import random
from dataclasses import dataclass

import pysam

import thetascope as ts

CONTIG = "chr1"
LONGEST_GAP, SHORTEST_FLANK, SHORTEST_ANCHOR = 20, 10, 25


def random_bases(length, seed=0):
    return "".join(random.Random(seed).choices("ACGT", k=length))


def other_base(base, step=1):
    return "ACGT"[("ACGT".index(base) + step) % 4]


@dataclass
class Read:
    name: str
    start: int
    cigar: str
    bases: str
    flag: int = 0
    mapq: int = 60
    quality: int = 35
    mate_start: int = -1
    template_length: int = 0
    qualities: str = ""
    """As in SAM. Without them, every base has `quality`."""


def align(places):
    """(start, CIGAR) of a read whose bases come from these reference places (None: inserted), or None."""
    is_unbroken = len(places) >= SHORTEST_ANCHOR and None not in places and places[-1] - places[0] == len(places) - 1
    if is_unbroken and places == list(range(places[0], places[-1] + 1)):
        return places[0], f"{len(places)}M"
    runs = []
    for offset, place in enumerate(places):
        if place is not None and runs and runs[-1][0] + runs[-1][2] == offset and runs[-1][1] + runs[-1][2] == place:
            runs[-1][2] += 1
        elif place is not None:
            runs.append([offset, place, 1])
    chains = []
    for offset, place, length in (run for run in runs if run[2] >= SHORTEST_FLANK):
        last = chains[-1] if chains else None
        if last and 0 <= place - last["end"] <= LONGEST_GAP and offset - last["stop"] <= LONGEST_GAP:
            gaps = ((offset - last["stop"], "I"), (place - last["end"], "D"))
            last["cigar"] += "".join(f"{size}{letter}" for size, letter in gaps if size) + f"{length}M"
            last.update(end=place + length, stop=offset + length)
        else:
            chains.append({"start": place, "end": place + length, "first": offset, "stop": offset + length})
            chains[-1]["cigar"] = f"{length}M"
    best = max(chains, key=lambda chain: chain["stop"] - chain["first"], default=None)
    if best is None or best["stop"] - best["first"] < SHORTEST_ANCHOR:
        return None
    left, right = (f"{size}S" if size else "" for size in (best["first"], len(places) - best["stop"]))
    return best["start"], left + best["cigar"] + right


def with_edits(genome, edits):
    """The bases of the genome after the edits, each (start, end, inserted), and the reference place of each base."""
    bases = list(genome)
    places = list(range(len(genome)))
    for start, end, inserted in sorted(edits, reverse=True):
        bases[start:end] = inserted
        if len(inserted) != end - start:
            copied = genome[start : start + len(inserted)] == inserted and len(inserted) > LONGEST_GAP
            places[start:end] = range(start, start + len(inserted)) if copied else [None] * len(inserted)
    return bases, places


def aligned_read(name, bases, places, flag, mapq=60):
    alignment = align(places)
    if alignment is None:
        return Read(name, -1, "", bases, flag | 4, mapq=0)
    start, cigar = alignment
    return Read(name, start, cigar, bases, flag, mapq)


def as_mates(left, right):
    """The two reads, told of each other. An unmapped one lies at its mate, and two unmapped ones are lost."""
    if not left.cigar and not right.cigar:
        return []
    if left.cigar and right.cigar:
        left.template_length = right.start + len(right.bases) - left.start
        right.template_length = -left.template_length
    for read, mate in ((left, right), (right, left)):
        if not mate.cigar:
            read.flag |= 8
            mate.start = read.start
    left.mate_start = right.start
    right.mate_start = left.start
    return [left, right]


def sequence(genome, edits=(), depth=30, seed=0, paired=True, read_length=100, insert=300, error_rate=3e-4):
    """Reads of the genome with `edits`, each (start, end, inserted), applied. Read names differ by `seed`."""
    rng = random.Random(seed)
    bases, places = with_edits(genome, edits)

    def read_at(name, offset, flag):
        own = bases[offset : offset + read_length]
        if rng.random() < error_rate * read_length:
            wrong = rng.randrange(read_length)
            own[wrong] = other_base(own[wrong], rng.randint(1, 3))
        return aligned_read(name, "".join(own), places[offset : offset + read_length], flag)

    reads = []
    for _ in range(round(depth * len(bases) / read_length / (1 + paired))):
        size = max(read_length, round(rng.gauss(insert, insert / 10))) if paired else read_length
        name, offset, flip = f"f{seed}.{len(reads)}", rng.randrange(len(bases) - size + 1), rng.random() < 0.5
        if not paired:
            reads += [read for read in [read_at(name, offset, 16 * flip)] if read.cigar]
            continue
        left = read_at(name, offset, 1 | 32 | (128 if flip else 64))
        right = read_at(name, offset + size - read_length, 1 | 16 | (64 if flip else 128))
        reads += as_mates(left, right)
    return reads


def mixture(genome, edits, frequency, depth=60, seed=0, **options):
    """A sample in which `frequency` of the genome copies carry the edits."""
    return sequence(genome, edits, depth * frequency, 2 * seed, **options) + sequence(
        genome, (), depth * (1 - frequency), 2 * seed + 1, **options
    )


def write_reference(path, genome, contig=CONTIG):
    path.write_text(f">{contig}\n{genome}\n")
    pysam.faidx(str(path))
    return path


def write_bam(path, genome, reads, contig=CONTIG):
    header = {"HD": {"VN": "1.6", "SO": "coordinate"}, "SQ": [{"SN": contig, "LN": len(genome)}]}
    with pysam.AlignmentFile(str(path), "wb", header=header) as file:
        for read in sorted(reads, key=lambda read: read.start):
            mate = f"=\t{read.mate_start + 1}" if read.mate_start >= 0 else "*\t0"
            fields = (read.name, read.flag, contig, read.start + 1, read.mapq, read.cigar or "*", mate)
            qualities = read.qualities or chr(33 + read.quality) * len(read.bases)
            rest = (read.template_length, read.bases, qualities)
            file.write(pysam.AlignedSegment.fromstring("\t".join(map(str, fields + rest)), file.header))
    pysam.index(str(path))
    return path


def write_candidates(path, genome, edits, contig=CONTIG):
    lines = ["##fileformat=VCFv4.2", "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO"]
    for number, (start, end, inserted) in enumerate(edits):
        lines.append(f"{contig}\t{start}\tc{number}\t{genome[start - 1 : end]}\t{genome[start - 1]}{inserted}\t.\t.\t.")
    path.write_text("\n".join(lines) + "\n")
    return path


def call(folder, genome, tumor=None, normal=None, candidates=None, **options):
    """Write the reads and call them. With `candidates`, the row of edit k has the ID ck."""
    folder.mkdir(exist_ok=True)
    samples = {"tumor": tumor, "normal": normal}
    files = {
        name: write_bam(folder / f"{name}.bam", genome, reads) for name, reads in samples.items() if reads is not None
    }
    if candidates is not None:
        files["candidates"] = write_candidates(folder / "candidates.vcf", genome, candidates)
    reference = write_reference(folder / "ref.fa", genome)
    return ts.call(reference=reference, out=folder / "run", **files, **{"threads": 1, **options})
