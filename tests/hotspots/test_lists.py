"""Reading a list of hotspots, and keeping its mark."""

import pandas as pd
import pytest

import thetascope as ts
from tests.hotspots import panel
from tests.synthetic import other_base, write_bam, write_reference
from thetascope.model.pipeline import plan

HEADING = "chrom\tpos\tref\talt\n"
SHIFTED = "".join(f"chr1\t{pos}\t{other_base(panel.GENOME[pos - 1])}\t{panel.GENOME[pos - 1]}\n" for pos in (5, 9))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        (HEADING, "lists no hotspots"),
        (f"{HEADING}chr1\t5\t{panel.GENOME[4]}\t.\n", "lists no hotspot that can be scored"),
        (HEADING + SHIFTED, "seems to belong to another genome build"),
        (f"{HEADING}chr7\t5\tA\tC\n", "has no record on a contig"),
    ],
)
def test_a_useless_list_is_refused_by_cause(panel_inputs, tmp_path, content, cause):
    path = tmp_path / "drivers.tsv"
    path.write_text(content)
    with pytest.raises(ts.InputError, match=f"drivers.tsv {cause}") as refusal:
        panel.call(panel_inputs, tmp_path / "run", hotspots=path)
    assert "\n" not in str(refusal.value)
    assert not (tmp_path / "run").exists()


def test_hotspots_far_from_the_reads_change_nothing_that_is_learned(tmp_path, monkeypatch):
    monkeypatch.setattr(plan, "PIECE_SIZE", 1000)
    reads = [read for read in panel.tumor_reads() if read.start < 800]
    inputs = {
        "reference": write_reference(tmp_path / "ref.fa", panel.GENOME),
        "tumor": write_bam(tmp_path / "tumor.bam", panel.GENOME, reads),
    }
    plain = panel.call(inputs, tmp_path / "plain").manifest
    listed = panel.call(inputs, tmp_path / "listed", hotspots=panel.write_hotspots(tmp_path / "list.tsv")).manifest
    assert listed.counts["covered_bases"] == plain.counts["covered_bases"] < 1000
    assert listed.counts["mean_depths"]["tumor"] > 50
    assert listed.learned["errors"] == plain.learned["errors"]


def test_a_rough_junction_stays_a_hotspot_where_the_reads_put_it_and_is_one_line(rearranged_run, tmp_path):
    settings = rearranged_run.manifest.settings
    path = tmp_path / "fusion.vcf"
    path.write_text(
        "##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n"
        f"chr3\t7020\tfusion\tN\t{fusion_alt(rearranged_run)}\t.\t.\tIMPRECISE;CIPOS=-50,50\n"
    )
    run = ts.call(reference=settings.reference, **settings.alignments, hotspots=path, out=tmp_path / "run", threads=1)
    mates = run.calls[run.calls.hotspot]
    assert list(zip(mates.contig, mates.pos, strict=True)) == [("chr3", 7000), ("chr4", 3000)]
    table = pd.read_csv(run.folder / "hotspots.tsv", sep="\t")
    assert (table.id.tolist(), table.outcome.tolist()) == (["fusion"], ["found"])


def fusion_alt(run):
    exact = run.calls.query("contig == 'chr3' and pos == 7000").alt.item()
    return exact.replace("3000", "2990").translate(str.maketrans("ACGT", "NNNN"))
