import itertools
import random

import pysam.bcftools
import pytest
from hypothesis import given
from hypothesis import strategies as st

from thetascope.model.candidates.allele import LONGEST_SPELLED_OUT, Allele, normalize, spell
from thetascope.model.candidates.changes import stated_allele
from thetascope.model.candidates.records import Record


def fetcher(bases):
    return lambda contig, start, end: bases[max(start, 0) : end]


def haplotype(bases, allele):
    middle = bases[allele.start : allele.end] * 2 if allele.duplicated else allele.inserted
    return bases[: allele.start] + middle + bases[allele.end :]


def words(longest):
    return ["".join(word) for length in range(longest + 1) for word in itertools.product("AC", repeat=length)]


def read_back(allele, fetch):
    pos, end, ref, alt = spell(allele, fetch)
    return normalize(stated_allele(Record(1, "c", pos, ".", ref, (alt,), info=f"END={end}"), 0, "c"), fetch)


def test_every_spelling_of_a_haplotype_becomes_the_shortest_and_leftmost():
    for bases in words(6):
        spellings = {}
        for start, end in itertools.combinations_with_replacement(range(len(bases) + 1), 2):
            for inserted in words(3):
                allele = Allele("c", start, end, inserted)
                spellings.setdefault(haplotype(bases, allele), []).append(allele)
        assert all(normalize(allele, fetcher(bases)).length == 0 for allele in spellings.pop(bases))
        for same in spellings.values():
            best = min(same, key=lambda allele: (allele.end - allele.start, allele.start))
            assert {normalize(allele, fetcher(bases)) for allele in same} == {best}


@st.composite
def alleles_in_repeats(draw):
    runs = draw(st.lists(st.tuples(st.text("ACGTN", min_size=1, max_size=3), st.integers(1, 700)), min_size=1))
    bases = "".join(unit * copies for unit, copies in runs) + "G"
    start = draw(st.integers(0, len(bases) - 1))
    end = draw(st.integers(start, len(bases) - 1))
    if end > start and draw(st.booleans()):
        return bases, Allele("c", start, end, "", duplicated=True)
    return bases, Allele("c", start, end, draw(st.text("ACGT", max_size=4)))


@given(alleles_in_repeats())
def test_normalizing_keeps_the_haplotype_and_is_final(case):
    bases, allele = case
    normal = normalize(allele, fetcher(bases))
    assert haplotype(bases, normal) == haplotype(bases, allele)
    assert normalize(normal, fetcher(bases)) == normal
    if normal.length and "N" not in bases:
        assert read_back(normal, fetcher(bases)) == normal


def test_an_indel_does_not_shift_through_unknown_bases():
    bases = "G" + "N" * 200 + "ACT"
    assert normalize(Allele("c", 199, 201, ""), fetcher(bases)) == Allele("c", 199, 201, "")


@pytest.mark.parametrize("start", [0, 1, 500])
def test_a_long_duplication_is_one_allele_however_it_is_written(start):
    bases = "".join(random.Random(1).choices("ACGT", k=3000))
    end, fetch = start + LONGEST_SPELLED_OUT + 200, fetcher(bases)
    duplication = normalize(Allele("c", start, end, "", duplicated=True), fetch)
    assert duplication.type == "DUP"
    assert normalize(Allele("c", end, end, bases[start:end]), fetch) == duplication
    assert read_back(duplication, fetch) == duplication


def test_spellings_equal_those_of_bcftools_norm(tmp_path):
    rng = random.Random(2)
    bases = "".join(rng.choice(["A", "C", "G", "T", "CA", "GAT"]) * rng.choice([1, 1, 2, 5, 40]) for _ in range(150))
    (tmp_path / "ref.fa").write_text(f">c\n{bases}\n")
    lines, expected = [], {}
    for start in sorted(rng.choices(range(len(bases)), k=2000)):
        ref = bases[start : start + rng.randint(1, 12)]
        alt = rng.choice([ref[: rng.randint(1, 6)], ref + ref[-rng.randint(1, 3) :], ref[:1] + "TG" + ref[3:]])
        if ref != alt:
            pos, _, *alleles = spell(
                normalize(Allele("c", start, start + len(ref), alt), fetcher(bases)), fetcher(bases)
            )
            expected[str(len(lines))] = (str(pos), *alleles)
            lines.append(f"c\t{start + 1}\t{len(lines)}\t{ref}\t{alt}\t.\t.\t.\n")
    header = "##fileformat=VCFv4.2\n##contig=<ID=c>\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n"
    (tmp_path / "raw.vcf").write_text(header + "".join(lines))
    output = pysam.bcftools.norm("-f", str(tmp_path / "ref.fa"), str(tmp_path / "raw.vcf"))
    rows = [line.split("\t") for line in output.splitlines() if not line.startswith("#")]
    assert {row[2]: (row[1], row[3], row[4]) for row in rows} == expected
