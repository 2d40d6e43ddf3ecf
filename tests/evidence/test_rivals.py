"""Which neighbours become an allele's rivals."""

from tests.evidence.loci import AT, GENOME, SNV, context, copies, frequency_of
from tests.synthetic import other_base
from thetascope.model.evidence.rivals import MOST_RIVALS, Neighbours

MNV = (AT, AT + 3, "".join(map(other_base, GENOME[AT : AT + 3])))


def rivals_of(edit, others, hidden=(), support=None):
    edits = {context(each).allele: each for each in [edit, *others]}
    contexts = {allele: context(each) for allele, each in edits.items()}
    reads = {context(each).allele: count for each, count in (support or {}).items()}
    rivals = Neighbours(contexts, reads).rivals(context(edit), {context(each).allele for each in hidden})
    return [edits[rival.allele] for rival in rivals]


def test_the_mismatches_that_a_missed_indel_leaves_are_no_snv():
    deletion = (AT - 10, AT - 7, "")
    reads = copies(50) + copies(50, [deletion], start=AT - 95)
    place = next(at for at in range(AT, AT + 5) if GENOME[at] != GENOME[at + 3])
    mismatch = (place, place + 1, GENOME[place + 3])
    assert frequency_of(reads, mismatch) > 0.4
    assert frequency_of(reads, mismatch, rivals=rivals_of(mismatch, [deletion])) == 0


def test_an_mnv_is_a_rival_of_the_snvs_in_it_and_a_third_base_is_not():
    assert rivals_of(SNV, [MNV, (AT, AT + 1, other_base(GENOME[AT], 2))]) == [MNV]


def test_long_indels_compete_from_farther_away_than_short_ones():
    assert rivals_of((AT, AT + 25, ""), [(AT + 80, AT + 105, "")])
    assert not rivals_of((AT, AT + 5, ""), [(AT + 80, AT + 85, "")])


def test_a_long_deletion_is_a_rival_only_near_its_breakpoints():
    assert rivals_of(SNV, [(AT - 5, AT + 500, "")])
    assert not rivals_of(SNV, [(AT - 60, AT + 500, "")])


def test_another_spelling_that_gets_no_row_leaves_the_allele_its_reads():
    respelled = (AT + 2, AT + 100, "")
    unlike = (AT + 2, AT + 50, "")
    assert rivals_of((AT, AT + 100, ""), [respelled, unlike], hidden=[respelled, unlike]) == [unlike]
    assert rivals_of(SNV, [MNV], hidden=[MNV]) == []


def test_the_rival_with_most_reads_is_kept_among_many_nearer_ones():
    faint = [(AT + 1, AT + 1, "ACGT" * length) for length in range(1, MOST_RIVALS + 1)]
    strong = (AT + 12, AT + 14, "")
    assert strong in rivals_of(SNV, [*faint, strong], support={strong: 30})
