"""Run a scan, and write its findings."""

import logging
import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path

from thetascope.model.candidates.allele import spell
from thetascope.model.errors import UsageError
from thetascope.model.inputs.reference import Reference
from thetascope.model.inputs.regions import Region, read_regions
from thetascope.model.reads.alignments import AlignmentFile
from thetascope.model.scans import haarz, snvsniffer
from thetascope.model.scans.finding import Finding, SampleFinding
from thetascope.model.scans.pieces import Pieces
from thetascope.model.vcf.bcf import genotype_codes
from thetascope.model.vcf.header import SYMBOLIC_INFO, Field, VcfHeader
from thetascope.model.vcf.output import VcfOutput
from thetascope.model.vcf.rows import VcfRow, in_batches

METHODS = {"haarz": haarz.scan, "snvsniffer": snvsniffer.scan}
FILTERS = {
    "Germline": "In both samples",
    "LOH": "Heterozygous in the normal, and lost or homozygous in the tumor",
    "Unknown": "The two samples fit no other class, or one has no reads here",
}
INFO = {
    "STATUS": Field("1", "String", "Class of the allele in a pair: Somatic, LOH, Germline or Unknown"),
    "CONFIDENCE": Field("1", "String", "Confidence class of an SNVSniffer SNV: high or low"),
    "SOMATIC": Field("0", "Flag", "Called in the tumor and not in the normal"),
    **SYMBOLIC_INFO,
}
FORMAT = {
    "GT": Field("1", "String", "Genotype of an SNVSniffer SNV; a dot is another allele, or no genotype"),
    "DP": Field("1", "Integer", "Reads in the pileup"),
    "AD": Field("R", "Integer", "Reads that show each allele"),
    "SCORE": Field("1", "Float", "The score of haarz, or the variant confidence score of SNVSniffer"),
}
SCORE_DECIMALS = 3

logger = logging.getLogger(__name__)


def run_scan(
    method: str, reference_path: str, alignments: Mapping[str, str], out: str | Path, regions: str | None = None
) -> Counter[str]:
    """`alignments` is by sample, the tumor first. Returns the number of findings by status."""
    if not alignments:
        raise UsageError("no reads were given. Name a BAM or CRAM file with --tumor, --normal or both.")
    tally: Counter[str] = Counter()
    with ExitStack() as stack:
        reference = stack.enter_context(Reference(reference_path))
        inputs = [reference.path, *alignments.values()]
        if regions:
            inputs.append(regions)
        output = VcfOutput(out, inputs)
        files = {sample: stack.enter_context(AlignmentFile(path, reference)) for sample, path in alignments.items()}
        warn_of_joint_files(files)
        whole = [Region(contig, 0, length) for contig, length in reference.lengths.items()]
        pieces = Pieces(reference, files, read_regions(regions, reference) if regions else whole)

        def rows() -> Iterator[VcfRow]:
            for finding in METHODS[method](pieces):
                tally[finding.status] += 1
                yield row_of(finding, reference)

        header = scan_header(method, reference, pieces.samples)
        output.write(header, in_batches(rows(), header))
    return tally


def warn_of_joint_files(files: Mapping[str, AlignmentFile]) -> None:
    for sample, file in files.items():
        if len(file.sample_names) > 1:
            logger.warning(
                f"{file.path} holds {len(file.sample_names)} samples, and the reads of all are taken as the "
                f"{sample}'s. To scan one, write its read groups to a file with 'samtools view -r'."
            )


def scan_header(method: str, reference: Reference, samples: Sequence[str]) -> VcfHeader:
    return VcfHeader(
        reference=reference.path,
        contigs=reference.lengths,
        info=INFO,
        formats=FORMAT,
        filters=FILTERS,
        samples=samples,
        other_lines=[f"##thetascope_method={method}"],
    )


def row_of(finding: Finding, reference: Reference) -> VcfRow:
    status = finding.status
    info = {"STATUS": status, "CONFIDENCE": finding.confidence, "SOMATIC": status == "Somatic"}
    return VcfRow(
        finding.allele.contig,
        *spell(finding.allele, reference.fetch),
        quality=round(finding.quality, SCORE_DECIMALS),
        filter=status if status in FILTERS else "PASS",
        info={key: value for key, value in info.items() if value},
        samples=[sample_values(sample) for sample in finding.samples.values()],
    )


def sample_values(sample: SampleFinding) -> dict[str, Sequence[float]]:
    score = math.nan if sample.score is None else round(float(sample.score), SCORE_DECIMALS)
    return {
        "GT": genotype_codes(sample.genotype),
        "DP": [sample.depth],
        "AD": [sample.ref, sample.alt],
        "SCORE": [score],
    }
