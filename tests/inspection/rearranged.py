"""The demo's rearranged contigs, called with one more candidate: the inversion's right end as a single breakend."""

import pytest

import thetascope as ts
from thetascope import sample_data
from thetascope.model.candidates.allele import reverse_complement
from thetascope.model.inputs.reference import Reference
from thetascope.sample_data.joining import JOINED_REFERENCE, join_parts
from thetascope.sample_data.rearranged import INVERSION, LENGTHS

KNOWN_BASES = 60


@pytest.fixture(scope="session")
def rearranged_run(tmp_path_factory):
    """Do not change it. Its inputs and the truth lie beside its folder."""
    folder = tmp_path_factory.mktemp("rearranged")
    join_parts(folder)
    contig, start, end, *_ = INVERSION
    with Reference(folder / JOINED_REFERENCE) as reference:
        beyond = reverse_complement(reference.fetch(contig, start, start + KNOWN_BASES))
        base = reference.fetch(contig, end, end + 1)
    header = "##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n"
    (folder / "single.vcf").write_text(f"{header}{contig}\t{end + 1}\tsingle\t{base}\t.{beyond}{base}\t.\t.\t.\n")
    (folder / "regions.bed").write_text("".join(f"{name}\t0\t{length}\n" for name, length in LENGTHS.items()))
    return ts.call(
        reference=folder / JOINED_REFERENCE,
        tumor=folder / sample_data.TUMOR.name,
        normal=folder / sample_data.NORMAL.name,
        candidates=folder / "single.vcf",
        regions=folder / "regions.bed",
        discover=True,
        purity=sample_data.PURITY,
        threads=1,
        out=folder / "run",
    )


@pytest.fixture(scope="session")
def run_of_kind(rearranged_run):
    """Beside its inversion the single breakend is not scored, so it gets a run without discovery."""
    settings = rearranged_run.manifest.settings
    inputs = {"reference": settings.reference, "candidates": settings.candidates, **settings.alignments}
    single = ts.call(**inputs, purity=sample_data.PURITY, threads=1, out=rearranged_run.folder.with_name("single"))
    return {"inversion": rearranged_run, "translocation": rearranged_run, "single": single}


def index_of_kind(run, kind):
    """The index label of the "inversion", the "translocation" or the "single" breakend."""
    contig, pos = sample_data.REARRANGEMENTS.get(kind, (INVERSION.contig, INVERSION.end + 1))
    calls = run.calls
    (index,) = calls.index[(calls.contig == contig) & (calls.pos == pos) & calls.type.isin(["INV", "BND"])]
    return int(index)
