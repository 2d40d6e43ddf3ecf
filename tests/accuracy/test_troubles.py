"""What goes wrong with real tumors, from the reads to the accepted set."""

import random
from dataclasses import replace

import pytest

import thetascope as ts
from tests.synthetic import call, mixture, other_base, random_bases, sequence
from thetascope.model.pipeline.reweigh import apply_purity

GENOME = random_bases(12_000, 8)


def snvs(places):
    return [(place, place + 1, other_base(GENOME[place])) for place in places]


SOMATIC = snvs(range(500, 11_600, 900))
HOMOZYGOUS = snvs(range(410, 11_600, 180))
HETEROZYGOUS = snvs(range(370, 11_600, 360))
OF_STRANGER = snvs(range(450, 11_600, 360))


def accepted(run):
    return set(run.accepted(0.05).pos)


def positions(edits):
    return {end for _, end, _ in edits}


def estimate(run, kind):
    return run.manifest.learned["mixtures"][kind]


@pytest.fixture(scope="module")
def leukemia():
    return mixture(GENOME, SOMATIC, 0.3, 80), mixture(GENOME, SOMATIC, 0.3 * 0.25, 80, seed=1)


def test_tumor_in_the_normal_is_found_and_hides_no_variant(tmp_path, leukemia):
    run = call(tmp_path, GENOME, *leukemia)
    assert accepted(run) == positions(SOMATIC)
    assert estimate(run, "tumor_in_normal")["value"] == pytest.approx(0.25, abs=0.07)
    assert any("tumor in the normal" in notice for notice in run.manifest.notices)


@pytest.mark.parametrize("seed", [0, 2])
def test_variants_that_the_normal_has_much_of_do_not_end_as_noisy_sites(tmp_path, seed):
    run = call(
        tmp_path, GENOME, mixture(GENOME, SOMATIC, 0.25, 60, seed), mixture(GENOME, SOMATIC, 0.075, 40, seed + 1)
    )
    assert len(accepted(run)) >= 10


def test_a_given_share_is_used_as_it_is(tmp_path, leukemia):
    assert len(accepted(call(tmp_path / "none", GENOME, *leukemia, tumor_in_normal=0))) < len(SOMATIC) / 2
    assert accepted(call(tmp_path / "some", GENOME, *leukemia, tumor_in_normal=0.25)) == positions(SOMATIC)


def test_a_share_above_the_purity_is_questioned(tmp_path, leukemia):
    run = call(tmp_path, GENOME, *leukemia, tumor_in_normal=0.4, purity=0.1)
    assert any("Check both numbers" in notice for notice in run.manifest.notices)


def test_a_new_purity_rescales_the_share_and_its_notice(tmp_path, leukemia):
    apply_purity(call(tmp_path, GENOME, *leukemia), 0.6)
    run = ts.open_run(tmp_path / "run")
    assert estimate(run, "tumor_in_normal")["value"] == pytest.approx(0.15, abs=0.04)
    assert sum("tumor in the normal" in notice for notice in run.manifest.notices) == 1


def test_another_persons_dna_is_found_and_makes_no_call(tmp_path):
    def patient(somatic, depth, seed):
        first_copy = sequence(GENOME, HOMOZYGOUS + somatic, depth / 2, seed)
        return first_copy + sequence(GENOME, HOMOZYGOUS + HETEROZYGOUS, depth / 2, seed + 1)

    stranger = sequence(GENOME, HOMOZYGOUS[::2], 5, seed=3)
    stranger += sequence(GENOME, HOMOZYGOUS[::2] + HOMOZYGOUS[1::6] + HOMOZYGOUS[3::6] + OF_STRANGER, 5, seed=4)
    samples = patient(SOMATIC, 110, seed=1) + stranger, patient([], 40, seed=5)
    run = call(tmp_path / "found", GENOME, *samples)
    assert accepted(run) == positions(SOMATIC)
    assert estimate(run, "contamination")["value"] == pytest.approx(10 / 120, abs=0.025)
    assert any("another person's DNA" in notice for notice in run.manifest.notices)
    assert len(accepted(call(tmp_path / "denied", GENOME, *samples, contamination=0))) > 2 * len(SOMATIC)


def test_the_share_of_the_genome_that_lost_a_copy_is_known_to_a_contaminated_run(tmp_path):
    kept = HETEROZYGOUS[:24]
    tumor = sequence(GENOME, kept, 40, seed=1) + sequence(GENOME, depth=40, seed=2)
    run = call(tmp_path, GENOME, tumor, mixture(GENOME, HETEROZYGOUS, 0.5, 100, seed=3), contamination=0.05)
    assert run.scenario.lead.lost_share == pytest.approx(1 - len(kept) / len(HETEROZYGOUS), abs=0.05)


def test_a_clean_pair_gets_neither(tmp_path):
    tumor = sequence(GENOME, HOMOZYGOUS + SOMATIC, 30, seed=1) + sequence(GENOME, HOMOZYGOUS, 50, seed=2)
    run = call(tmp_path, GENOME, tumor, sequence(GENOME, HOMOZYGOUS, 40, seed=3))
    for kind in ("tumor_in_normal", "contamination"):
        assert (estimate(run, kind)["value"], estimate(run, kind)["doubt"]) == (0, "")


def test_copies_of_a_miscopied_molecule_make_no_call(tmp_path):
    miscopied = sequence(GENOME, OF_STRANGER, 0.5, seed=7)
    families = [replace(read, name=f"{read.name}.{copy}") for copy in range(7) for read in miscopied]
    run = call(tmp_path, GENOME, mixture(GENOME, SOMATIC, 0.3) + families, sequence(GENOME, seed=9))
    assert accepted(run) - positions(SOMATIC) == set()
    assert len(accepted(run)) == len(SOMATIC)


def test_indel_errors_that_differ_between_sites_make_few_calls(tmp_path):
    """As on Ion Torrent. The normal is too shallow to show which sites are the noisy ones."""
    genome = GENOME[:4000]
    rng = random.Random(1)
    runs = [place for place in range(200, 3800) if genome[place - 1] != genome[place] == genome[place + 1]]
    rates = {place: min(0.12, 0.002 * rng.expovariate(1) ** 2.5) for place in runs}
    deletion = (150, 155, "")

    def sample(copies, carriers, seed):
        reads = []
        for copy in range(copies):
            slips = {(place, place + 1, "") for place, rate in rates.items() if rng.random() < rate}
            edits = slips | {deletion} if copy < carriers else slips
            reads += sequence(genome, edits, depth=1, seed=seed + copy, paired=False)
        return reads

    run = call(tmp_path, genome, sample(300, 120, 0), sample(15, 0, 1000), preset="amplicon")
    assert (run.calls.tumor_alt >= 6).sum() > 20
    assert 5 in run.accepted(0.05).length.tolist()
    assert len(accepted(run)) <= 3
