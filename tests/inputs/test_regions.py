import gzip

import pytest

from thetascope.model.errors import InputError
from thetascope.model.inputs.regions import read_regions
from thetascope.model.inputs.sheets import whole_number

BED = "chr2\t0\t5\tb\nchr1\t1000\t2500\ta\n"
SAVED_FORMS = {
    "plain": BED,
    "gzip": gzip.compress(BED.encode()),
    "utf-16": BED.encode("utf-16"),
    "blanks": "track name=x\nbrowser position chr1:1-5\n# note\n2  0 5\n1 1000   2500\n",
    "mixed blanks and tabs": "chr2 0 5\nchr1\t1000\t2500\n",
    "spreadsheet": 'Panel für 2024;;\r\n;;\r\nChr;Von;Bis\r\n"2";0;5\r\n1;1.000;2.500\r\n'.encode("cp1252"),
    "thousands": 'chr2,0,5\nchr1,"1,000","2,500"\n',
    "margin": ",chr2,0,5\n,chr1,1000,2500\n",
    "other order": "name\tend\tstart\tchrom\n#1\t5\t0\tchr2\n#2\t2500\t1000\tchr1\n",
    "overlapping": BED + "chr1\t1200\t1300\nchr1\t2000\t2500\nchrUn\t1\t2\n",
    "interval list": "@HD\tVN:1.6\n@SQ\tSN:chr1\tLN:4047\nchr2\t1\t5\t+\t.\nchr1\t1001\t2500\t+\t.\n",
}


@pytest.mark.parametrize("form", SAVED_FORMS)
def test_every_saved_form_of_a_bed_file_reads_alike(reference, write, form):
    assert read_regions(write(SAVED_FORMS[form]), reference) == [("chr1", 1000, 2500), ("chr2", 0, 5)]


@pytest.mark.parametrize(
    ("text", "regions"),
    [
        ("chr1:1,001-2,500", [("chr1", 1000, 2500)]),
        ("2:3-100,1:7", [("chr1", 6, 7), ("chr2", 2, 18)]),
        ("chr2:5- MT", [("chr2", 4, 18), ("chrM", 0, 10)]),
        ("HLA-A*01:01", [("HLA-A*01:01", 0, 8)]),
        ("HLA-A*01:01:2-3", [("HLA-A*01:01", 1, 3)]),
    ],
)
def test_typed_loci(reference, text, regions):
    assert read_regions(text, reference) == regions


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("chr1\tabc\t20\n", "line 1: the start 'abc'"),
        ("chr1\t1\t5\nchr1\t1.2E+03\t2000\n", "line 2: the start '1.2E"),
        ("chr1\t30\t20\n", "end lies before the start"),
        ("chr2\t30\t40\n", "only 18 bases"),
        ("chr1\t1\t5\n\t7\t9\t11\n", "line 2: the chromosome is missing"),
        ("chr9\t1\t5\n", "holds no region"),
        ("", "holds no region"),
    ],
)
def test_a_bad_bed_file_is_refused(reference, write, content, cause):
    with pytest.raises(InputError, match=cause):
        read_regions(write(content), reference)


def test_a_missing_file_is_not_taken_for_a_contig(reference):
    with pytest.raises(InputError, match="neither a file nor on a contig"):
        read_regions("panel.bed", reference)


@pytest.mark.parametrize(
    "cell",
    ["1200000", "1,200,000", "1.200.000,00", "1\xa0200\xa0000", "1'200'000", "12,00,000", "1200000.0", "1.2e+06"],
)
def test_spellings_of_a_coordinate(cell):
    assert whole_number(cell) == 1_200_000


@pytest.mark.parametrize("cell", ["1.20E+06", "1.23457e+06", "12.5", "1,20", "-5", "1,200.000,000", "", "²"])
def test_a_rounded_or_broken_number_is_no_coordinate(cell):
    assert whole_number(cell) is None
