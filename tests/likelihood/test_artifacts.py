import math

import numpy as np
import pytest
from scipy.integrate import quad

from thetascope.model.evidence.fragments import F1R2, F2R1, FORWARD_STRAND, FRAGMENT, REVERSE_STRAND
from thetascope.model.likelihood.artifacts import weigh_artifacts
from thetascope.model.vocabulary import ARTIFACT_CAUSES

CAUSES = list(ARTIFACT_CAUSES)
ALL = np.ones(len(CAUSES), bool)
KINDS = {
    "forward_strand": {"strand": FORWARD_STRAND},
    "reverse_strand": {"strand": REVERSE_STRAND},
    "f1r2_orientation": {"orientation": F1R2},
    "f2r1_orientation": {"orientation": F2R1},
    "read_position": {"end_distance": 3},
    "clipping": {"clipped": True},
    "paralog": {"mapq": 25},
}


def sample(depth, alt, **of_alt):
    fragments, number = np.zeros(depth, FRAGMENT), np.arange(depth)
    fragments["strand"], fragments["orientation"] = 1 + number % 2, 1 + number // 2 % 2
    fragments["mapq"], fragments["end_distance"], fragments["log_ratio"] = 60, 40, np.where(number < alt, 6.0, -8.0)
    for field, value in of_alt.items():
        fragments[field][:alt] = value
    return fragments


def evidence(*samples):
    return dict(zip(CAUSES, weigh_artifacts(samples, ALL, 0.03).tolist(), strict=True))


def log_mean(fragments):
    """Under Beta(1/2, 1), the rate is the square of a uniform variable."""
    ratios = np.exp(fragments["log_ratio"])
    return math.log(quad(lambda root: np.prod(1 - root**2 + root**2 * ratios), 0, 1, points=[0.1, 0.5], limit=200)[0])


@pytest.mark.parametrize("cause", KINDS)
def test_the_cause_that_holds_all_the_alt_reads_wins(cause):
    found = evidence(sample(60, 10, **KINDS[cause]), sample(40, 0))
    assert max(found, key=found.get) == cause


@pytest.mark.parametrize(("depth", "alt"), [(40, 0), (40, 2), (40, 15), (600, 12)])
def test_the_evidence_equals_plain_quadrature(depth, alt):
    tumor, normal = sample(depth, alt, strand=FORWARD_STRAND), sample(30, 1)
    forward = [fragments[fragments["strand"] == FORWARD_STRAND] for fragments in (tumor, normal)]
    ways = [log_mean(fragments) for fragments in (*forward, np.concatenate(forward))]
    assert evidence(tumor, normal)["forward_strand"] == pytest.approx(np.logaddexp.reduce(ways) - math.log(3), abs=0.1)


def test_shared_noise_wins_when_both_samples_have_a_little():
    found = evidence(sample(100, 6), sample(100, 5))
    assert max(found, key=found.get) == "shared_noise"


def test_a_bias_that_the_library_cannot_show_is_not_tested():
    tumor = sample(60, 20)
    tumor["strand"], tumor["orientation"] = FORWARD_STRAND, 0
    untested = [cause for cause, value in evidence(tumor, tumor[:0]).items() if math.isnan(value)]
    assert untested == CAUSES[:4]


@pytest.mark.parametrize("cause", ["paralog", "clipping"])
def test_what_a_heterozygote_can_do_to_its_own_reads_is_bounded_evidence(cause):
    rare = sample(200, 20, **KINDS[cause])
    assert evidence(rare, rare[:0])[cause] - log_mean(rare) > 40
    fragments = sample(60, 30, **KINDS[cause])
    assert evidence(fragments, fragments[:0])[cause] - log_mean(fragments) == pytest.approx(math.log(50), abs=0.1)
