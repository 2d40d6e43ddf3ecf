"""Run a scan, and write its findings."""

from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from pathlib import Path

from thetascope.model.errors import UsageError
from thetascope.model.inputs.reference import Reference
from thetascope.model.inputs.regions import Region, read_regions
from thetascope.model.reads.alignments import AlignmentFile
from thetascope.model.scans import haarz, snvsniffer
from thetascope.model.scans.finding import Finding, SampleFinding
from thetascope.model.scans.pieces import Pieces
from thetascope.model.scans.vcf_file import VcfFile
from thetascope.model.store.header import field_line

METHODS = {"haarz": haarz.scan, "snvsniffer": snvsniffer.scan}
FILTERS = {
    "Germline": "In both samples",
    "LOH": "Heterozygous in the normal, and lost or homozygous in the tumor",
    "Unknown": "The two samples fit no other class, or one has no reads here",
}
INFO = {
    "STATUS": ("1", "String", "Class of the allele in a pair: Somatic, LOH, Germline or Unknown"),
    "SOMATIC": ("0", "Flag", "Called in the tumor and not in the normal"),
    "CONFIDENCE": ("1", "String", "Confidence class of an SNVSniffer SNV: high or low"),
}
FORMAT = {
    "GT": ("1", "String", "Genotype of an SNVSniffer SNV; a dot is another allele, or no genotype"),
    "DP": ("1", "Integer", "Reads in the pileup"),
    "AD": ("R", "Integer", "Reads that show each allele"),
    "SCORE": ("1", "Float", "The score of haarz, or the variant confidence score of SNVSniffer"),
}


def run_scan(
    method: str, reference_path: str, alignments: Mapping[str, str], out: str | Path, regions: str | None = None
) -> Counter[str]:
    """`alignments` is by sample, the tumor first. Returns the number of findings by status."""
    if not alignments:
        raise UsageError("no reads were given. Name a BAM or CRAM file with --tumor, --normal or both.")
    tally: Counter[str] = Counter()
    with ExitStack() as stack:
        reference = stack.enter_context(Reference(reference_path))
        output = VcfFile(out, reference, [*alignments.values(), *([regions] if regions else [])])
        files = {sample: stack.enter_context(AlignmentFile(path, reference)) for sample, path in alignments.items()}
        whole = [Region(contig, 0, length) for contig, length in reference.lengths.items()]
        pieces = Pieces(reference, files, read_regions(regions, reference) if regions else whole)

        def records() -> Iterator[str]:
            for finding in METHODS[method](pieces):
                tally[finding.status] += 1
                yield record_of(finding, output)

        lines = [
            f"##thetascope_method={method}",
            *(f'##FILTER=<ID={name},Description="{meaning}">' for name, meaning in FILTERS.items()),
            *(field_line("FORMAT", key, *definition) for key, definition in FORMAT.items()),
        ]
        output.write(output.header(INFO, lines, pieces.samples), records())
    return tally


def record_of(finding: Finding, output: VcfFile) -> str:
    status = finding.status
    info = [f"{key}={value}" for key, value in (("STATUS", status), ("CONFIDENCE", finding.confidence)) if value]
    if status == "Somatic":
        info.append("SOMATIC")
    samples = map(sample_column, finding.samples.values())
    filter_name = status if status in FILTERS else "PASS"
    return output.record(finding.allele, round(finding.quality, 3), filter_name, info, ":".join(FORMAT), *samples)


def sample_column(sample: SampleFinding) -> str:
    score = "." if sample.score is None else f"{sample.score:.3f}"
    return f"{sample.genotype}:{sample.depth}:{sample.ref},{sample.alt}:{score}"
