"""The figures of docs/accuracy.md that come from real reads, as they are and with a trouble mixed in."""

import csv
import sys
import zlib
from contextlib import redirect_stderr, redirect_stdout
from io import StringIO
from pathlib import Path

import pysam

import thetascope as ts
from benchmarks.pairs import SHARED, Rows, call, shared_script, show
from thetascope.app.cli import main
from thetascope.model.posterior.admixture import ShareEstimate

PROGRAM = str(Path(sys.executable).with_name("thetascope"))
SPLIT_LIBRARIES = {
    "HCC1395": ("pairs/hcc1395", "wgs"),
    "HCC1954": ("junctions/hcc1954_translocation", "wgs"),
    "FFPE panel with fold-backs": ("troubles/ffpe_foldback", "ffpe"),
    "FFPE panel on an Alu": ("troubles/ffpe_alu_pile", "ffpe"),
    "Ion Torrent amplicons": ("troubles/ion_torrent", "amplicon"),
    "NovaSeq X microsatellites": ("troubles/msi_or_loh", "exome"),
    "Capture panel": ("troubles/egfr_l861q", "exome"),
}
MIXED_SHARES = (0.05, 0.1, 0.2)


def shares_found(run: ts.Run) -> str:
    estimates = {kind: ShareEstimate(**stored) for kind, stored in run.manifest.learned["mixtures"].items()}
    return "; ".join(f"{kind} {found.with_interval()}" for kind, found in estimates.items() if found.value) or "None"


def write_mixture(path: Path, *parts: tuple[Path, float, float]) -> Path:
    """Each part is a BAM file, and the range of [0, 1) in which the hash of a fragment's name must lie."""
    reads = []
    for source, low, high in parts:
        with pysam.AlignmentFile(source) as file:
            contigs = file.header.to_dict()["SQ"]
            reads += [read for read in file.fetch() if low <= zlib.crc32(read.query_name.encode()) / 2**32 < high]
    with pysam.AlignmentFile(path, "wb", header={"HD": {"VN": "1.6", "SO": "coordinate"}, "SQ": contigs}) as file:
        for read in sorted(reads, key=lambda read: (read.reference_id, read.reference_start)):
            read.set_tag("RG", None)
            file.write(read)
    pysam.index(str(path))
    return path


def split_rows(out: Path) -> Rows:
    """Three quarters of a library's fragments are the tumor, and the rest its normal. So every call is false."""
    for name, (folder, preset) in SPLIT_LIBRARIES.items():
        library = SHARED / folder / "tumor.bam"
        tumor = write_mixture(out.with_name("most.bam"), (library, 0, 0.75))
        normal = write_mixture(out.with_name("rest.bam"), (library, 0.75, 1))
        run = call(SHARED / folder, out, tumor=tumor, normal=normal, preset=preset)
        yield name, len(run.calls), len(run.accepted())


def mixed_rows(out: Path) -> Rows:
    """Fragments are moved from the tumor to the normal. The two files are equally deep."""
    pair = SHARED / "pairs/strelka_demo"
    unmixed = alleles_of(call(pair, out).accepted())
    for share in MIXED_SHARES:
        moved = (pair / "tumor.bam", 0, share)
        tumor = write_mixture(out.with_name("most.bam"), (pair / "tumor.bam", share, 1))
        normal = write_mixture(out.with_name("rest.bam"), moved, (pair / "normal.bam", share, 1))
        ignoring = alleles_of(call(pair, out, tumor=tumor, normal=normal, tumor_in_normal=0).accepted())
        run = call(pair, out, tumor=tumor, normal=normal)
        found = (f"{len(unmixed & each)} of {len(unmixed)}" for each in (alleles_of(run.accepted()), ignoring))
        yield f"{share:.0%}", shares_found(run), *found


def alleles_of(calls) -> set[tuple[int, str, str]]:
    """MNVs count as their SNVs."""
    return {
        allele
        for pos, ref, alt in zip(calls.pos, calls.ref, calls.alt, strict=True)
        for allele in (
            zip(range(pos, pos + len(ref)), ref, alt, strict=True) if len(ref) == len(alt) else [(pos, ref, alt)]
        )
    }


def pair_rows(out: Path) -> Rows:
    halves, cell_line, strelka = (SHARED / "pairs" / name for name in ("na12878_halves", "hcc1395", "strelka_demo"))
    yield "NA12878, two halves", f"{len(call(halves, out).accepted())} somatic calls"
    known = alleles_of(call(halves, out, ["normal"], candidates=halves / "germline.vcf").calls)
    calls = call(halves, out, ["normal"]).calls
    germline = alleles_of(calls[calls.prob_germline_het + calls.prob_germline_hom > 0.5])
    yield "NA12878, normal alone", f"{len(known & germline)} of {len(known)} known alleles called germline"
    passing = (
        record for path in strelka.glob("*.vcf.gz") for record in pysam.VariantFile(path) if "PASS" in record.filter
    )
    for name, pair, records in (
        ("HCC1395", cell_line, pysam.VariantFile(cell_line / "somatic.vcf")),
        ("Strelka demo", strelka, passing),
    ):
        known = {(record.pos, record.ref, record.alts[0]) for record in records}
        accepted = alleles_of(call(pair, out).accepted())
        yield name, f"{len(known & accepted)} of {len(known)} known calls, and {len(accepted - known)} others"


def missed_cases(out: Path, prior: str) -> tuple[int, list[str]]:
    """The number of hard loci, and those that do not hold."""
    runner = shared_script("run_cases")
    with (SHARED / "cases/cases.tsv").open() as table:
        cases = list(csv.DictReader(table, delimiter="\t"))
    misses = []
    for case in cases:
        folder = SHARED / "cases" / case["case"]
        run = out / case["case"]
        words = ["call", "--reference", folder / "ref.fa", "--candidates", folder / "candidates.vcf", "-o", run]
        words += [word for bam in folder.glob("*.bam") for word in (f"--{bam.stem}", bam)]
        with redirect_stdout(StringIO()), redirect_stderr(StringIO()):
            status = main([*map(str, words), "--prior", prior, *case["args"].split()])
        assert status == 0, case["case"]
        target = next(pysam.VariantFile(folder / "candidates.vcf")).id
        record = next(record for record in pysam.VariantFile(run / "calls.bcf") if target in record.id.split(";"))
        if runner.judge(case, record):
            misses.append(case["case"])
    return len(cases), misses


def case_rows(out: Path) -> Rows:
    faults = shared_script("run_troubles").run_all(SHARED / "troubles", PROGRAM)
    results = {"Troubles": (len(faults), [name for name, fault in faults.items() if fault])}
    for prior in ("uniform", "learned"):
        results[f"Hard loci, {prior} prior"] = missed_cases(out.with_name("cases"), prior)
    for name, (count, misses) in results.items():
        yield name, f"{count - len(misses)} of {count}", ", ".join(misses)


def show_real_reads(out: Path) -> None:
    show("Real pairs", ["Data", "Result"], pair_rows(out))
    show("One library as both samples", ["Library", "Alleles scored", "False calls"], split_rows(out))
    show("Tumor mixed into the normal", ["Share", "Found", "Calls kept", "With the share set to 0"], mixed_rows(out))
    show("Cases", ["Set", "Hold", "Not"], case_rows(out))
