import pytest

from tests.inputs.genome import vcf_text
from thetascope.model.candidates.collect import collect_candidates
from thetascope.model.errors import UsageError

VEP = '##INFO=<ID=CSQ,Number=.,Type=String,Description="From Ensembl VEP. Format: Allele|Gene|SYMBOL|IMPACT">'


@pytest.mark.parametrize(
    ("header", "info", "genes"),
    [
        ([VEP], "CSQ=C|E1|ONE|LOW,C|E1|ONE|HIGH,C|E2|T%3DO|LOW,C|||LOW", ("ONE", "T=O")),
        ([], "ANN=C|missense_variant|MODERATE|ONE|E1,C|intergenic_region|MODIFIER|ONE-TWO|E1-E2", ("ONE",)),
        ([], "EFF=STOP_GAINED(HIGH|NONSENSE|Cga/Tga|R1*|393|ONE|protein_coding)", ("ONE",)),
        ([], "BCSQ=missense|ONE|T1,@5", ("ONE",)),
        ([], r"Gene.refGene=ONE\x3bTWO", ("ONE", "TWO")),
        ([], "XCSQ=C|a|b|ONE;CSQ", ()),
    ],
)
def test_genes(collect, header, info, genes):
    assert collect(vcf_text(f"chr1 2 . A C . . {info}", header=header)).candidates[0].genes == genes


@pytest.mark.parametrize(
    ("columns", "header", "scores"),
    [
        ("9 . TLOD=3.5,80", [], [3.5, 80]),
        ("9 . TQSS_NT=1;QSS_NT=40;SomaticEVS=7", [], [7, 7]),
        ("9 . TQSS_NT=1;QSS_NT=40", [], [40, 40]),
        ("9 . SSF=0.01", [], [-0.01, -0.01]),
        ("9 . . GT:SSC 0/0:. 0/1:47", [], [47, 47]),
        (". Tier2 .", ["##MuSE_Version=1"], [4, 4]),
        ("9 . .", ["##INFO=<ID=TLOD,Number=A,Type=Float>"], [None, None]),
        ("9 . .", [], [9, 9]),
        ("NaN . .", [], [None, None]),
        ("Inf . .", [], [1e38, 1e38]),
    ],
)
def test_each_callers_score(collect, columns, header, scores):
    found = collect(vcf_text(f"chr1 2 . A C,G {columns}", header=header))
    assert [candidate.opinions[0].score for candidate in found.candidates] == scores


def test_a_chosen_score_field(write, reference):
    path = write(vcf_text("chr1 2 . A C 9 . TLOD=3;AD=20,4"))
    for name, field, score in [(path, "INFO/AD", 4), ("list", "-QUAL", -9)]:
        assert collect_candidates([path], reference, {name: field}).candidates[0].opinions[0].score == score
    with pytest.raises(UsageError, match="has no score field 'INFO/X'"):
        collect_candidates([path], reference, {path: "INFO/X"})
    with pytest.raises(UsageError, match="none of the files"):
        collect_candidates([path], reference, {"other": "QUAL"})
