from math import log

import numpy as np
import pytest

from thetascope.model.scans.haarz_score import Background, Characteristics
from thetascope.model.scans.haarz_threshold import find_threshold, fit_log_density, score_histogram


def bases(*groups):
    """Each group is (count, column, mismatch, quality, position, errors, hits)."""
    rows = [group[1:] for group in groups for _ in range(group[0])]
    return Characteristics(*(np.array(values) for values in zip(*rows, strict=True)))


@pytest.fixture
def background():
    """Two kinds of base: early in clean unique reads, 1% wrong; and late in poor repetitive ones, 10% wrong."""
    early, late = (30, 0.1, 1, 1), (30, 0.9, 4, 3)
    learned = Background()
    quiet = [(99_000, 0, False, *early), (1_000, 0, True, *early), (90_000, 1, False, *late), (10_000, 1, True, *late)]
    variant = [(5_000, 2, True, *early), (5_000, 2, False, *early), (5_000, 3, True, *early)]
    learned.learn(bases(*quiet, *variant), np.array([0.01, 0.1, 0.5, 1.0]))
    return learned


def test_score_is_the_sum_of_the_papers_five_terms(background):
    site = bases((8, 0, False, 5, 0.9, 4, 3), (1, 0, True, 30, 0.1, 1, 1), (1, 0, True, 10, 0.9, 4, 3))
    quality = (log(0.999 / 0.001) + log(0.9 / 0.1)) / 10
    errors = hits = (log(0.99 / 0.01) + log(0.9 / 0.1)) / 10
    position = (log(0.99 / 0.01) + log(0.9 / 0.1) + 2 * log(0.1 / 0.99)) / 10
    quantile = log(2 / 4)  # Two of the four sites have δ of 0.2 or less.

    (score,) = background.scores(site, np.array([0.2]))

    assert score == pytest.approx(quality + position + errors + hits + quantile, abs=0.001)


def test_only_sites_below_one_half_are_background(background):
    assert background.site_count == 2
    assert [table.sum(axis=0).tolist() for table in background.tables] == [[189_000, 11_000]] * 3


def test_scores_stay_finite_without_any_background():
    site = bases((3, 0, True, 0, 1.0, 99, 0))
    assert np.isfinite(Background().scores(site, np.array([1.0]))).all()


def test_poisson_regression_recovers_a_density_within_its_family():
    line = 9 - 0.05 * np.arange(80)
    assert fit_log_density(np.exp(line)) == pytest.approx(line, abs=0.001)


def test_threshold_is_the_leftmost_minimum():
    random = np.random.default_rng(1)
    noise, heterozygous, homozygous = random.exponential(0.5, 50_000), *random.normal([[6], [12]], 1, (2, 2_000))
    grid = np.arange(0, 6, 0.01)
    density = 100_000 * np.exp(-2 * grid) + 2_000 * np.exp(-((grid - 6) ** 2) / 2) / np.sqrt(2 * np.pi)

    threshold = find_threshold(score_histogram(np.concatenate([noise, heterozygous, homozygous, -noise])))

    assert threshold.at_minimum
    assert threshold.score == pytest.approx(grid[density.argmin()], abs=0.5)


def test_without_a_minimum_the_threshold_is_the_95_percent_quantile():
    scores = -np.log(np.linspace(0.002, 1, 20_000))
    threshold = find_threshold(score_histogram(scores))
    assert not threshold.at_minimum
    assert threshold.score == pytest.approx(np.quantile(scores, 0.95), abs=0.05)


@pytest.mark.parametrize(("scores", "expected"), [([], 0), ([-1, np.nan], 0), ([7.01], 7)])
def test_too_few_scores_fall_back(scores, expected):
    assert find_threshold(score_histogram(np.array(scores))) == (pytest.approx(expected), False)
