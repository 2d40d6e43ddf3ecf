"""Make the larger inputs of the speed benchmark. It runs this as a child, to keep its own memory out of the figures.

python -m benchmarks.speed_inputs FOLDER
"""

from pathlib import Path

import pysam

import thetascope as ts
from benchmarks.deep_loci import make_deep_run
from benchmarks.large_run import make_large_run
from benchmarks.pairs import simulated_pair, work_folder


def copy_to_contigs(pair: Path, out: Path, copies: int) -> None:
    out.mkdir(exist_ok=True)
    with pysam.FastaFile(str(pair / "ref.fa")) as fasta:
        bases = fasta.fetch(fasta.references[0])
    names = [f"copy{number}" for number in range(copies)]
    (out / "ref.fa").write_text("".join(f">{name}\n{bases}\n" for name in names))
    pysam.faidx(str(out / "ref.fa"))
    for sample in ("normal", "tumor"):
        with pysam.AlignmentFile(pair / f"{sample}.bam") as source:
            header = source.header.to_dict() | {"SQ": [{"SN": name, "LN": len(bases)} for name in names]}
            with pysam.AlignmentFile(out / f"{sample}.bam", "wb", header=header, threads=2) as target:
                for name in names:
                    for read in source.fetch():
                        line = read.to_string().replace(source.references[0], name)
                        target.write(pysam.AlignedSegment.fromstring(line, target.header))
        pysam.index(str(out / f"{sample}.bam"))


def write_sites(run: ts.Run, path: Path) -> None:
    with pysam.VariantFile(run.folder / "calls.bcf") as calls, path.open("w") as file:
        file.write("##fileformat=VCFv4.2\n")
        file.writelines(f"##contig=<ID={name},length={length}>\n" for name, length in run.manifest.contigs.items())
        for key, kind in (("END", "1,Type=Integer"), ("SVLEN", ".,Type=Integer"), ("SVTYPE", "1,Type=String")):
            file.write(f'##INFO=<ID={key},Number={kind},Description="As in the specification">\n')
        file.write("#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n")
        for record in calls:
            alt, length = record.alts[0], record.stop - record.pos
            extent = f"END={record.stop};SVTYPE={alt[1:-1]};SVLEN={-length if alt == '<DEL>' else length}"
            file.write(
                f"{record.contig}\t{record.pos}\t.\t{record.ref}\t{alt}\t.\t.\t{extent if '<' in alt else '.'}\n"
            )


def main() -> None:
    folder = work_folder(__doc__)
    dense = simulated_pair(folder, "DENSE")
    reads = {sample: dense / f"{sample}.bam" for sample in ("tumor", "normal")}
    run = ts.call(reference=dense / "ref.fa", **reads, purity=0.75, out=folder / "runs/DENSE")
    write_sites(run, folder / "candidates.vcf")
    make_large_run(run.folder, folder / "runs/million")
    if not (folder / "TENFOLD/tumor.bam.bai").exists():
        copy_to_contigs(dense, folder / "TENFOLD", 10)
    for depth in (100, 10_000, 100_000):
        if not (folder / f"DEPTH{depth}/run").exists():
            make_deep_run(folder / f"DEPTH{depth}", depth, 2)


if __name__ == "__main__":
    main()
