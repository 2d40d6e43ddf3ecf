import subprocess
import sys
from dataclasses import replace

import pytest

import thetascope as ts
from tests.pipeline.runs import contents
from tests.reads.files import write_lines
from tests.synthetic import call, mixture, other_base, random_bases, sequence, write_reference
from thetascope.model.pipeline import loading
from thetascope.model.pipeline.assess import assess_locus
from thetascope.model.pipeline.recompute import recompute_locus

GENOME = random_bases(500, 21)
SNV = (250, 251, other_base(GENOME[250]))

LIMITED_CALL = """
import resource, sys
from thetascope.app.cli import main
resource.setrlimit(resource.RLIMIT_CPU, (120, 120))
status = main(sys.argv[1:])
print(next(line.split()[1] for line in open("/proc/self/status") if line.startswith("VmHWM")))
sys.exit(status)
"""


@pytest.mark.parametrize("read_limit", [200_000, 5000], ids=["capped", "also thinned while loading"])
def test_the_sample_is_unbiased_repeatable_and_reported(tmp_path, read_limit, monkeypatch):
    monkeypatch.setattr(loading, "USUAL_READ_LIMIT", read_limit)
    monkeypatch.setattr(loading, "READS_PER_CAPPED_FRAGMENT", 0)
    tumor = mixture(GENOME, [SNV], 0.3, 4000, paired=False)
    run, again = (call(tmp_path / name, GENOME, tumor, sequence(GENOME, seed=9), max_depth=500) for name in "ab")
    assert contents(run) == contents(again)
    index = run.calls.query("pos == 251").index[0]
    row, covering = run.row(index), sum(150 < read.start <= 250 for read in tumor)
    assert row["tumor_depth"] == pytest.approx(500, abs=2)
    assert row["tumor_alt"] == pytest.approx(150, abs=30)
    assert row["tumor_depth"] + row["tumor_sampled_out"] == pytest.approx(covering, rel=0.1)
    assert any("--max-depth" in notice for notice in run.manifest.notices)
    locus = recompute_locus(run, index)
    assert locus.samples["tumor"].sampled_out == row["tumor_sampled_out"]
    assert assess_locus(run, index, locus).estimates["tumor"][0] == pytest.approx(row["theta_c"])


def test_the_amplicon_preset_finds_half_a_percent_among_duplicates(tmp_path):
    amplicon = GENOME[200:300]
    reads = mixture(amplicon, [(50, 51, SNV[2])], 0.005, 5000, paired=False), sequence(amplicon, (), 5000, 7, False)
    tumor, normal = ([replace(read, start=200, flag=read.flag | 0x400) for read in sample] for sample in reads)
    row = call(tmp_path / "amplicon", GENOME, tumor, normal, preset="amplicon").calls.set_index("pos").loc[251]
    assert row["prob_somatic_tumor"] > 0.95
    assert row["theta_c"] == pytest.approx(0.005, abs=0.002)
    assert call(tmp_path / "wgs", GENOME, tumor, normal).calls.empty


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak memory from /proc")
@pytest.mark.usefixtures("in_pieces")
def test_a_pile_of_half_a_million_reads_stays_within_bounds(tmp_path):
    alleles = GENOME[230:270], GENOME[230:250] + SNV[2] + GENOME[251:270]
    lines = (
        (f"r{n}", n & 16, "chr1", 231, 60, "40M", "*", 0, 0, alleles[n % 5 == 0], "I" * 40) for n in range(500_000)
    )
    words = ["call", "--reference", write_reference(tmp_path / "ref.fa", GENOME), "-o", tmp_path / "run"]
    words += ["--tumor", write_lines(tmp_path / "deep.bam", lines, {"chr1": len(GENOME)})]
    done = subprocess.run([sys.executable, "-c", LIMITED_CALL, *words], capture_output=True, text=True, check=True)
    assert int(done.stdout.split()[-1]) < 700_000
    row = ts.open_run(tmp_path / "run").row(0)
    assert row["tumor_alt"] == pytest.approx(200, abs=40)
    assert row["tumor_sampled_out"] == pytest.approx(500_000, rel=0.02)
