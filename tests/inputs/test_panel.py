import numpy as np
import pysam.bcftools
import pytest

from tests.inputs.genome import vcf_text
from thetascope.model.candidates import known_alleles
from thetascope.model.candidates.allele import Allele
from thetascope.model.candidates.panel import PanelOfNormals
from thetascope.model.errors import InputError

HEADER = [
    "##contig=<ID=1>",
    *(f'##INFO=<ID={key},Number=.,Type=Float,Description="">' for key in ("FRACTION", "BETA", "RATE")),
]
VCF = vcf_text(
    "1 2 . A C,G,* . . BETA=1,7;FRACTION=0.25",
    "1 3 . T A . . BETA=1,15;FRACTION=0.75",
    "1 4 . T G . . FRACTION=1;RATE=0.03125",
    "1 13 . CC C . . .",
    "1 15 . T A . . FRACTION=0",
    header=HEADER,
)
UNLISTED = (np.nan, np.nan)
LISTINGS = {
    Allele("chr1", 1, 2, "C"): (0.25, 0.125),
    Allele("chr1", 1, 2, "G"): (0.25, 0.125),
    Allele("chr1", 1, 2, "T"): UNLISTED,
    Allele("chr1", 2, 3, "A"): (0.75, 0.0625),
    Allele("chr1", 3, 4, "G"): (1, 0.03125),
    Allele("chr1", 9, 10, ""): (0.5, np.nan),
    Allele("chr1", 14, 15, "A"): UNLISTED,
    Allele("chr2", 1, 2, "C"): UNLISTED,
    # MNVs: both changes are listed, around a base that stays; and only one is.
    Allele("chr1", 1, 4, "CTG"): (0.25, 0.03125),
    Allele("chr1", 1, 3, "CC"): UNLISTED,
}


@pytest.mark.parametrize(("kind", "index"), [("v", None), ("z", "--tbi"), ("b", "--csi")])
def test_each_form_gives_its_share_and_rate(tmp_path, write, reference, monkeypatch, kind, index):
    path = tmp_path / "panel"
    pysam.bcftools.view(f"-O{kind}", "-o", str(path), write(VCF), catch_stdout=False)
    if index:
        pysam.bcftools.index(index, str(path))
        monkeypatch.setattr(known_alleles, "MOST_RECORDS_WITHOUT_INDEX", 0)
    panel = PanelOfNormals(path, reference)
    np.testing.assert_equal(panel.lookup(list(LISTINGS)).tolist(), list(LISTINGS.values()))
    np.testing.assert_equal([panel.lookup([each]).item() for each in LISTINGS], list(LISTINGS.values()))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        (vcf_text(), "is empty: it lists no alleles"),
        (vcf_text("1 2 . A ."), "positions without alleles"),
        (vcf_text("1 2 . G C"), "another genome build"),
        (vcf_text("1 2 . A C", header=["##contig=<ID=1,length=249250621>"]), "another genome build"),
        (vcf_text("scaffold 2 . A C"), "no record on a contig"),
        (vcf_text("1 2 . A C . . RATE=5"), "1:2: RATE is '5'"),
        (vcf_text("1 2 . A C . . BETA=3"), "1:2: BETA is '3'"),
    ],
    ids=["no bytes", "no records", "no ALT", "bases", "lengths", "contigs", "percent", "beta"],
)
def test_an_unfit_file_is_refused(tmp_path, reference, content, cause):
    (tmp_path / "panel").write_text(content)
    with pytest.raises(InputError, match=cause):
        PanelOfNormals(tmp_path / "panel", reference)
