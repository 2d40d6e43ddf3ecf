"""The fitted prior and purity, on counts drawn from a known model."""

import numpy as np
import pytest

import thetascope as ts
from tests.posterior.made_up import LOG_RATIO, calls_of, default_prior
from thetascope import sample_data
from thetascope.model.pipeline import finish
from thetascope.model.pipeline.reweigh import apply_purity
from thetascope.model.posterior.classes import CLASS_NUMBERS, REPEAT_INDEL
from thetascope.model.posterior.decide import decide
from thetascope.model.posterior.fitting import fit_prior, fitting_rows
from thetascope.model.posterior.hypotheses import sources_of
from thetascope.model.posterior.prior import Prior
from thetascope.model.posterior.proposal import proposed_shares
from thetascope.model.posterior.purity import estimate_purity
from thetascope.model.scenario.built_in import SPECTRUM_EDGES
from thetascope.model.vocabulary import ARTIFACT_CAUSES

DEFAULT = default_prior()
SOURCES = sources_of(DEFAULT.scenario)
SOMATIC, HETEROZYGOUS = SOURCES.index("somatic_tumor"), SOURCES.index("germline_het")
BASES, DEPTH, CLASS = 3_000_000, 60, CLASS_NUMBERS["C>T"]


def draw(somatic_frequencies, germline=0, seed=0):
    """Every base with two alt reads, and whether it is somatic."""
    rng, error = np.random.default_rng(seed), np.exp(-LOG_RATIO)
    tumor, normal = np.full(BASES, error), np.full(BASES, error)
    tumor[: len(somatic_frequencies)] = somatic_frequencies
    tumor[BASES - germline :] = normal[BASES - germline :] = 0.5
    tumor_alt = rng.binomial(DEPTH, tumor)
    sites = np.flatnonzero(tumor_alt >= 2)
    counts = ([(alt, DEPTH) for alt in alts] for alts in (tumor_alt[sites], rng.binomial(DEPTH, normal[sites])))
    return calls_of(*counts), sites < len(somatic_frequencies)


def fitted(calls, complete=True, bases=BASES, default=DEFAULT):
    proposed = proposed_shares(default.scenario, {"tumor": DEPTH, "normal": DEPTH}, 0.01) if complete else None
    return fit_prior([fitting_rows(calls, default)], default, bases, proposed)


def spectrum_of(prior):
    return np.array(prior.to_json()["shares"]["somatic_tumor"])


def somatic_count(prior, lowest=0.0, highest=1.0):
    """Of the variants with a θc in this range. The faintest leave no trace, so their share stays at its default."""
    edges = np.array(SPECTRUM_EDGES)
    inside = np.flatnonzero((edges[:-1] >= lowest) & (edges[1:] <= highest))
    return prior.rates[CLASS, SOMATIC] * BASES * spectrum_of(prior)[inside].sum()


def test_the_fit_finds_the_rates_and_the_spectrum_and_keeps_the_fdr():
    calls, is_somatic = draw([0.5] * 200 + [0.07] * 400, germline=900)
    prior = fitted(calls)
    assert somatic_count(prior, 0.02) == pytest.approx(600, rel=0.1)
    assert prior.rates[CLASS, HETEROZYGOUS] * BASES == pytest.approx(900, rel=0.02)
    assert somatic_count(prior, 0.02, 0.16) == pytest.approx(400, rel=0.15)
    errors = 1 - decide(calls, prior).events["somatic_tumor"]
    order = np.argsort(errors)
    accepted = order[np.cumsum(errors[order]) <= 0.1 * np.arange(1, len(order) + 1)]
    assert 1 - is_somatic[accepted].mean() == pytest.approx(0.1, abs=0.035)


def test_errors_alone_do_not_talk_the_prior_into_calls():
    calls, _ = draw([])
    assert len(calls.class_share) > 300
    assert decide(calls, fitted(calls)).events["somatic_tumor"].max() < 0.3


def test_a_short_supplied_list_cannot_lower_the_rates():
    calls = calls_of([(6, 40)], [(0, 30)])
    assert (fitted(calls, complete=False, bases=3e9).rates >= DEFAULT.rates).all()
    assert fitted(calls, bases=3e9).rates[CLASS, SOMATIC] < DEFAULT.rates[CLASS, SOMATIC] / 100


def test_a_run_with_many_noisy_sites_doubts_a_faint_variant():
    def faint_after(noisy_sites):
        calls = calls_of([(20, 40)] * 30 + [(10, 200)] * noisy_sites, [(0, 30)] * 30 + [(10, 200)] * noisy_sites)
        return decide(calls_of([(10, 200)], [(0, 40)]), fitted(calls)).events["somatic_tumor"][0]

    assert faint_after(0) > 0.9
    assert faint_after(300) < 0.2


def test_a_dozen_calls_raise_the_rate_of_damage_but_hardly_that_of_paralogs():
    def count_of(cause):
        calls = calls_of([(5, 40)] * 12, [(0, 30)] * 12)
        calls.artifact_evidence[:, list(ARTIFACT_CAUSES).index(cause)] = 50
        return fitted(calls, bases=10_000).rates[CLASS, SOURCES.index(cause)] * 10_000

    assert count_of("f1r2_orientation") > 3
    assert count_of("paralog") < 1


def test_the_spectrum_does_not_rest_on_repeats_where_faint_variants_hide():
    calls = calls_of([(4, 60)] * 100 + [(30, 60)] * 400, [(0, 60)] * 500)
    calls.variant_class[100:] = REPEAT_INDEL
    prior = fitted(calls)
    assert somatic_count(prior, highest=0.2) > 0.8 * somatic_count(prior)


def test_variants_too_faint_to_be_proposed_are_allowed_for():
    # A third of them lie on fewer than two fragments.
    calls, _ = draw([0.5] * 200 + [0.038] * 1500)
    assert somatic_count(fitted(calls), 0.02) == pytest.approx(1700, rel=0.15)


def test_a_few_errors_that_pass_for_faint_variants_are_not_multiplied_without_bound():
    calls = calls_of([(8, 2000)] * 300, [(0, DEPTH)] * 300)
    assert fitted(calls, bases=100_000).rates[CLASS, SOMATIC] * 100_000 < 3 * 300


def test_a_heavy_burden_in_one_class_raises_the_others_too():
    calls = calls_of([(20, 40)] * 300, [(0, 30)] * 300)
    unseen = CLASS_NUMBERS["indel of 31-250 bp"], SOMATIC
    assert fitted(calls).rates[unseen] > 5 * DEFAULT.rates[unseen]


def test_a_run_without_variants_can_still_call_one():
    prior = fitted(calls_of([(2, 400)], [(2, 400)]), bases=10_000)
    assert decide(calls_of([(5, 40)], [(0, 30)]), prior).events["somatic_tumor"][0] > 0.9


def test_a_few_clonal_variants_do_not_rule_out_subclones():
    prior = fitted(calls_of([(500, 1000)] * 5, [(0, 100)] * 5))
    assert decide(calls_of([(30, 1000)], [(0, 100)]), prior).events["somatic_tumor"][0] > 0.95


def test_listed_germline_variants_say_nothing_of_the_rate_of_unlisted_ones():
    default = default_prior(population_af="gnomad.vcf")
    calls = calls_of([(20, 40)] * 700, [(15, 30)] * 700, population_af=0.2)
    assert fitted(calls, default=default).rates[CLASS, HETEROZYGOUS] < default.rates[CLASS, HETEROZYGOUS]


def test_without_a_normal_only_the_artifacts_are_fitted(tmp_path):
    run = ts.call(reference=sample_data.REFERENCE, tumor=sample_data.TUMOR, regions="chr1:1-9000", out=tmp_path / "run")
    is_default = Prior.from_json(run.scenario, run.manifest.learned["prior"]).rates == default_prior(["tumor"]).rates
    assert is_default[:, : len(run.scenario.events)].all()
    assert not is_default[:, SOURCES.index("forward_strand")].any()


def test_a_stored_prior_is_read_back_exactly():
    stored = Prior.from_json(DEFAULT.scenario, DEFAULT.to_json())
    assert (stored.rates == DEFAULT.rates).all() and (stored.shares == DEFAULT.shares).all()


def tumor_curves(frequencies, depth):
    alts = np.random.default_rng(1).binomial(depth, frequencies)
    seen = [(alt, depth) for alt in alts if alt >= 3]
    return calls_of(seen).curves[:, 0]


@pytest.mark.parametrize("purity", [0.3, 0.6, 1.0])
def test_purity_comes_from_the_clonal_group_even_when_subclones_outnumber_it(purity):
    estimate = estimate_purity(tumor_curves(purity * np.repeat([0.5, 0.25, 0.1], 100), 100), 100)
    assert estimate.value == pytest.approx(purity, abs=0.05)
    assert estimate.low <= purity <= estimate.high
    assert "diploid" in estimate.notice()


def test_a_handful_of_frequent_variants_does_not_make_all_others_a_subclone():
    assert estimate_purity(tumor_curves([0.2] * 300 + [0.4] * 8, 150), 150).value == pytest.approx(0.4, abs=0.03)


def test_variants_on_both_copies_do_not_pass_for_the_clonal_group():
    frequencies = 0.4 * np.repeat([0.5, 0.75, 1.0], [280, 10, 10])
    assert estimate_purity(tumor_curves(frequencies, 1000), 1000).value == pytest.approx(0.4, abs=0.02)


def test_one_stray_variant_cannot_veto_the_purity():
    assert estimate_purity(tumor_curves([0.15] * 40 + [0.9], 1000), 1000).value == pytest.approx(0.3, abs=0.03)


def test_purity_says_when_too_many_values_fit():
    assert "anything from" in estimate_purity(tumor_curves(np.linspace(0.1, 0.4, 12), 30), 30).doubt


@pytest.mark.parametrize(("frequencies", "depth"), [([0.3] * 5, 5000), ([0.05] * 300, 30)], ids=["few", "faint"])
def test_purity_says_when_the_data_cannot_tell(frequencies, depth):
    estimate = estimate_purity(tumor_curves(frequencies, depth), depth)
    assert estimate.value == 1
    assert estimate.notice().startswith("The data cannot tell the purity")


def test_a_fit_on_a_sample_of_a_large_run_gives_the_same_rates(own_run, monkeypatch):
    def refitted_somatic_rate():
        run = ts.open_run(own_run.folder)
        # Against this many bases, the default rate weighs nothing.
        run.manifest.counts["covered_bases"] = 10**9
        apply_purity(run, run.manifest.purity)
        return Prior.from_json(run.scenario, ts.open_run(run.folder).manifest.learned["prior"]).rates[:, SOMATIC].sum()

    whole = refitted_somatic_rate()
    monkeypatch.setattr(finish, "ROWS_PER_TASK", 8)
    monkeypatch.setattr(finish, "MOST_FITTED_TASKS", 20)
    sampled = refitted_somatic_rate()
    assert sampled != whole
    assert sampled == pytest.approx(whole, rel=0.25)
