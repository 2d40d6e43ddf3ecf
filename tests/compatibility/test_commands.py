"""`call`, `filter`, `report`, `scan` and `combine`, with each of their options, and the exit statuses."""

import json
import logging
import subprocess
import sys

import pytest

import thetascope as ts
from tests.compatibility.program import (
    EVENTS,
    GERMLINE,
    PAIR_OPTIONS,
    REGION,
    SAMPLES,
    TYPES,
    alleles,
    alleles_in,
    attempt,
    declared,
    example,
    header_of,
    records_of,
    thetascope,
    write_vcf,
)
from thetascope import sample_data

ONE_SITE = ["--regions", "chr1:4900-5100", "--threads", 1]
REFERENCE = ["--reference", sample_data.REFERENCE]


def test_the_command_runs_as_a_module():
    done = subprocess.run([sys.executable, "-m", "thetascope", "--version"], capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["thetascope", ts.__version__]


def test_call_takes_every_option(tmp_path):
    table = tmp_path / "list.csv"
    table.write_text("gene,chromosome,position,ref,alt\nDEMO1,chr1,5000,C,A\n")
    first, second = (write_vcf(tmp_path / name, "chr1 5000 site C A . . AF=0.25") for name in ("a.vcf", "b.vcf"))
    regions = tmp_path / "regions.bed"
    regions.write_text("chr1\t3999\t13000\n")
    thetascope(
        *("call", *PAIR_OPTIONS, "--candidates", first, second, "--candidates", table, "--discover"),
        *("--purity", 0.6, "--prior", "uniform", "--preset", "ffpe", "--regions", regions),
        *("--population-af", first, "--max-depth", 30, "--threads", 2, "-o", tmp_path / "run"),
    )
    settings = json.loads((tmp_path / "run" / "run.json").read_text())["settings"]
    assert settings.items() >= {"purity": 0.6, "prior": "uniform", "preset": "ffpe", "regions": str(regions)}.items()
    run = ts.open_run(tmp_path / "run")
    site = example(run, "site")
    assert set(site.sources.split(",")) == {"a.vcf", "b.vcf", "list.csv", "discovery"}
    assert (site.gene, site.population_af) == ("DEMO1", 0.25)
    assert site.tumor_depth <= 30
    assert 12_000 in run.calls.pos.tolist()
    assert run.calls.pos.between(3_900, 13_000).all()


@pytest.mark.parametrize("preset", ["wgs", "exome", "ffpe", "amplicon"])
def test_each_preset_discovers_a_clonal_snv(preset, tmp_path):
    options = ["--preset", preset, "--purity", "auto", "--prior", "learned"]
    thetascope("call", *PAIR_OPTIONS, *ONE_SITE, *options, "--out", tmp_path / "run")
    assert ("chr1", 5_000, "C", "A") in alleles(ts.open_run(tmp_path / "run").accepted())


def test_call_runs_on_a_dask_cluster(tmp_path):
    distributed = pytest.importorskip("distributed")
    loopback = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    one_worker = {"n_workers": 1, "threads_per_worker": 1, "processes": False}
    with distributed.LocalCluster(**loopback, **one_worker, scheduler_kwargs={"dashboard": False}) as cluster:
        thetascope("call", *PAIR_OPTIONS, *ONE_SITE, "--scheduler", cluster.scheduler_address, "-o", tmp_path / "run")
    assert 5_000 in ts.open_run(tmp_path / "run").accepted().pos.tolist()


def test_bad_data_exits_with_1_and_bad_usage_with_2(tmp_path):
    call = ["call", *REFERENCE, "-o", tmp_path / "run"]
    bad_data = attempt(*call, "--tumor", tmp_path / "absent.bam")
    assert (bad_data.status, len(bad_data.errors.splitlines())) == (1, 1)
    assert attempt(*call).status == 2
    assert attempt(*call, "--tumor", sample_data.TUMOR, "--preset", "unheard_of").status == 2
    assert attempt("unheard_of").status == 2


def test_an_interrupt_exits_with_130(demo_run, tmp_path, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    # As if Ctrl+C were pressed while the command prints its notice.
    monkeypatch.setattr(logging.StreamHandler, "emit", interrupt)
    assert attempt("filter", demo_run.folder, "-o", tmp_path / "out.vcf").status == 130


@pytest.mark.parametrize(
    ("options", "keywords"),
    [
        ("", {}),
        ("--fdr 0.2 --local", {"fdr": 0.2, "local": True}),
        ("--event germline_het --event germline_hom", {"events": GERMLINE}),
        ("--min-length 30 --max-length 250", {"min_length": 30, "max_length": 250}),
        ("--type INS --type DEL", {"types": ["INS", "DEL"]}),
        *((f"--event {event}", {"events": [event]}) for event in EVENTS),
        *((f"--type {kind}", {"types": [kind]}) for kind in TYPES),
    ],
)
def test_filter_writes_what_python_accepts(demo_run, tmp_path, options, keywords):
    thetascope("filter", demo_run.folder, *options.split(), "-o", tmp_path / "out.vcf.gz")
    assert alleles_in(tmp_path / "out.vcf.gz") == alleles(demo_run.accepted(**keywords))


def test_report_takes_the_options_of_filter(demo_run, tmp_path):
    choice = "--fdr 0.1 --local --event somatic_tumor --type DEL --min-length 62 --max-length 62"
    pages = []
    for count in (0, 1):
        thetascope("report", demo_run.folder, *choice.split(), "--evidence", count, "-o", tmp_path / "report.html")
        pages.append((tmp_path / "report.html").read_text())
    listing, explained = pages
    assert listing.lower().startswith("<!doctype html")
    assert "DEMO3" in listing
    assert "DEMO4" not in listing
    assert len(explained) > len(listing)


@pytest.mark.parametrize(("method", "name"), [("haarz", "scan.vcf.gz"), ("snvsniffer", "scan.bcf")])
def test_a_scan_of_a_pair(method, name, tmp_path):
    thetascope("scan", "--method", method, *PAIR_OPTIONS, "--regions", "chr1:4000-34000", "-o", tmp_path / name)
    header = header_of(tmp_path / name)
    assert list(header.samples) == SAMPLES
    assert set(header.filters) >= {"PASS", "Germline", "LOH", "Unknown"}
    assert declared(header.info).items() >= {"STATUS": (1, "String"), "CONFIDENCE": (1, "String")}.items()
    formats = {"SCORE": (1, "Float"), "GT": (1, "String"), "DP": (1, "Integer"), "AD": ("R", "Integer")}
    assert declared(header.formats).items() >= formats.items()

    records = {record.pos: record for record in records_of(tmp_path / name)}
    for record in records.values():
        status = record.info["STATUS"]
        assert list(record.filter) == ["PASS" if status == "Somatic" else status]
    assert "Somatic" in {record.info["STATUS"] for record in records.values()}
    germline = records[33_000]
    tumor = germline.samples["tumor"]
    assert germline.info["STATUS"] == "Germline"
    assert germline.qual > 0
    assert tumor["SCORE"] is not None
    assert 0 < tumor["AD"][1] < tumor["DP"]
    if method == "snvsniffer":
        assert (tumor["GT"], germline.info["CONFIDENCE"]) == ((0, 1), "high")


def test_every_record_of_a_scan_of_one_sample_passes(tmp_path):
    normal = ["--normal", sample_data.NORMAL, "--regions", REGION]
    thetascope("scan", "--method", "snvsniffer", *REFERENCE, *normal, "-o", tmp_path / "scan.vcf")
    assert {name for record in records_of(tmp_path / "scan.vcf") for name in record.filter} == {"PASS"}


def test_combine_ranks_the_alleles_of_files_and_runs(runs, tmp_path):
    calls = write_vcf(
        tmp_path / "calls.vcf",
        "chr1 5000 . C A 1 PASS P=0.001",
        "chr1 12000 . A C 9 PASS P=0.5",
        "chr1 33000 . T C 5 weak P=0.0001",
    )
    out = tmp_path / "combined.vcf"

    def ranks_in_the_file(*options):
        thetascope("combine", calls, runs["discovered"].folder, *REFERENCE, *options, "-o", out)
        ranks = {each.pos: dict(zip(each.info["CALLERS"], each.info["RANKS"], strict=True)) for each in records_of(out)}
        assert len(ranks[5_000]) == 2
        return {pos: by_caller["calls.vcf"] for pos, by_caller in ranks.items() if "calls.vcf" in by_caller}

    assert ranks_in_the_file() == {12_000: 1, 5_000: 2}
    assert ranks_in_the_file("--score", "calls.vcf=INFO/P") == {12_000: 1, 5_000: 2}
    assert ranks_in_the_file("--score", "calls.vcf=-INFO/P", "--keep-filtered") == {5_000: 1, 12_000: 2, 33_000: 3}

    header = header_of(out)
    fields = {"RANK_SCORE": (1, "Float"), "CALLERS": (".", "String"), "RANKS": (".", "Float")}
    assert declared(header.info).items() >= fields.items()
    callers = [set(line) for line in header.records if line.key == "thetascope_caller"]
    assert len(callers) == 2
    assert all(keys >= {"Name", "Weight", "Correlations"} for keys in callers)
    qualities = [record.qual for record in sorted(records_of(out), key=lambda record: record.info["RANK_SCORE"])]
    assert qualities == sorted(qualities)
