"""How an allele's kind changes what the same reads prove."""

import pytest

from tests.posterior.made_up import calls_of, default_prior
from thetascope.model.candidates.allele import Allele
from thetascope.model.candidates.context import AlleleContext
from thetascope.model.posterior.classes import CLASSES, classify
from thetascope.model.posterior.decide import decide


def classified(replaced, inserted, unit="", copies=0, base="C"):
    allele = Allele("chr1", 100, 100 + replaced, inserted)
    return classify(AlleleContext(allele, allele.end, unit, copies), lambda contig, start, end: base * (end - start))


def somatic_odds(*allele, **context):
    """Of three fragments in forty."""
    calls = calls_of([(3, 40)], [(0, 40)])
    calls.variant_class[0], calls.class_share[0] = classified(*allele, **context)
    events = decide(calls, default_prior()).events
    return events["somatic_tumor"][0] / events["absent"][0]


def test_a_change_and_its_complement_are_one_class():
    assert classified(1, "T") == classified(1, "A", base="G")
    assert CLASSES[classified(1, "T")[0]].name == "C>T"


@pytest.mark.parametrize(("shortest", "longest"), [(1, 30), (31, 250)])
def test_the_gains_and_losses_of_a_class_add_up_to_its_rate(shortest, longest):
    lengths = range(shortest, longest + 1)
    assert sum(classified(length, "")[1] + classified(0, "A" * length)[1] for length in lengths) == pytest.approx(1)


def test_a_long_repeat_needs_less_proof_than_a_short_one():
    assert somatic_odds(1, "", "A", 12) > 5 * somatic_odds(1, "", "A", 6)


def test_a_very_long_repeat_does_not_prove_a_variant_by_itself():
    number, share = classified(1, "", "A", 40)
    assert share * CLASSES[number].heterozygous < 0.1


def test_a_step_of_several_units_needs_more_proof_than_one():
    assert somatic_odds(3, "", "A", 12) < somatic_odds(1, "", "A", 12) / 3


def test_a_longer_mnv_needs_more_proof():
    assert somatic_odds(4, "TTTT") < somatic_odds(2, "TT") / 3


def test_a_replacement_needs_more_proof_than_a_plain_deletion():
    assert somatic_odds(12, "TG") < somatic_odds(10, "") / 3
