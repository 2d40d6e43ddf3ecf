import json
import math
from dataclasses import replace
from urllib.parse import unquote

import numpy as np
import pyarrow as pa
import pysam
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.store.made_up import SETTINGS, batch_of, bcftools, make_run, manifest_of, scored, unscored
from thetascope import InputError, open_run
from thetascope.model.columns import BATCH_ROWS
from thetascope.model.scenario.built_in import TUMOR_AND_NORMAL
from thetascope.model.store.writer import write_run


def records(run):
    with pysam.VariantFile(str(run.folder / "calls.bcf")) as file:
        return list(file)


def query(run, template, *options):
    return bcftools("query", "-f", template + r"\n", *options, run.folder / "calls.bcf").splitlines()


def test_every_field_of_a_call(tmp_path):
    tumor = {"depth": 41, "ref": 30, "alt": 9, "ref_forward": 17, "ref_reverse": 14, "alt_forward": 4, "alt_reverse": 6}
    row = scored(
        7,
        0.01,
        id="rs1;x",
        gene="TP53,WRAP53",
        sources="a.vcf,discovery",
        loh=True,
        artifact_cause="paralog",
        untested="clipping,read_position",
        repeat_unit="CA",
        repeat_copies=6,
        population_af=0.5,
        tumor_sampled_out=70_000,
        normal_depth=33,
        normal_ref=33,
        theta_h_low=0,
        theta_h_high=0.0625,
        **{f"tumor_{name}": count for name, count in tumor.items()},
    )
    run = make_run(tmp_path, [row])
    *fixed, info, keys, tumor, normal = bcftools("view", "-H", run.folder / "calls.bcf").split()
    assert fixed == ["chr1", "7", "rs1;x", "A", "C", "20", "PASS"]
    assert info.split(";") == [
        "PROB_SOMATIC_TUMOR=0.0436481",
        "PROB_GERMLINE_HET=3000",
        "PROB_GERMLINE_HOM=3000",
        "PROB_SOMATIC_NORMAL=3000",
        "PROB_ABSENT=20",
        "PROB_ARTIFACT=3000",
        "SOMATIC",
        "LOH",
        "POPULATION_AF=0.5",
        "REPEAT_COPIES=6",
        "ARTIFACT_CAUSE=paralog",
        "UNTESTED=clipping,read_position",
        "SOURCES=a.vcf,discovery",
        "GENE=TP53,WRAP53",
        "REPEAT_UNIT=CA",
    ]
    assert keys == "GT:AD:DP:AF:AF_LOW:AF_HIGH:ADF:ADR:SAMPLED_OUT"
    assert tumor == "0/1:30,9:41:0.25:0.125:0.5:17,4:14,6:70000"
    assert normal == "0/0:33,0:33:0:0:0.0625:0,0:0,0:0"


def test_posteriors_keep_their_digits_near_one_and_stay_finite_near_zero(tmp_path):
    errors = [0, 1e-30, 1e-17, 1e-5, 0.5, 1 - 1e-9, 1]
    run = make_run(tmp_path, [scored(pos, error) for pos, error in enumerate(errors, 1)])
    for record, error in zip(records(run), errors, strict=True):
        phreds = [record.info[f"PROB_{event.upper()}"][0] for event in TUMOR_AND_NORMAL.labels]
        assert -math.expm1(-phreds[0] / 10 * math.log(10)) == pytest.approx(error, rel=1e-6, abs=0)
        assert sum(10 ** (-phred / 10) for phred in phreds) == pytest.approx(1)
        assert all(math.isfinite(phred) and math.copysign(1, phred) > 0 for phred in [*phreds, record.qual])


def test_genotypes_and_filters_follow_the_most_probable_event(tmp_path):
    rows = [scored(pos, 0.2, event) for pos, event in enumerate(TUMOR_AND_NORMAL.labels, 1)]
    rows.append(scored(10, theta_c=1, theta_c_low=0.9, theta_c_high=1))
    rows.append(scored(11, event="germline_het", theta_c=0, theta_c_low=0, theta_c_high=0.1))
    assert query(make_run(tmp_path, rows), "%FILTER[ %GT]") == [
        "PASS 0/1 0/0",
        "germline_het 0/1 0/1",
        "germline_hom 1/1 1/1",
        "somatic_normal 0/1 0/1",
        "absent 0/0 0/0",
        "artifact 0/0 0/0",
        "PASS 1/1 0/0",
        "germline_het 0/0 0/1",
    ]


def test_with_the_normal_alone_germline_passes_and_the_tumor_is_missing(tmp_path):
    settings = replace(SETTINGS, alignments={"normal": "/data/n.bam"})
    run = make_run(tmp_path, [scored(1, event="germline_het", normal_depth=9)], settings=settings)
    assert query(run, "%FILTER[ %SAMPLE=%GT,%DP,%AF]") == ["PASS tumor=./.,.,. normal=0/1,9,0"]


def test_symbolic_alleles_have_their_extent_and_are_found_by_it(tmp_path):
    rows = [
        scored(10, alt="<DEL>", end=5_010, type="DEL", length=5_000),
        scored(20, alt="<DUP>", end=2_020, type="DUP", length=2_000),
        unscored(30, alt="<INV:X>", end=90),
        unscored(40, alt="]chr2:5]A"),
        scored(50, ref="A" * 300, alt="A", end=349, type="DEL", length=299),
    ]
    run = make_run(tmp_path, rows)
    expected = ["5010 DEL -5000", "2020 DUP 2000", "90 INV .", "40 BND .", "349 . ."]
    assert query(run, "%END %SVTYPE %SVLEN") == expected
    assert query(run, "%POS", "-r", "chr1:349") == ["10", "20", "50"]


def test_unscored_records_stay_wherever_they_lie(tmp_path):
    rows = [unscored(0), scored(5), unscored(2_000_000_000, "far"), unscored(7, "lost", contig="other")]
    run = make_run(tmp_path, rows)
    assert query(run, "%POS %FILTER %QUAL %PROB_ABSENT", "-r", "chr1:9-,other") == ["2000000000 far . .", "7 lost . ."]
    assert len(records(run)) == 4


def test_a_position_that_bcf_cannot_hold_is_refused(tmp_path):
    with pytest.raises(InputError, match="chr1:3000000000"):
        make_run(tmp_path, [unscored(3_000_000_000)])


def test_odd_contig_names_stay_as_they_are_where_vcf_allows_them(tmp_path):
    names = ["HLA-A*01:01:01:01", "gi|5|ref|NC_1.2|", "a=b;c#"]
    run = make_run(tmp_path, [scored(1, contig=name) for name in names], contigs=dict.fromkeys(names, 10))
    assert query(run, "%CHROM") == names


def test_any_text_stays_text(tmp_path):
    odd = ["a b", "x;y=z", "1,2", 'q"\\', "<script>", "\t\r\n##INFO=<", "é漢\u2028", "*x", "\0", "x" * 40_000]
    rows = [scored(1, contig=text, id=text, gene=text, sources=text + "%41") for text in odd]
    run = make_run(tmp_path, rows, contigs=dict.fromkeys(odd, 10), sample_names={"tumor": odd})
    text = bcftools("view", run.folder / "calls.bcf")
    (tmp_path / "again.vcf").write_text(text)
    lines = bcftools("query", "-f", r"%CHROM\t%ID\t%GENE\t%SOURCES\n", tmp_path / "again.vcf").splitlines()
    assert [[unquote(cell) for cell in line.split("\t")] for line in lines] == [[x, x, x, x + "%41"] for x in odd]
    names = text.split('##SAMPLE=<ID=tumor,SampleName="')[1].split('"')[0]
    assert [unquote(name) for name in names.split(",")] == odd


@given(st.lists(st.tuples(st.integers(0, 2**31 - 1) | st.integers(0, 300), st.integers(1, 300)), max_size=4))
def test_htslib_reads_back_numbers_and_texts_of_any_size(tmp_path_factory, sizes):
    rows = [scored(1, tumor_depth=depth, id="i" * length) for depth, length in sizes]
    run = make_run(tmp_path_factory.mktemp("run"), rows)
    assert [(record.samples["tumor"]["DP"], len(record.id)) for record in records(run)] == sizes


def test_batches_of_any_size_make_the_same_run(tmp_path):
    count = BATCH_ROWS + 10
    whole = batch_of([scored(1)]).take([0] * count).set_column(1, "pos", pa.array(range(1, count + 1)))
    write_run(tmp_path, manifest_of(), [whole.slice(0, 3), whole.slice(3, 0), whole.slice(3)])
    run = open_run(tmp_path)
    assert [record.pos for record in records(run)] == run.calls.pos.tolist() == list(range(1, count + 1))
    rows = np.array([count - 1, 0, BATCH_ROWS, BATCH_ROWS - 1])
    assert run.frame(rows).equals(run.calls.loc[rows])
    assert run.row(count - 1)["pos"] == count


def test_a_run_without_calls_is_whole(tmp_path):
    run = make_run(tmp_path, [])
    assert query(run, "%POS", "-r", "chr1") == []
    assert run.accepted().empty


def test_the_manifest_is_strict_json_and_is_read_back(tmp_path):
    run = make_run(tmp_path, [], learned={"rates": np.array([0.5, np.nan]), "reads": np.int64(3)})
    content = json.loads((tmp_path / "run.json").read_text(), parse_constant=pytest.fail)
    assert content["format_version"] == 2
    assert run.manifest.learned == {"rates": [0.5, None], "reads": 3}
    assert run.manifest.settings == SETTINGS
