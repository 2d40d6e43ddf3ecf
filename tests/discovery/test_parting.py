"""Whatever the haplotype, its events spell it."""

from itertools import pairwise

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.discovery.proposing import AT, GENOME, fetch_from
from tests.synthetic import CONTIG, other_base
from thetascope.model.candidates.allele import Allele
from thetascope.model.discovery.parting import EVENT_DISTANCE, applied, read_haplotype

FETCH = fetch_from(GENOME)
SPAN = Allele(CONTIG, AT - 40, AT + 200, "")


def haplotype_of(changes):
    return SPAN._replace(inserted=applied(sorted(changes), SPAN, FETCH))


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.lists(st.tuples(st.integers(0, 25), st.integers(0, 8), st.text("ACGT", max_size=8)), max_size=4))
def test_the_events_spell_the_haplotype(steps):
    changes = []
    end = AT
    for distance, replaced, inserted in steps:
        changes.append(Allele(CONTIG, end + distance + 1, end + distance + 1 + replaced, inserted))
        end = changes[-1].end
    haplotype = haplotype_of(changes)
    assert haplotype_of(read_haplotype(haplotype, [], FETCH).events) == haplotype


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.dictionaries(st.integers(AT, AT + 60), st.booleans(), min_size=1, max_size=5))
def test_snvs_join_unless_they_are_far_apart_or_one_is_known(is_known):
    snvs = {at: Allele(CONTIG, at, at + 1, other_base(GENOME[at])) for at in sorted(is_known)}
    known = [snv for at, snv in snvs.items() if is_known[at]]
    reading = read_haplotype(haplotype_of(snvs.values()), known, FETCH)
    joins = [b - a <= EVENT_DISTANCE and not (is_known[a] or is_known[b]) for a, b in pairwise(snvs)]
    assert len(reading.events) == len(snvs) - len(known) - sum(joins)
    assert list(reading.known) == known
