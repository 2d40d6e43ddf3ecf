"""What is learned of a library from reads whose true distribution is known."""

import numpy as np
import pytest
from scipy.stats import norm

from thetascope.model.reads.batch import CIGAR_PART, MATE_REVERSE, PAIRED, READ, ReadBatch
from thetascope.model.reads.inserts import LONGEST_INSERT
from thetascope.model.reads.profile import LibraryProfile, tally_profile

SIZES = np.arange(LONGEST_INSERT)


def profile_of(sizes, libraries=("one",), **fields):
    """From the left reads of pairs of these sizes."""
    reads = np.zeros(len(sizes), READ)
    usual = {"template_length": np.rint(sizes), "flag": PAIRED | MATE_REVERSE, "length": 100}
    for field, values in (usual | fields).items():
        reads[field] = values
    nothing = np.empty(0, np.uint8)
    batch = ReadBatch(reads, nothing, nothing, np.empty(0, CIGAR_PART), nothing, 0)
    return LibraryProfile.estimate(tally_profile(batch, len(libraries)), list(libraries))


def density_of(sizes):
    return profile_of(sizes).insert_density[0]


def normal_sizes(count, mean=300, deviation=30, seed=0):
    return np.random.default_rng(seed).normal(mean, deviation, count)


def with_chimeras(count, chimeras):
    return np.concatenate([normal_sizes(count), np.random.default_rng(1).uniform(500, LONGEST_INSERT, chimeras)])


def misplaced_share(density, true_density):
    return np.abs(density - true_density).sum() / 2


def test_one_stray_pair_is_outweighed_by_a_few_ordinary_ones():
    """The stray pair fits a deletion of 1,200 bases, and each ordinary one speaks against it two to one."""
    density = density_of(normal_sizes(5000))
    assert density[300] / density[1500] < 2**25


def test_a_pair_in_an_unseen_tail_is_no_proof_of_a_deletion():
    density = density_of(normal_sizes(1000))
    assert density[300] / density[450] < 20_000


def test_a_few_pairs_give_a_density_near_the_true_one():
    densities = [density_of(normal_sizes(40, seed=seed)) for seed in range(40)]
    assert np.mean([misplaced_share(density, norm.pdf(SIZES, 300, 30)) for density in densities]) < 0.088


def test_a_library_with_two_peaks_is_learned():
    density = density_of(np.concatenate([normal_sizes(10_000, 200), normal_sizes(10_000, 400)]))
    true_density = (norm.pdf(SIZES, 200, 30) + norm.pdf(SIZES, 400, 30)) / 2
    assert misplaced_share(density, true_density) < 0.1


def test_a_wide_library_is_not_learned_as_noise():
    densities = [density_of(normal_sizes(300, 700, 150, seed)) for seed in range(10)]
    assert np.mean([misplaced_share(density, norm.pdf(SIZES, 700, 150)) for density in densities]) < 0.055


def test_the_pairs_of_a_deletion_do_not_become_a_usual_size():
    density = density_of(np.concatenate([normal_sizes(2000), normal_sizes(200, 1000)]))
    assert density[1000] == pytest.approx(density[1500], rel=0.1)


def test_the_rate_of_chimeric_pairs_is_learned():
    assert 0.03 < density_of(with_chimeras(9500, 500))[500:].sum() < 0.06


def test_chimeric_pairs_do_not_widen_the_library():
    profile = profile_of(with_chimeras(9500, 500))
    assert profile.insert_mean == pytest.approx([300], abs=2)
    assert profile.insert_sd == pytest.approx([30], abs=2)


def test_pairs_of_one_size_give_a_proper_density():
    assert density_of(np.full(500, 180)).sum() == pytest.approx(1, abs=0.01)


def test_a_handful_of_pairs_favours_no_size():
    assert np.ptp(density_of(normal_sizes(5))) == 0


def test_a_library_with_few_pairs_takes_after_the_others():
    profile = profile_of(normal_sizes(1003), ("large", "small"), library=[0] * 1000 + [1] * 3)
    assert profile.insert_mean == pytest.approx([300, 300], abs=5)


def test_pairs_across_an_inversion_are_not_sized():
    sizes = np.concatenate([normal_sizes(500), normal_sizes(500, 900)])
    profile = profile_of(sizes, flag=[PAIRED | MATE_REVERSE] * 500 + [PAIRED] * 500)
    assert profile.insert_mean == pytest.approx([300], abs=5)


def test_only_many_reads_show_that_an_aligner_does_not_clip():
    assert profile_of(normal_sizes(200)).longest_clip > 50
    assert profile_of(normal_sizes(200_000)).longest_clip == 0


def test_a_few_odd_reads_do_not_set_the_read_length():
    assert profile_of(normal_sizes(100), length=[40] * 60 + [100] * 38 + [900] * 2).read_length == 100
