"""One spelling for each junction."""

from hypothesis import assume, given
from hypothesis import strategies as st

from thetascope.model.candidates.allele import UNKNOWN_STRETCH, Allele, normalize, reverse_complement, spell
from thetascope.model.candidates.changes import stated_allele
from thetascope.model.candidates.junction import LEFTWARD, RIGHTWARD, Breakend, Junction, canonical, spell_breakend
from thetascope.model.candidates.records import Record

# Two letters that are each other's complement make homology and palindromes common.
BASES = st.text("AT", min_size=2, max_size=14) | st.text("ACGT", min_size=2, max_size=14)


def fetcher(genome):
    return lambda contig, start, end: genome[contig][max(start, 0) : end]


def kept(genome, breakend):
    """The bases that run into the cut."""
    bases = genome[breakend.contig]
    if breakend.direction == RIGHTWARD:
        return bases[: breakend.position]
    return reverse_complement(bases[breakend.position :])


def molecule(genome, change):
    """Both strands, so that it does not matter from which end it is read."""
    if isinstance(change, Allele):
        bases = genome[change.contig]
        middle = reverse_complement(bases[change.start : change.end]) if change.inverted else change.inserted
        strand = bases[: change.start] + middle + bases[change.end :]
    else:
        beyond = reverse_complement(kept(genome, change.second)) if change.second else ""
        strand = kept(genome, change.first) + change.inserted + beyond
    return {strand, reverse_complement(strand)}


@st.composite
def junctions(draw, mated=st.booleans()):  # noqa: B008 (a strategy has no state)
    genome = {"a": draw(BASES), "b:1": draw(BASES)}

    def breakend():
        contig = draw(st.sampled_from(list(genome)))
        pos = draw(st.integers(1, len(genome[contig])))
        return Breakend.at(contig, pos, draw(st.sampled_from([LEFTWARD, RIGHTWARD])))

    return genome, Junction(breakend(), breakend() if draw(mated) else None, draw(st.text("ATC", max_size=4)))


@given(junctions())
def test_the_canonical_form_keeps_the_molecule_and_is_final(case):
    genome, junction = case
    change = canonical(junction, fetcher(genome))
    assert molecule(genome, change) == molecule(genome, junction)
    if isinstance(change, Junction):
        assert canonical(change, fetcher(genome)) == change


@given(junctions(mated=st.just(True)), st.integers(0, 5))
def test_every_spelling_from_either_end_has_one_canonical_form(case, given_up):
    genome, junction = case
    fetch = fetcher(genome)
    assume(given_up < len(kept(genome, junction.first)))
    as_inserted = junction.first.letters(fetch, -given_up, 0) + junction.inserted
    respelled = Junction(junction.first.advanced(-given_up), junction.second, as_inserted)
    forms = {canonical(each, fetch) for each in (junction, junction.flipped(), respelled, respelled.flipped())}
    is_unchanged = all(isinstance(form, Allele) and not form.length for form in forms)
    assert len(forms) == 1 or is_unchanged


@given(junctions())
def test_a_spelled_breakend_reads_back_as_it_was(case):
    genome, junction = case
    pos, _, ref, alt = spell_breakend(junction, fetcher(genome))
    contig = junction.first.contig
    assert ref == genome[contig][pos - 1]
    assert stated_allele(Record(1, contig, pos, ".", ref, (alt,)), 0, contig) == junction


@given(BASES, BASES, BASES)
def test_an_inversion_keeps_its_molecule_and_reads_back(before, turned, after):
    genome = {"a": before + turned + after}
    stated = Allele("a", len(before), len(before + turned), "", inverted=True)
    inversion = normalize(stated, fetcher(genome))
    assert molecule(genome, inversion) == molecule(genome, stated)
    if inversion.length:
        pos, end, ref, alt = spell(inversion, fetcher(genome))
        assert stated_allele(Record(1, "a", pos, ".", ref, (alt,), info=f"END={end}"), 0, "a") == inversion


def test_a_symbol_at_a_contigs_start_stands_on_its_first_base():
    fetch = fetcher({"a": "GATTACA"})
    assert spell(Allele("a", 0, 5, "", inverted=True), fetch) == (1, 5, "G", "<INV>")
    assert spell(Allele("a", 0, 0, UNKNOWN_STRETCH), fetch) == (1, 1, "G", "<INS>")


def test_guessed_deletions_and_duplications_are_symbolic():
    fetch = fetcher({"a": "GATTACA"})
    assert spell(Allele("a", 1, 4, ""), fetch, guessed=True) == (1, 4, "G", "<DEL>")
    assert spell(Allele("a", 1, 1, "ATT"), fetch, guessed=True) == (1, 4, "G", "<DUP>")
    assert spell(Allele("a", 1, 1, "CCC"), fetch, guessed=True) == (1, 1, "G", "GCCC")


def test_a_vast_deletion_with_a_few_new_bases_is_not_spelled_out():
    assert spell(Allele("a", 1, 20_000, "CC"), fetcher({"a": "GA" * 20_000})) == (1, 20_000, "G", "<DEL>")
