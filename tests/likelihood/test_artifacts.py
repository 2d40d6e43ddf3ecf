import math

import numpy as np
import pytest
from scipy.integrate import quad

from tests.likelihood.made_up import sample
from thetascope.model.evidence.fragments import F1R2, F2R1, FORWARD_STRAND, REVERSE_STRAND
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


def evidence(*samples):
    return dict(zip(CAUSES, weigh_artifacts(samples, ALL, 0.03).tolist(), strict=True))


def log_mean(fragments):
    """Under Beta(1/2, 1), the rate is the square of a uniform variable."""
    ratios = np.exp(fragments["log_ratio"])
    return math.log(quad(lambda root: np.prod(1 - root**2 + root**2 * ratios), 0, 1, points=[0.1, 0.5], limit=200)[0])


@pytest.mark.parametrize("cause", KINDS)
def test_the_cause_that_holds_all_the_alt_reads_wins(cause):
    found = evidence(sample(60, 10, **KINDS[cause]), sample(40, 0))
    assert found.pop(cause) > max(found.values()) + 1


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


def test_a_rare_allele_cannot_have_done_that_to_its_own_reads():
    rare = sample(200, 10, clipped=True)
    assert evidence(rare)["clipping"] == pytest.approx(log_mean(rare[:10]), abs=0.1)


def test_noise_does_not_explain_a_heterozygote():
    fragments = sample(200, 100)
    assert evidence(fragments, fragments)["shared_noise"] < log_mean(fragments) * 2 - 10


def test_damage_is_seen_though_some_pairs_have_no_known_orientation():
    tumor = sample(100, 12, orientation=F1R2)
    tumor["orientation"][:2] = 0
    assert evidence(tumor)["f1r2_orientation"] > log_mean(tumor) + 3


def test_a_bias_may_strike_one_sample_and_spare_the_others():
    struck = sample(60, 12, strand=FORWARD_STRAND)
    alone = evidence(struck)["forward_strand"]
    assert evidence(sample(200, 0), struck, sample(200, 0))["forward_strand"] > alone - 2


def test_a_bias_may_strike_all_samples():
    struck = sample(60, 12, strand=FORWARD_STRAND)
    assert evidence(struck, struck, struck)["forward_strand"] > 3 * evidence(struck)["forward_strand"] - 2


def test_a_paralog_may_have_another_rate_in_each_sample():
    gained, usual = sample(400, 30, mapq=25), sample(400, 4)
    usual["mapq"][:60] = 25
    assert evidence(gained, usual)["paralog"] > evidence(gained)["paralog"] + evidence(usual)["paralog"] - 2


def test_a_sample_without_fragments_changes_nothing():
    tumor, normal = sample(60, 10, strand=FORWARD_STRAND), sample(40, 1)
    assert evidence(tumor[:0], normal, tumor) == pytest.approx(evidence(tumor, normal), nan_ok=True)
