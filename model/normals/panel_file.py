"""Writes a panel of normals. It holds sums over the normals, and no name or path."""

import logging
import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import pysam.bcftools

from thetascope.model.atomic import whole_file
from thetascope.model.candidates.panel import RATE_KEY, SHARE_KEY
from thetascope.model.errors import InputError
from thetascope.model.normals.donors import normals_of
from thetascope.model.normals.pooling import FEWEST_NORMALS, PanelAllele, panel_alleles
from thetascope.model.store.folder import check_outside_runs, protected_paths
from thetascope.model.store.stored_run import StoredRun
from thetascope.model.vcf.header import Field, VcfHeader
from thetascope.model.vcf.output import VcfOutput
from thetascope.model.vcf.rows import VcfRow, in_batches

INFO = {
    SHARE_KEY: Field("1", "Float", "Share of the normals that show the allele as an artifact"),
    RATE_KEY: Field("1", "Float", "Mean share of the fragments that show it in those normals"),
}
# Significant digits. More would say nothing of an artifact, and might give away a donor's read counts.
RATE_DIGITS = 2
# The limit of a .tbi index, which more programs read than a .csi.
LONGEST_TABIX_CONTIG = 2**29

logger = logging.getLogger(__name__)


class PanelSize(NamedTuple):
    normals: int
    alleles: int


def write_panel(runs: Sequence[StoredRun], path: str | Path) -> PanelSize:
    inputs = [each for run in runs for each in protected_paths(run.folder, run.manifest.settings)]
    output = VcfOutput(path, inputs)
    check_outside_runs(output.path)
    normals = normals_of(runs)
    donors = len({normal.donor for normal in normals})
    if donors < FEWEST_NORMALS:
        logger.warning("With one normal, its donor's own mosaic variants pass for artifacts. Give more runs.")
    contigs = runs[0].manifest.contigs
    header = VcfHeader(reference=".", contigs=contigs, info=INFO, other_lines=[f"##normals={donors}"])
    written = 0

    def rows() -> Iterator[VcfRow]:
        nonlocal written
        for allele in panel_alleles(normals, min(donors, FEWEST_NORMALS)):
            written += 1
            yield as_row(allele, donors)

    output.write(header, in_batches(rows(), header))
    if output.ending != ".vcf":
        fits_tabix = output.ending == ".vcf.gz" and max(contigs.values()) <= LONGEST_TABIX_CONTIG
        write_index(output, "tbi" if fits_tabix else "csi")
    return PanelSize(donors, written)


def as_row(allele: PanelAllele, donors: int) -> VcfRow:
    info = {SHARE_KEY: allele.normals / donors, RATE_KEY: float(f"{allele.rate:.{RATE_DIGITS}g}")}
    end = allele.pos + len(allele.ref) - 1
    return VcfRow(allele.contig, allele.pos, end, allele.ref, allele.alt, math.nan, "PASS", info)


def write_index(output: VcfOutput, kind: str) -> None:
    with whole_file(f"{output.path}.{kind}", output.inputs) as temporary:
        try:
            pysam.bcftools.index(f"--{kind}", "--force", "--output", str(temporary), str(output.path.absolute()))
        except pysam.SamtoolsError as error:
            raise InputError(f"{output.path} could not be indexed. Check the free space there.") from error
