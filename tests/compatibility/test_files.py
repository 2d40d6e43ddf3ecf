"""docs/output.md: the fields of BCF and VCF, and the columns of TSV."""

import math

import numpy as np
import pandas as pd
import pytest

from tests.compatibility.program import (
    COLUMNS,
    EVENTS,
    GERMLINE,
    SAMPLES,
    alleles,
    alleles_in,
    declared,
    example,
    header_of,
    notes_of,
    records_of,
)

INFO = {f"PROB_{event.upper()}": ("A", "Float") for event in EVENTS} | {
    "SOMATIC": (0, "Flag"),
    "LOH": (0, "Flag"),
    "ARTIFACT_CAUSE": (1, "String"),
    "UNTESTED": (".", "String"),
    "END": (1, "Integer"),
    "SVTYPE": (1, "String"),
    "SVLEN": (".", "Integer"),
    "SOURCES": (".", "String"),
    "GENE": (".", "String"),
    "REPEAT_UNIT": (1, "String"),
    "REPEAT_COPIES": (1, "Integer"),
    "POPULATION_AF": ("A", "Float"),
}
REVIEW_INFO = {
    "VERDICT": (1, "String"),
    "VERDICT_TAGS": (".", "String"),
    "VERDICT_NOTE": (1, "String"),
    "REVIEWER": (1, "String"),
}
FORMAT = {
    "GT": (1, "String"),
    "AF": ("A", "Float"),
    "AF_LOW": ("A", "Float"),
    "AF_HIGH": ("A", "Float"),
    "AD": ("R", "Integer"),
    "DP": (1, "Integer"),
    "ADF": ("R", "Integer"),
    "ADR": ("R", "Integer"),
    "SAMPLED_OUT": (1, "Integer"),
}
CAUSES = {
    *("forward_strand", "reverse_strand", "f1r2_orientation", "f2r1_orientation"),
    *("read_position", "clipping", "paralog", "shared_noise"),
    # A later release may add causes.
    *("fold_back", "other_copy", "contamination"),
}
UNSCORED = {
    "unoriented": "Breakend",
    "copy_number": "Symbolic",
    "no_length": "NoLength",
    "dispersed": "NotTandem",
    "ambiguous": "AmbiguousBases",
    "too_long": "TooLong",
    "unknown": "UnknownContig",
    "outside": "OutsideContig",
    "mismatch": "RefMismatch",
}
CHOICE_KEYS = [
    *("fdr", "control", "events", "types", "min_length", "max_length"),
    *("accepted", "added_by_verdict", "removed_by_verdict", "expected_fdr"),
]
GIVEN = {"pair": SAMPLES, "odd": SAMPLES, "tumor": ["tumor"], "normal": ["normal"]}
THETA = {"tumor": "theta_c", "normal": "theta_h"}


def scored_records(run):
    """Each record of calls.bcf with the row whose label is its number."""
    pairs = zip(records_of(run.folder / "calls.bcf"), run.calls.to_dict("records"), strict=True)
    return [(record, row) for record, row in pairs if not row["unscored"]]


def by_id(path):
    return {record.id: record for record in records_of(path)}


@pytest.mark.parametrize("name", GIVEN)
def test_the_header(runs, name, tmp_path):
    runs[name].export(tmp_path / "export.vcf")
    assert declared(header_of(tmp_path / "export.vcf").info).items() >= REVIEW_INFO.items()
    for path in (runs[name].folder / "calls.bcf", tmp_path / "export.vcf"):
        header = header_of(path)
        assert header.version == "VCFv4.2"
        assert list(header.samples) == SAMPLES
        assert declared(header.info).items() >= INFO.items()
        assert declared(header.formats).items() >= FORMAT.items()
        assert set(header.filters) >= {"PASS", *EVENTS}
        assert header.contigs["chr1"].length == 60_000
        sample_lines = {line["ID"]: line["SampleName"] for line in header.records if line.key == "SAMPLE"}
        assert sample_lines == {sample: f'"demo_{sample}"' for sample in GIVEN[name]}
        notes = notes_of(path)
        assert notes["source"].startswith("thetascope")
        assert notes["reference"].endswith("reference.fa.gz")
        assert (notes["thetascope_prior"], notes["thetascope_preset"]) == ("learned", "wgs")
        assert 0 < float(notes["thetascope_purity"]) <= 1


@pytest.mark.parametrize("name", GIVEN)
def test_the_fixed_columns_and_info_agree_with_the_table(runs, name):
    passing = GERMLINE if name == "normal" else ["somatic_tumor"]
    for record, row in scored_records(runs[name]):
        info = record.info
        assert (record.contig, record.pos, record.stop) == (row["contig"], row["pos"], row["end"])
        assert (record.id or "", *record.alleles) == (row["id"], row["ref"], row["alt"])
        for event in EVENTS:
            (phred,) = info[f"PROB_{event.upper()}"]
            assert 0 <= phred <= 3000
            assert 10 ** (-phred / 10) == pytest.approx(row[f"prob_{event}"], abs=1e-5)
        assert 10 ** (-record.qual / 10) == pytest.approx(row["prob_absent"] + row["prob_artifact"], abs=0.005)
        called = max(EVENTS, key=lambda event: row[f"prob_{event}"])
        # "absent" was a wrong result for an allele that lies on unplaced reads alone.
        assert list(record.filter) == [row["no_evidence"] or ("PASS" if called in passing else called)]
        assert info["SOMATIC"] == (called == "somatic_tumor")
        assert info["LOH"] == row["loh"]
        assert info.get("ARTIFACT_CAUSE", "") == row["artifact_cause"]
        assert bool(row["artifact_cause"]) == (row["prob_artifact"] >= 0.01)
        assert {info.get("ARTIFACT_CAUSE", "paralog"), *info.get("UNTESTED", ())} <= CAUSES
        for key in ("UNTESTED", "SOURCES", "GENE"):
            assert ",".join(info.get(key, ())) == row[key.lower()]
        assert (info.get("REPEAT_UNIT", ""), info.get("REPEAT_COPIES", 0)) == (row["repeat_unit"], row["repeat_copies"])
        assert info.get("POPULATION_AF", [math.nan])[0] == pytest.approx(row["population_af"], nan_ok=True)
        assert not set(info) & set(REVIEW_INFO)


@pytest.mark.parametrize("sample", SAMPLES)
@pytest.mark.parametrize("name", GIVEN)
def test_the_sample_columns_agree_with_the_table(runs, name, sample):
    for record, row in scored_records(runs[name]):
        values = record.samples[sample]
        if sample not in GIVEN[name]:
            assert {value for key in FORMAT for value in np.ravel(values.get(key))} == {None}
            continue
        assert (values["DP"], values.get("SAMPLED_OUT", 0)) == (row[f"{sample}_depth"], row[f"{sample}_sampled_out"])
        for key, ending in {"AD": "", "ADF": "_forward", "ADR": "_reverse"}.items():
            assert values[key] == (row[f"{sample}_ref{ending}"], row[f"{sample}_alt{ending}"])
        for key, ending in {"AF": "", "AF_LOW": "_low", "AF_HIGH": "_high"}.items():
            frequency = math.nan if values[key][0] is None else values[key][0]
            assert frequency == pytest.approx(row[THETA[sample] + ending], abs=1e-3, nan_ok=True)
        assert sum(values["AD"]) <= values["DP"]


def test_genotypes_follow_the_called_event(demo_run):
    records = by_id(demo_run.folder / "calls.bcf")
    expected = {
        "subclonal_snv": [(0, 1), (0, 0)],
        "germline": [(0, 1), (0, 1)],
        "loss_of_heterozygosity": [(1, 1), (0, 1)],
        "strand_artifact": [(0, 0), (0, 0)],
    }
    assert {name: [records[name].samples[sample]["GT"] for sample in SAMPLES] for name in expected} == expected


def test_symbolic_merged_and_unscored_alleles(runs):
    records = by_id(runs["odd"].folder / "calls.bcf")
    assert {name: next(iter(records[name].filter)) for name in UNSCORED} == UNSCORED
    assert {name: example(runs["odd"], name).unscored for name in UNSCORED} == UNSCORED
    assert records["clonal_snv;twin"].info["POPULATION_AF"] == (0.25,)
    for name, kind, length in [("long_deletion", "DEL", 2_000), ("long_duplication", "DUP", 3_000)]:
        record = records[name]
        assert (record.alts, record.info["SVTYPE"], record.stop - record.pos) == ((f"<{kind}>",), kind, length)
        assert record.info["SVLEN"] == (-length if kind == "DEL" else length,)
        assert example(runs["odd"], name)[["type", "length"]].tolist() == [kind, length]


def test_breakends_and_inversions_are_scored(runs):
    """Release 939dff6 passed them through, as Breakend and Symbolic."""
    rows = [example(runs["odd"], name) for name in ("breakend", "inversion")]
    assert [(row.type, row.unscored) for row in rows] == [("BND", ""), ("INV", "")]
    assert all(row.tumor_depth > 0 and row.prob_absent > 0.5 for row in rows)


@pytest.mark.parametrize(("ending", "start"), [(".bcf", b"\x1f\x8b"), (".vcf.gz", b"\x1f\x8b"), (".vcf", b"##")])
def test_an_export_records_the_choice(demo_run, tmp_path, ending, start):
    path = tmp_path / f"export{ending}"
    options = {"events": GERMLINE, "local": True, "types": ["SNV"], "min_length": 1, "max_length": 9}
    demo_run.export(path, 0.1, **options)
    accepted = demo_run.accepted(0.1, **options)
    assert path.read_bytes().startswith(start)
    assert alleles_in(path) == alleles(accepted)
    assert {name for record in records_of(path) for name in record.filter} == {"PASS"}
    *choice, expected_fdr = (notes_of(path)[f"thetascope_{key}"] for key in CHOICE_KEYS)
    assert choice == ["0.1", "local", "germline_het,germline_hom", "SNV", "1", "9", str(len(accepted)), "0", "0"]
    errors = 1 - accepted.prob_germline_het - accepted.prob_germline_hom
    assert float(expected_fdr) == pytest.approx(errors.mean(), rel=0.01)


def test_verdicts_amend_an_export_but_not_the_accepted_set(reviewed_run, tmp_path):
    accepted = reviewed_run.accepted().id.tolist()
    assert "deletion" in accepted
    assert "strand_artifact" not in accepted
    reviewed_run.export(tmp_path / "export.vcf")
    records = by_id(tmp_path / "export.vcf")
    assert "deletion" not in records
    assert (records["strand_artifact"].info["VERDICT"], records["strand_artifact"].info["REVIEWER"]) == (
        "somatic",
        "model",
    )
    notes = notes_of(tmp_path / "export.vcf")
    assert notes["thetascope_added_by_verdict"] == notes["thetascope_removed_by_verdict"] == "1"

    reviewed_run.export(tmp_path / "export.tsv")
    table = pd.read_csv(tmp_path / "export.tsv", sep="\t").set_index("id")
    assert table.loc["strand_artifact", ["verdict", "reviewer"]].tolist() == ["somatic", "model"]


@pytest.mark.parametrize("name", ["pair", "tumor", "normal"])
def test_a_tsv_has_the_columns_of_the_table_then_the_review_then_the_choice(runs, name, tmp_path):
    events = ["somatic_tumor", *GERMLINE]
    runs[name].export(tmp_path / "export.tsv", events=events)
    accepted = runs[name].accepted(events=events)
    table = pd.read_csv(tmp_path / "export.tsv", sep="\t", encoding="utf-8")
    following = ["verdict", "tags", "note", "reviewer", *(f"filter_{key}" for key in CHOICE_KEYS)]
    assert [column for column in table if column in following] == following
    assert set(table.columns[: table.columns.get_loc("verdict")]) >= set(COLUMNS)
    assert alleles(table) == alleles(accepted) != []
    numbers = accepted[COLUMNS].select_dtypes("number").columns
    assert np.allclose(table[numbers], accepted[numbers], atol=1e-6, equal_nan=True)
    assert set(zip(table.filter_fdr, table.filter_control, strict=True)) == {(0.05, "global")}
