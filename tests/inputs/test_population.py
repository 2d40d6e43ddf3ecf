import numpy as np
import pysam.bcftools
import pytest

from tests.inputs.genome import vcf_text
from thetascope.model.candidates import known_alleles
from thetascope.model.candidates.allele import Allele
from thetascope.model.candidates.population import PopulationFrequencies
from thetascope.model.errors import InputError

HEADER = [
    "##contig=<ID=1>",
    "##contig=<ID=2>",
    *(f'##INFO=<ID={key},Number=.,Type=Float,Description="">' for key in ("AF", "AC", "AN")),
]
VCF = vcf_text(
    "1 1 . GA A . . AF=0.5",
    "1 2 . ATT CTT,ATG . . AF=0.25,0.125",
    "1 13 . CC C . . AC=1;AN=16",
    "1 15 . T A . . AF=.",
    header=HEADER,
)
FREQUENCIES = {
    Allele("chr1", 9, 10, ""): 0.0625,
    Allele("chr1", 0, 1, ""): 0.5,
    Allele("chr1", 1, 2, "C"): 0.25,
    Allele("chr1", 3, 4, "G"): 0.125,
    Allele("chr1", 1, 2, "G"): np.nan,
    Allele("chr1", 14, 15, "A"): np.nan,
    Allele("chr2", 1, 2, "C"): np.nan,
    Allele("chrM", 1, 2, "C"): np.nan,
}


@pytest.mark.parametrize(("kind", "index"), [("v", None), ("b", None), ("z", "--tbi"), ("z", "--csi"), ("b", "--csi")])
def test_alleles_are_found_however_the_file_spells_them(tmp_path, write, reference, monkeypatch, kind, index):
    path = tmp_path / "population"
    pysam.bcftools.view(f"-O{kind}", "-o", str(path), write(VCF), catch_stdout=False)
    if index:
        pysam.bcftools.index(index, str(path))
        monkeypatch.setattr(known_alleles, "MOST_RECORDS_WITHOUT_INDEX", 0)
    frequencies = PopulationFrequencies(path, reference)
    np.testing.assert_array_equal(frequencies.lookup(list(FREQUENCIES)), list(FREQUENCIES.values()))
    np.testing.assert_array_equal([frequencies.lookup([each])[0] for each in FREQUENCIES], list(FREQUENCIES.values()))
    assert frequencies.lookup([]).dtype == np.float32


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (vcf_text("1 2 . A C"), "has no allele frequencies"),
        (vcf_text("1 2 . A C . . AF=25"), "1:2: 25 is no allele frequency"),
        (vcf_text("1 2 . G C . . AF=0.1"), "another genome build"),
        (VCF, "over 3 records and no index"),
    ],
    ids=["no AF", "percent", "build", "large"],
)
def test_an_unfit_file_is_refused(tmp_path, reference, monkeypatch, content, cause):
    monkeypatch.setattr(known_alleles, "MOST_RECORDS_WITHOUT_INDEX", 3)
    (tmp_path / "population").write_text(content)
    with pytest.raises(InputError, match=cause):
        PopulationFrequencies(tmp_path / "population", reference)
