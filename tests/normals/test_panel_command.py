"""`thetascope panel`, on donors whose reads show chosen alleles at chosen shares."""

import gzip
import shutil
from pathlib import Path

import pysam
import pytest

import thetascope as ts
from tests.synthetic import call, other_base, random_bases, sequence
from thetascope.app.cli import main
from thetascope.model.normals.donors import normals_of
from thetascope.model.normals.observations import Kind, observations_of

GENOME = random_bases(2600, seed=13)
DEPTH = 300
# Positions, from 1.
RECURRENT, PRIVATE, INHERITED, SKEWED, DRIVER, FAR = range(400, 2500, 350)
FORMAT_1 = Path(__file__).parents[1] / "store" / "format_1"


def reads(shares, seed, genome=GENOME, depth=DEPTH):
    """Each SNV is on its share of the copies. They are too far apart for a read to tell that the shares are nested."""
    made = []
    steps = sorted({0, 1, *shares.values()})
    for number, high in enumerate(steps[1:]):
        edits = [(pos - 1, pos, other_base(GENOME[pos - 1])) for pos, share in shares.items() if share >= high]
        made += sequence(genome, edits, depth * (high - steps[number]), seed=10 * seed + number, error_rate=0)
    return made


@pytest.fixture(scope="module")
def donors(tmp_path_factory):
    folder = tmp_path_factory.mktemp("donors")
    shared = {RECURRENT: 0.08, FAR: 0.1, INHERITED: 0.5}

    def with_tumor_in_normal(name, seed):
        tumor = reads(shared | {DRIVER: 0.4, SKEWED: 0.5}, seed)
        normal = reads(shared | {DRIVER: 0.06, SKEWED: 0.5}, seed + 1)
        return call(folder / name, GENOME, tumor, normal, tumor_in_normal=0)

    return [
        with_tumor_in_normal("alice", 1),
        with_tumor_in_normal("bob", 3),
        call(folder / "carol", GENOME, normal=reads(shared | {PRIVATE: 0.1, SKEWED: 0.5}, 5)),
        call(folder / "dave", GENOME, normal=reads(shared | {SKEWED: 0.2}, 6), regions=f"chr1:1-{DRIVER}"),
        call(folder / "erin", GENOME, normal=reads(shared | {SKEWED: 0.2}, 7), regions=f"chr1:1-{DRIVER}"),
    ]


def run_panel(runs, out):
    return main(["panel", *(str(run.folder) for run in runs), "-o", str(out)])


def panel_of(runs, folder, name="panel.vcf.gz"):
    assert run_panel(runs, folder / name) == 0
    with pysam.VariantFile(folder / name) as file:
        return {record.pos: dict(record.info) for record in file.fetch("chr1")}


@pytest.mark.parametrize(("name", "index"), [("panel.vcf.gz", "panel.vcf.gz.tbi"), ("panel.bcf", "panel.bcf.csi")])
def test_the_panel_holds_what_recurs_and_is_nobodys_own(donors, tmp_path, name, index):
    panel = panel_of(donors, tmp_path, name)
    assert list(panel) == [RECURRENT, FAR]
    assert panel[RECURRENT] == {"FRACTION": 1, "RATE": pytest.approx(0.08, abs=0.015)}
    assert sorted(path.name for path in tmp_path.iterdir()) == [name, index]


def test_a_run_that_did_not_look_does_not_lower_the_rate(donors, tmp_path):
    assert panel_of(donors, tmp_path)[FAR] == {"FRACTION": pytest.approx(0.6), "RATE": pytest.approx(0.1, abs=0.02)}


def test_the_panel_holds_no_name_and_no_path(donors, tmp_path):
    panel_of(donors, tmp_path)
    text = gzip.decompress((tmp_path / "panel.vcf.gz").read_bytes()).decode()
    assert not [word for word in ("/", "alice", ".bam", "ref.fa", "FORMAT") if word in text]


def test_the_same_normal_counts_once(donors, tmp_path, capsys):
    alice, _, carol, *_ = donors
    copy = shutil.copytree(carol.folder.parent, tmp_path / "copy")
    again = ts.call(reference=copy / "ref.fa", normal=copy / "normal.bam", out=tmp_path / "again", threads=1)
    assert panel_of([alice, carol, again, carol], tmp_path) == panel_of([alice, carol], tmp_path)
    assert "It counts once." in capsys.readouterr().err


def test_one_shallow_normal_gives_away_no_allele_that_may_be_inherited(tmp_path):
    run = call(tmp_path / "donor", GENOME, normal=reads({SKEWED: 0.26, RECURRENT: 0.06}, 8, depth=50))
    skewed = run.calls.set_index("pos").loc[SKEWED]
    assert 0.15 < skewed.normal_alt / skewed.normal_depth < 0.28
    assert list(panel_of([run], tmp_path)) == [RECURRENT]


def test_the_rate_is_the_share_of_the_fragments(tmp_path):
    run = call(tmp_path / "donor", GENOME, normal=reads({RECURRENT: 0.06}, 8, depth=50))
    (row,) = run.calls.itertuples()
    expected = row.normal_alt / row.normal_depth
    assert panel_of([run], tmp_path)[RECURRENT]["RATE"] == pytest.approx(expected, rel=0.05)


def test_a_run_of_format_1_is_read(tmp_path):
    normal = normals_of([ts.open_run(shutil.copytree(FORMAT_1, tmp_path / "old"))])[0]
    kinds = {each.pos: each.kind for each in observations_of(normal)}
    # 4 of 32 fragments against 3 of 55 in the tumor, and 21 of 39.
    assert (kinds[10408], kinds[7490]) == (Kind.ARTIFACT, Kind.PERHAPS_INHERITED)
    assert run_panel([normal.run], tmp_path / "panel.vcf") == 0


def assert_refused(runs, out, cause, capsys):
    capsys.readouterr()
    assert run_panel(runs, out) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line


def test_unfit_runs_are_refused_and_leave_no_file(donors, tmp_path, capsys):
    longer = GENOME + "ACGT"
    changed = GENOME[: RECURRENT - 1] + other_base(GENOME[RECURRENT - 1], 2) + GENOME[RECURRENT:]
    unfit = {
        "has no normal": call(tmp_path / "alone", GENOME, tumor=reads({}, 1, depth=20)),
        "their contigs differ": call(tmp_path / "longer", longer, normal=reads({}, 1, longer, 20)),
        f"the base at chr1:{RECURRENT} differs": call(
            tmp_path / "changed", changed, normal=reads({RECURRENT: 0.1}, 1, changed)
        ),
    }
    (tmp_path / "out").mkdir()
    for cause, run in unfit.items():
        assert_refused([donors[0], run], tmp_path / "out" / "panel.vcf.gz", cause, capsys)
    assert not list((tmp_path / "out").iterdir())


def test_no_file_of_a_run_is_overwritten(donors, tmp_path, capsys):
    assert_refused(donors[:2], donors[0].folder / "calls.bcf", "is an input", capsys)
    assert_refused(donors[:2], donors[2].folder / "calls.bcf", "belongs to a run", capsys)
    (tmp_path / "link.bcf").symlink_to(donors[0].manifest.settings.alignments["normal"])
    assert_refused(donors[:2], tmp_path / "link.bcf", "is an input", capsys)


def test_an_empty_panel_is_refused_before_any_work(tmp_path):
    (tmp_path / "empty.vcf").write_text("##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n")
    with pytest.raises(ts.InputError, match="lists no alleles"):
        call(tmp_path, GENOME, tumor=reads({}, 1, depth=20), panel_of_normals=tmp_path / "empty.vcf")
    assert not (tmp_path / "run").exists()
