"""The comparison of two samples, on genotypes that are drawn and not sequenced."""

import numpy as np
import pytest

from thetascope.model.pipeline.genotype_comparison import Comparison, Shown, count_sites, homozygous_stretches
from thetascope.model.pipeline.pair_checks import notices_on_pair

TRIALS = 100
ERROR_RATE = 0.001


class Population:
    """Common SNPs along one contig, whose first third is an arm."""

    def __init__(self, size, seed):
        self.rng = np.random.default_rng(seed)
        self.frequencies = self.rng.uniform(0.05, 0.95, size)
        self.arm = np.arange(size) < size // 3

    def person(self):
        """[copy, site]"""
        return (self.rng.random((2, len(self.frequencies))) < self.frequencies).astype(float)

    def notices(self, tumor_shares, normal_shares, depth=40):
        tumor, normal = (self.sequence(shares, depth) for shares in (tumor_shares, normal_shares))
        stretches = homozygous_stretches(np.arange(len(tumor_shares)), tumor, normal)
        return " ".join(notices_on_pair("T", "N", Comparison(count_sites(tumor, normal), {"chr1": stretches})))

    def sequence(self, shares, depth):
        depths = np.maximum(12, self.rng.poisson(depth, len(shares)))
        return Shown(self.rng.binomial(depths, np.clip(shares, ERROR_RATE, 1 - ERROR_RATE)), depths)


def populations(size):
    return [Population(size, seed) for seed in range(TRIALS)]


def losing(person, where, kept=0):
    return np.where(where, person[kept], person.mean(axis=0))


@pytest.mark.parametrize("depth", [40, 5000])
@pytest.mark.parametrize(("size", "least_told"), [(40, 0.7), (100, 0.99), (3000, 1)])
def test_strangers_are_told_also_on_a_small_panel(size, least_told, depth):
    notices = [one.notices(one.person().mean(axis=0), one.person().mean(axis=0), depth) for one in populations(size)]
    assert np.mean(["different people" in notice for notice in notices]) >= least_told


def test_inbred_strangers_are_told_although_neither_is_heterozygous():
    for one in populations(100):
        assert "different people" in one.notices(one.person()[0], one.person()[0])


@pytest.mark.parametrize("size", [100, 3000])
@pytest.mark.parametrize("tumor_loses", ["nothing", "another arm", "the other copy"])
def test_a_normal_that_lost_an_arm_is_no_stranger(size, tumor_loses):
    for one in populations(size):
        patient = one.person()
        where = {"nothing": False, "another arm": one.arm[::-1], "the other copy": one.arm}[tumor_loses]
        assert "seem " not in one.notices(losing(patient, where, kept=1), losing(patient, one.arm))


def test_a_normal_that_lost_many_stretches_is_no_stranger():
    for one in populations(600):
        patient = one.person()
        in_every_other_block = np.arange(600) % 40 < 20
        assert "different people" not in one.notices(patient.mean(axis=0), losing(patient, in_every_other_block))


def test_sites_that_only_look_heterozygous_do_not_hide_the_loss():
    for one in populations(600):
        patient = one.person()
        normal = losing(patient, one.arm)
        normal[::30] = 0.5
        tumor = losing(patient, one.arm[::-1])
        tumor[::30] = 0.5
        assert "lost heterozygosity" in one.notices(tumor, normal)


def test_a_run_within_the_lost_arm_names_the_loss():
    for one in populations(200):
        patient = one.person()
        notices = one.notices(patient.mean(axis=0), patient[0])
        assert "lost heterozygosity (chr1:" in notices
        assert "different people" not in notices


@pytest.mark.parametrize("depth", [15, 40, 500])
@pytest.mark.parametrize("size", [60, 3000])
@pytest.mark.parametrize(("foreign", "tumor_in_normal"), [(0, 0), (0.1, 0), (0, 0.3), (0.1, 0.3)])
def test_a_mixed_pair_is_still_a_pair(size, depth, foreign, tumor_in_normal):
    for one in populations(size):
        patient = one.person()
        cancer = losing(patient, one.arm)
        tumor = (1 - foreign) * cancer + foreign * one.person().mean(axis=0)
        normal = (1 - tumor_in_normal) * patient.mean(axis=0) + tumor_in_normal * cancer
        assert one.notices(tumor, normal, depth) == ""
