"""The haplotype builder against plain string edits."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.evidence.loci import AT, GENOME, SNV, context, edited, fetch_from
from thetascope.model.candidates.allele import Allele
from thetascope.model.evidence.site import build_site
from thetascope.model.evidence.splicing import splice
from thetascope.model.reads.batch import decode

SOURCE = GENOME[:60]
changes = st.tuples(st.integers(1, 8), st.integers(0, 8), st.text("ACGT", max_size=8), st.booleans())


@given(st.lists(changes, max_size=3), st.integers(0, 90), st.integers(0, 90))
def test_any_stretch_equals_that_of_the_whole_haplotype(changes, start, end):
    alleles = []
    edits = []
    position = 0
    for gap, length, inserted, duplicated in changes:
        first = position + gap
        position = first + length
        alleles.append(Allele("c", first, position, "" if duplicated else inserted, duplicated))
        edits.append((first, position, 2 * SOURCE[first:position] if duplicated else inserted))
    spliced = splice(lambda low, high: SOURCE[low:high], reversed(alleles), start, end)
    assert spliced == edited(edits, SOURCE)[start:end]


@pytest.mark.parametrize(
    "edit",
    [(AT + 9, AT + 12, ""), (AT + 9, AT + 1200, ""), (AT + 9, AT + 9, GENOME[AT + 9 : AT + 1200])],
    ids=["short deletion", "long deletion", "long duplication"],
)
def test_a_site_holds_each_background_without_and_with_the_allele(edit):
    target = context(edit)
    site = build_site(target, [context(SNV)], 100, fetch_from(GENOME))
    for sequence, haplotype, edits in zip(
        site.sequences, site.haplotypes, ([], [edit], [SNV], [SNV, edit]), strict=True
    ):
        whole = edited(edits)
        start = target.allele.start
        junction = haplotype["counting_point"]
        assert decode(sequence[junction - 90 : junction + 90]) == whole[start - 90 : start + 90]
        assert decode(sequence).rstrip("N")[-190:-100] in whole
