"""Whatever a file holds, it is read soundly or refused in one line."""

import gzip
import json

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.inputs.genome import vcf_text
from thetascope.model.candidates.allele import normalize, spell
from thetascope.model.candidates.junction import canonical, spell_breakend
from thetascope.model.candidates.reasons import UNSCORED_REASONS
from thetascope.model.candidates.records import LAST_POSITION
from thetascope.model.errors import InputError
from thetascope.model.inputs.regions import read_regions

SEEDS = [
    vcf_text(
        "chr1 2 a A C,<*> 3 PASS TLOD=1,2;CSQ=C|a|b|ONE GT:SSC 0/1:3",
        "chr1 5 . A <DEL> . . END=30;SVLEN=-25",
        "chr2 1 . T <DUP>,T[chr1:5[ . . SVLEN=4,.",
        "chr1 13 . CC C",
        "chr1 5 m A AG]chr1:30] . . MATEID=n;IMPRECISE;CIPOS=-5,5",
        "chr1 30 n G GC]chr1:6] . . MATEID=m",
        "chr1 5 . A <INV>,.TA,<INS>,<TRA> . . END=12;CT=3to3;CHR2=chr1;LEFT_SVINSSEQ=TT",
        header=["##contig=<ID=chr2,length=18>", '##INFO=<ID=CSQ,Description="Format: A|B|C|SYMBOL">'],
    ),
    'Title\nGene;Chr;Start;End;Ref;Alt\nA;1;2;2;A;C\n"B";2;4;5;-;TT\nC;1;1.048;1.048;T;-\nD;2;1;1;T;-\n',
    "1\t2\tA\tC\n1\t1\tG\t-\n2\t18\t-\tA\n",
    "track name=a\nchrom\tstart\tend\nchr1\t0\t10\n2\t5\t5\n",
]
PIECES = [
    *"\t\n\r ,;:=|\"'#<>[].-*/%01N\0é²ß\ufeff",
    "",
    "<INS>",
    "<DEL>",
    "inf",
    "1e9",
    "9" * 30,
    "2147483646",
    "chr2",
]


@st.composite
def damaged_files(draw):
    text = draw(st.sampled_from(SEEDS))
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(text)))
        text = text[:start] + draw(st.sampled_from(PIECES)) + text[start + draw(st.integers(0, 3)) :]
    content = text.encode(draw(st.sampled_from(["utf-8", "utf-16", "cp1252"])), "replace")
    content = gzip.compress(content, mtime=0) if draw(st.booleans()) else content
    return content[: draw(st.none() | st.integers(0, len(content)))]


def refusal_or(read, content):
    try:
        return read(content)
    except InputError as error:
        assert "\n" not in str(error)
        return None


@settings(max_examples=600)
@given(damaged_files() | st.binary())
def test_candidate_lists(collect, reference, content):
    if not (found := refusal_or(collect, content)):
        return
    counts = found.tally["list"]
    assert counts["alleles"] == sum(counts[what] for what in counts.keys() - {"records", "alleles", "merged"})
    kept = sum(counts.get(what, 0) for what in ("scorable", *UNSCORED_REASONS))
    assert len(found.candidates) == kept - counts.get("merged", 0)
    for candidate in found.candidates:
        pos, end, ref, alt = candidate.spelling
        assert 0 <= pos <= end <= LAST_POSITION
        assert all(text.isascii() and text.split() == [text] for text in (candidate.contig, ref, alt))
        json.dumps(candidate.opinions, allow_nan=False)
        if allele := candidate.allele:
            assert allele.length and allele == normalize(allele, reference.fetch)
            assert candidate.spelling == spell(allele, reference.fetch, guessed=candidate.uncertainty > 0)
        elif junction := candidate.junction:
            assert junction == canonical(junction, reference.fetch)
            assert candidate.spelling == spell_breakend(junction, reference.fetch)
        else:
            assert candidate.unscored in UNSCORED_REASONS


@settings(max_examples=300)
@given(damaged_files() | st.binary(), st.text("chr12M:-,. ;e\0", max_size=14))
def test_regions(write, reference, content, typed):
    for given_regions in (write(content), typed):
        for contig, start, end in refusal_or(lambda text: read_regions(text, reference), given_regions) or ():
            assert 0 <= start < end <= reference.lengths[contig]
