"""Make a run of evenly spaced somatic variants at one depth: SNVs, short indels and long deletions in turn."""

from pathlib import Path

import numpy as np
import pysam

import thetascope as ts
from thetascope.model.settings import HIGHEST_DEPTH_CAP

READ, FRAGMENT, SPREAD, SPACING, REACH = 150, 350, 30, 2000, 550
DELETED = (0, 4, 0, 80)
"""By turn, the bases that a locus loses; 0 is an SNV."""
LONGEST_GAP, FREQUENCY, ERROR_RATE = 20, 0.3, 0.002
LETTERS = np.frombuffer(b"ACGT", np.uint8)


def letters(codes: np.ndarray) -> str:
    return LETTERS[codes].tobytes().decode()


def placement(start: int, site: int, deleted: int) -> tuple[int, str]:
    """Where an aligner puts a read that starts here on the variant haplotype, and with which CIGAR."""
    before = site - start
    if not deleted or before >= READ:
        return start, f"{READ}M"
    if before <= 0:
        return start + deleted, f"{READ}M"
    if deleted <= LONGEST_GAP and min(before, READ - before) >= 10:
        return start, f"{before}M{deleted}D{READ - before}M"
    if 2 * before >= READ:
        return start, f"{before}M{READ - before}S"
    return site + deleted, f"{before}S{READ - before}M"


def sam_lines(genome: np.ndarray, site: int, deleted: int, depth: int, frequency: float, seed: int) -> list[str]:
    random = np.random.default_rng([seed, site])
    variant = np.delete(genome, np.s_[site : site + deleted])
    if not deleted:
        variant[site] = (variant[site] + 1) % 4
    lines = []
    for number in range(depth * 2 * REACH // (2 * READ)):
        size = max(READ, int(random.normal(FRAGMENT, SPREAD)))
        left = site - size // 2 + int(random.integers(-REACH, REACH))
        haplotype, lost = (variant, deleted) if random.random() < frequency else (genome, 0)
        starts = (left, left + size - READ)
        places = [placement(start, site, lost) for start in starts]
        span = places[1][0] + READ - places[0][0]
        for mate, flag in enumerate((99, 147) if number % 2 else (163, 83)):
            bases = (haplotype[starts[mate] :][:READ] + (random.random(READ) < ERROR_RATE)) % 4
            (position, cigar), (other, _) = places[mate], places[1 - mate]
            fields = [f"f{site}.{number}", flag, "chr1", position + 1, 60, cigar, "=", other + 1]
            lines.append("\t".join(map(str, [*fields, -span if mate else span, letters(bases), "?" * READ])) + "\n")
    return lines


def make_deep_run(folder: Path, depth: int, loci: int) -> ts.Run:
    folder.mkdir(parents=True, exist_ok=True)
    genome = np.random.default_rng(1).integers(0, 4, SPACING * (loci + 1))
    sites = {SPACING * (number + 1): DELETED[number % len(DELETED)] for number in range(loci)}
    (folder / "reference.fa").write_text(f">chr1\n{letters(genome)}\n")
    with (folder / "candidates.vcf").open("w") as file:
        file.write("##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n")
        for site, deleted in sites.items():
            ref = genome[site - 1 : site + (deleted or 1)]
            alt = ref[:1] if deleted else (ref + np.array([0, 1])) % 4
            file.write(f"chr1\t{site}\t.\t{letters(ref)}\t{letters(alt)}\t.\t.\t.\n")
    for seed, (sample, frequency) in enumerate({"tumor": FREQUENCY, "normal": 0.0}.items()):
        sam, bam = folder / f"{sample}.sam", folder / f"{sample}.bam"
        with sam.open("w") as file:
            file.write(f"@SQ\tSN:chr1\tLN:{len(genome)}\n")
            for site, deleted in sites.items():
                file.writelines(sam_lines(genome, site, deleted, depth, frequency, seed))
        pysam.sort("-o", str(bam), str(sam))
        pysam.index(str(bam))
        sam.unlink()
    return ts.call(
        reference=folder / "reference.fa",
        tumor=folder / "tumor.bam",
        normal=folder / "normal.bam",
        candidates=[folder / "candidates.vcf"],
        max_depth=min(max(1000, 4 * depth), HIGHEST_DEPTH_CAP),
        out=folder / "run",
    )
