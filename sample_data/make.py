"""Make the sample pair: python -m thetascope.sample_data.make FOLDER. Needs bwa and samtools."""

import argparse
import random
import shutil
import subprocess
import tempfile
import textwrap
from collections.abc import Iterator
from pathlib import Path

import pysam

from thetascope.model.candidates.allele import Allele, spell
from thetascope.model.settings import SAMPLES
from thetascope.sample_data import CANDIDATES, REFERENCE, TRUTH
from thetascope.sample_data.genome import LENGTHS, Genome
from thetascope.sample_data.sequencing import read_pairs

SEED = 1
GENE_SPACING, GENE_LENGTH = 7_000, 3_500
THETA_HEADER = '##INFO=<ID=THETA,Number=1,Type=Float,Description="Allele frequency in the cancer cells">'
GENE_HEADER = (
    '##INFO=<ID=CSQ,Number=.,Type=String,Description="Made-up genes, as VEP annotates. '
    'Format: Allele|Consequence|IMPACT|SYMBOL">'
)


def make(folder: Path) -> None:
    genome = Genome(random.Random(SEED))
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        with (work / "reference.fa").open("w") as fasta:
            for contig, length in LENGTHS.items():
                print(f">{contig}", *textwrap.wrap(genome.fetch(contig, 0, length), 60), sep="\n", file=fasta)
        pysam.tabix_compress(str(work / "reference.fa"), str(folder / REFERENCE.name), force=True)
        pysam.faidx(str(folder / REFERENCE.name))
        run("bwa index reference.fa", work)
        for sample in SAMPLES:
            align(genome, sample, work)
            for ending in ("bam", "bam.bai"):
                shutil.move(work / f"{sample}.{ending}", folder / f"{sample}.{ending}")
    truth = {allele: f"THETA={fraction / 2:g}" for allele, _, fraction in genome.variants if fraction}
    write_vcf(folder / TRUTH.name, genome, THETA_HEADER, truth)
    # What a sensitive caller might propose: every real variant, the traps, and the errors that two reads share.
    proposed = {*(variant.allele for variant in genome.variants), *genome.examples.values(), *genome.strand_errors}
    proposed |= set(recurring_mismatches(genome, folder / "tumor.bam"))
    write_vcf(folder / CANDIDATES.name, genome, GENE_HEADER, {allele: annotation(allele) for allele in proposed})


def run(command: str, folder: Path) -> None:
    subprocess.run(["bash", "-o", "pipefail", "-c", command], cwd=folder, check=True, capture_output=True)


def align(genome: Genome, sample: str, work: Path) -> None:
    with (work / "reads.fq").open("w") as fastq:
        fastq.writelines(read_pairs(genome, sample, random.Random(f"{SEED} {sample}")))
    group = rf"@RG\tID:{sample[0]}\tSM:demo_{sample}\tLB:{sample}\tPL:ILLUMINA"
    run(
        f"bwa mem -p -K 100000000 -R '{group}' reference.fa reads.fq"
        " | samtools fixmate --no-PG -m -u - - | samtools sort --no-PG -u | samtools markdup --no-PG -u - -"
        f" | samtools view --no-PG -x ms -O bam,level=9 -o {sample}.bam && samtools index {sample}.bam",
        work,
    )


def recurring_mismatches(genome: Genome, bam: Path) -> Iterator[Allele]:
    with pysam.AlignmentFile(str(bam)) as reads:
        for contig, length in LENGTHS.items():
            bases = genome.fetch(contig, 0, length)
            for base, counts in zip("ACGT", reads.count_coverage(contig, quality_threshold=20), strict=True):
                for site, count in enumerate(counts):
                    if count >= 2 and base != bases[site]:
                        yield Allele(contig, site, site + 1, base)


def annotation(allele: Allele) -> str:
    gene, offset = divmod(allele.start + (LENGTHS["chr1"] if allele.contig == "chr2" else 0), GENE_SPACING)
    if offset < GENE_SPACING - GENE_LENGTH:
        return "."
    if allele.growth % 3:
        effect = "frameshift_variant|HIGH"
    else:
        effect = "protein_altering_variant|MODERATE" if allele.growth else "missense_variant|MODERATE"
    return f"CSQ={allele.inserted or '-'}|{effect}|DEMO{gene + 1}"


def write_vcf(path: Path, genome: Genome, declaration: str, infos: dict[Allele, str]) -> None:
    names = {allele: name for name, allele in genome.examples.items()}
    lines = [
        "##fileformat=VCFv4.2",
        *(f"##contig=<ID={contig},length={length}>" for contig, length in LENGTHS.items()),
        declaration,
        "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO",
    ]
    for contig, (pos, _, ref, alt), allele in sorted((each.contig, spell(each, genome.fetch), each) for each in infos):
        lines.append("\t".join([contig, str(pos), names.get(allele, "."), ref, alt, ".", ".", infos[allele]]))
    path.write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    make(parser.parse_args().folder)
