"""What becomes of each hotspot, and where that is written."""

import numpy as np
import pandas as pd
import pysam
import pytest

import thetascope as ts
from tests.hotspots import panel
from tests.store.made_up import judge
from tests.synthetic import call, mixture, other_base, random_bases, sequence, write_candidates
from thetascope.app.cli import main
from thetascope.app.summary import summary
from thetascope.model.fdr import Scope
from thetascope.model.likelihood.bounds import highest_frequencies
from thetascope.model.likelihood.curve import curve_of
from thetascope.model.pipeline.reweigh import apply_purity
from thetascope.model.store import queries
from thetascope.model.store.hotspots import HotspotTable


def read_table(path):
    return pd.read_csv(path, sep="\t", index_col="id")


def filtered(run, *options):
    path = run.folder.parent / "outcomes.tsv"
    assert not main(["filter", str(run.folder), "--list", "hotspots", "-o", str(path), *options])
    return read_table(path)


def test_each_hotspot_has_its_outcome_in_the_run_folder(panel_run):
    table = read_table(panel_run.folder / "hotspots.tsv")
    assert table.outcome.to_dict() == panel.OUTCOMES
    assert panel_run.manifest.counts["hotspots"] == len(panel.OUTCOMES)
    assert table.unscored[table.outcome == "not_scored"].to_dict() == {
        "wrong_ref": "RefMismatch",
        "no_change": "NoChange",
        "outside": "OutsideRegions",
        "elsewhere": "UnknownContig",
    }
    assert table.statement["inherited"] == "Most likely: Germline, heterozygous."
    assert "artifact (reverse strand)" in table.statement["one_strand"]
    assert table.gene["clean"] == f"'{panel.MARKUP}"


def test_only_an_excluded_hotspot_has_a_bound_and_it_follows_the_depth(panel_run):
    table = read_table(panel_run.folder / "hotspots.tsv")
    exact = 1 - 0.05 ** (1 / table.tumor_depth["clean"])
    assert table.excluded_above_vaf.dropna().index.tolist() == ["clean"]
    assert exact <= table.excluded_above_vaf["clean"] <= exact + 0.002
    assert table.statement["clean"].endswith("% of the tumor's reads, with 95% confidence.")
    assert table.statement["shallow"] == "Too few reads: it could be on up to 53% of the tumor's reads."


@pytest.mark.parametrize("depth", [1, 10, 300, 50_000])
def test_the_bound_without_a_supporting_fragment_is_the_binomial_one(depth):
    curve = curve_of(np.full(depth, -20.0), 1.0)
    assert highest_frequencies(curve[None], 0.95)[0] == pytest.approx(1 - 0.05 ** (1 / depth), rel=0.01)


def test_the_summary_and_the_records_name_the_hotspots(panel_run):
    assert (
        "12 hotspots: 1 found, 2 seen but not accepted, 1 part of another allele, 1 not placeable, 1 not covered, "
        "1 too shallow, 4 not scored, 1 excluded above "
    ) in summary(panel_run, "run", follows_log=False)
    with pysam.VariantFile(str(panel_run.folder / "calls.bcf")) as records:
        assert {record.id for record in records if "HOTSPOT" in record.info} == set(panel.OUTCOMES)


def test_the_larger_allele_is_discovered_also_beside_candidates(panel_inputs, tmp_path):
    place = panel.PLACES["driver"]
    candidates = tmp_path / "caller.tsv"
    candidates.write_text(
        f"chrom pos ref alt\nchr1 {place + 1} {panel.GENOME[place]} {panel.substitution('driver')[2]}\n"
    )
    run = panel.call(panel_inputs, tmp_path / "run", candidates=candidates)
    larger = run.calls.loc[HotspotTable(run).larger[panel.index_of(run, "part")]]
    assert (larger.pos, larger.alt, larger.hotspot) == (2801, panel.substitution("part", 2)[2], False)
    table = read_table(run.folder / "hotspots.tsv")
    assert table.outcome.to_dict() == panel.OUTCOMES
    assert table.statement["part"].endswith(f"chr1:2801:{larger.ref}>{larger.alt}, which is accepted.")
    assert list(run.manifest.counts["candidates"]) == ["caller.tsv"]
    assert not queries.disputed(run.table, "list.tsv").any()


def test_verdicts_change_what_is_found_and_never_make_a_negative(panel_run):
    for name, verdict in {"driver": "fail", "inherited": "somatic", "clean": "ambiguous"}.items():
        judge(panel_run, panel.index_of(panel_run, name), verdict)
    table = filtered(panel_run)
    changed = {"driver": "not_accepted", "inherited": "found", "clean": "not_accepted"}
    assert table.outcome.to_dict() == panel.OUTCOMES | changed
    assert table.statement["driver"] == "A reviewer judged it a failure."
    assert table.excluded_above_vaf.isna().all()


@pytest.mark.parametrize(
    ("options", "outcome"),
    [(["--fdr", "0"], "not_accepted"), (["--type", "DEL"], "not_accepted"), (["--event", "absent"], "found")],
)
def test_no_choice_of_calls_excludes_a_driver_or_finds_an_absent_one(panel_run, options, outcome):
    assert filtered(panel_run, *options).outcome.to_dict() == panel.OUTCOMES | {"driver": outcome}


def test_found_is_what_the_export_holds(panel_run):
    scope = Scope.of(panel_run.scenario, min_probability=0)
    table = HotspotTable(panel_run)
    for fdr in (0, 0.05, 0.5, 0.9):
        found = table.rows[table.outcomes(fdr, False, scope, {}).codes == 0]
        accepted = panel_run.accepted(fdr, min_probability=0)
        assert found.tolist() == accepted.index[accepted.hotspot].tolist()


def test_the_table_is_replaced_with_the_run_and_a_users_own_file_stays(panel_run, panel_inputs):
    path = panel_run.folder / "hotspots.tsv"
    with pytest.raises(ts.InputError, match="belongs to a run"):
        panel_run.export(path)
    # At this purity, even a clonal variant could hide in 80 fragments.
    apply_purity(panel_run, 0.02)
    assert read_table(path).outcome["clean"] == "too_shallow"

    without = panel.call(panel_inputs, panel_run.folder, hotspots=None)
    assert not path.exists()
    without.export(path)
    apply_purity(without, 0.5)
    assert path.exists()


def test_an_indel_is_not_excluded_where_the_reads_show_a_similar_one(tmp_path):
    genome = panel.GENOME[:3000]
    listed = write_candidates(tmp_path / "drivers.vcf", genome, [(1000, 1015, ""), (2000, 2015, "")])
    tumor = mixture(genome, [(1003, 1018, ""), (2004, 2005, "")], 0.3, depth=150)
    run = call(tmp_path / "pair", genome, tumor, sequence(genome, seed=9), hotspots=listed)
    table = read_table(run.folder / "hotspots.tsv")
    assert table.outcome.tolist() == ["similar_allele", "excluded"]
    assert "DEL of 15 bp at chr1:100" in table.statement["c0"]
    assert table.statement["c0"].endswith("which is accepted.")


def test_listed_snps_are_not_taken_for_tumor_in_the_normal(tmp_path):
    genome = random_bases(40_000, 3)
    snps = [(place, place + 1, other_base(genome[place])) for place in range(300, 39_700, 200)]
    listed = write_candidates(tmp_path / "drivers.vcf", genome, snps)
    tumor, normal = (mixture(genome, snps, 0.5, depth=25, seed=seed) for seed in (1, 2))
    run = call(tmp_path / "pair", genome, tumor, normal, hotspots=listed)
    assert run.manifest.learned["mixtures"]["tumor_in_normal"]["value"] == 0
    assert run.accepted().empty
