import pytest

from tests.handmade import write_vcf
from thetascope.model.evaluation.evaluate import EvaluationRequest, evaluate

TRUTH = [(100, "N", "N[chr2:500["), (300, "N", "<INV>", ".", ".", "END=900"), (1000, "N", "<INS:ME>")]


@pytest.mark.parametrize(
    ("call", "is_true"),
    [
        ((110, "N", "N[2:490["), True),
        ((110, "N", "N]2:490]"), False),
        ((110, "N", "N[2:600["), False),
        ((310, "N", "<INV>", ".", ".", "END=880"), True),
        ((310, "N", "<INV>", ".", ".", "END=800"), False),
        ((1010, "N", "<INS>"), True),
        ((1010, "A", "A" + "CT" * 40), True),
        ((1010, "A", "ACT"), False),
    ],
)
def test_a_rearrangement_is_found_within_the_tolerance(tmp_path, call, is_true):
    paths = write_vcf(tmp_path / "calls.vcf", [call], contig="1"), write_vcf(tmp_path / "truth.vcf", TRUTH)
    result = evaluate(EvaluationRequest(*paths))
    assert (result["true_calls"], result["false_calls"]) == (is_true, not is_true)
    assert result["recall_by_indel_length"] is None
