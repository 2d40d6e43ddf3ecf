from functools import partial

import numpy as np
import pysam
import pytest

from thetascope import sample_data
from thetascope.model.inspection.counts import allele_counts, read_account
from thetascope.model.inspection.curves import UNBIASED, Estimate, curves_of, joint_likelihood, lay_out
from thetascope.model.inspection.run_facts import run_facts
from thetascope.model.inspection.tags import suggest_tags
from thetascope.model.inspection.what_if import Assumptions, outcome_of, worth_dropping
from thetascope.model.inspection.wording import events_of
from thetascope.model.likelihood.curve import curve_of, log_likelihood
from thetascope.model.pipeline.recompute import recompute_locus
from thetascope.model.scenario.built_in import built_in_scenario

STORED = Assumptions(sample_data.PURITY, "learned")
PAIR = built_in_scenario(["tumor", "normal"], sample_data.PURITY)


@pytest.fixture
def example(demo_run, examples):
    return lambda name: (demo_run.row(examples[name]), recompute_locus(demo_run, examples[name]))


def test_every_account_adds_up_to_the_stored_counts(demo_run):
    for index in demo_run.calls.index:
        row, locus = demo_run.row(index), recompute_locus(demo_run, index)
        for sample, evidence in locus.samples.items():
            first, *entries = read_account(evidence, locus.allele)
            running, totals = first.number, []
            for entry in entries:
                if entry.is_total:
                    assert entry.number == running
                    totals.append(running)
                else:
                    running += entry.number
            assert totals == [row[f"{sample}_depth"], row[f"{sample}_alt"]]
            assert all(sum(count.mapq) == count.fragments for count in allele_counts(row, sample, evidence).values())


def first_base(read):
    return read.reference_start - read.query_alignment_start


def test_the_account_starts_from_all_reads_of_the_file(example):
    _, locus = example("clonal_snv")
    with pysam.AlignmentFile(sample_data.TUMOR) as file:
        nearby = file.fetch(locus.allele.contig, locus.allele.start - 200, locus.allele.end + 200)
        reads = [read for read in nearby if 0 <= locus.allele.start - first_base(read) < read.query_length]
    account = {entry.label: entry.number for entry in read_account(locus.samples["tumor"], locus.allele)}
    assert account["Reads at the allele"] == len(reads)
    assert account["marked as duplicates"] == -sum(read.is_duplicate for read in reads)


def test_the_fragment_table_names_the_reads_that_show_the_allele(demo_run, examples):
    row, table = demo_run.row(examples["clonal_snv"]), demo_run.evidence(examples["clonal_snv"])
    with pysam.AlignmentFile(sample_data.TUMOR) as file:
        (column,) = [
            dict(zip(column.get_query_names(), column.get_query_sequences(), strict=True))
            for column in file.pileup(row["contig"], row["pos"] - 1, row["pos"], truncate=True, min_base_quality=0)
        ]
    for_variant = table.query("sample == 'tumor' and support == 'alt'")
    assert len(for_variant) == row["tumor_alt"] > 0
    assert {column[name].upper() for name in for_variant["name"]} == {row["alt"]}
    assert (for_variant["log10_alt"] > for_variant["log10_ref"]).all()


def test_the_curve_is_the_product_over_the_fragments(example):
    row, locus = example("germline")
    curves = curves_of(row, PAIR.lead, PAIR)
    # The healthy cells are held at their genotype, as for the estimate.
    in_reads = (0.75 * curves.frequencies + 0.25 * 0.5)[:, None]
    product = np.prod(1 - in_reads + in_reads * np.exp(locus.samples["tumor"].fragments["log_ratio"]), axis=1)
    assert curves.likelihoods[UNBIASED] == pytest.approx(product / product.max(), abs=0.01)


def test_only_the_artifact_is_likelier_under_strand_bias(example):
    for name, is_artifact in (("strand_artifact", True), ("clonal_snv", False)):
        row, locus = example(name)
        curves = curves_of(row, PAIR.lead, PAIR, locus.samples["tumor"])
        assert (curves.log10_peaks["forward_strand"] > 0) == is_artifact
        assert curves.likelihoods["reverse_strand"].max() < 1e-6 and curves.likelihoods[UNBIASED].max() == 1


def test_the_axis_closes_in_on_a_rare_allele():
    curve = curve_of(np.repeat([9.0, -9.0], [50, 9950]), 1.0)
    curves = lay_out({UNBIASED: partial(log_likelihood, curve)}, Estimate(0.005, 0.004, 0.006))
    assert curves.frequencies[-1] == 0.01
    assert curves.frequencies[curves.likelihoods[UNBIASED].argmax()] == pytest.approx(0.005, rel=0.05)


def test_the_joint_likelihood_peaks_near_the_estimates(example):
    row, _ = example("germline")
    theta_c, theta_h, likelihood = joint_likelihood(row, PAIR, PAIR.sample("normal"))
    at_h, at_c = np.unravel_index(likelihood.argmax(), likelihood.shape)
    assert theta_h[at_h] == pytest.approx(row["normal_alt"] / row["normal_depth"], abs=0.03)
    assert 0.75 * theta_c[at_c] + 0.25 * theta_h[at_h] == pytest.approx(row["tumor_alt"] / row["tumor_depth"], abs=0.03)


def test_what_if_moves_with_each_assumption(demo_run, examples, example):
    row, locus = example("clonal_snv")

    def outcome(**changes):
        return outcome_of(demo_run, examples["clonal_snv"], locus, STORED._replace(**changes))

    assert outcome().events == pytest.approx(events_of(row, PAIR))
    assert outcome(purity=1.0).estimate.value == pytest.approx(0.75 * row["theta_c"], abs=0.02)
    assert 0 < outcome(dropped_strand="forward").counts["tumor"][0] == row["tumor_alt_reverse"]
    assert outcome(least_mapq=61).counts == {"tumor": (0, 0), "normal": (0, 0)}
    for_variant = frozenset((entry.sample, entry.fragment) for entry in worth_dropping(locus, set()))
    assert outcome(dropped=for_variant).events["absent"] > 0.99


@pytest.mark.parametrize(("name", "tag"), [("strand_artifact", "D"), ("homopolymer_stutter", "MN"), ("paralog", "HDR")])
def test_the_examples_get_their_tags(example, name, tag):
    def tags_of(name):
        row, locus = example(name)
        return suggest_tags(row, PAIR, locus)

    assert tag in tags_of(name)
    assert tag not in tags_of("clonal_snv")


def test_the_facts_are_those_of_the_manifest(demo_run):
    sections = {section.title: section.rows for section in run_facts(demo_run.manifest)}
    rate = demo_run.manifest.learned["prior"]["rates_per_base"]["C>T"]["somatic_tumor"]
    assert sections["Inputs"]["Candidates"] == ["candidates.vcf, discovery"]
    assert sections["Libraries"]["Read length"] == ["125 bp", "125 bp"]
    assert float(sections["Prior: events per covered Mb"]["C>T"][0]) == pytest.approx(1e6 * rate, rel=0.05)
