import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.inputs.genome import summary
from thetascope.model.errors import InputError

ROWS = [("1", 2, "A", "C"), ("1", 1048, "T", "-"), ("2", 4, "-", "TT")]
EXPECTED = [("chr1", 2, "A", "C"), ("chr1", 1047, "GT", "G"), ("chr2", 4, "A", "ATT")]
LAYOUTS = {
    "MAF": "#version 2.4\nHugo_Symbol\tChromosome\tStart_Position\tEnd_Position\tReference_Allele\t"
    "Tumor_Seq_Allele1\tTumor_Seq_Allele2\n"
    "X\t1\t2\t2\tA\tC\tA\nX\t1\t1048\t1048\tT\tT\t-\nX\t2\t4\t5\t-\t-\tTT\n",
    "no header": "1 2 a c\n1 1048 t -\n2 4 - tt\n",
    "ANNOVAR": "1\t2\t2\tA\tC\n1\t1048\t1048\tT\t-\n2\t4\t4\t-\tTT\n",
    "VEP's insertions": "chr,start,end,ref,alt\n1,2,2,A,C\n1,1048,1048,T,-\n2,5,4,-,TT\n",
    "counted from 0": "chr,start,end,ref,alt\n1,1,2,A,C\n1,1047,1048,T,-\n2,4,4,-,TT\n",
    "padded as in VCF": "chr,pos,ref,alt\n1,2,A,C\n1,1047,GT,G\n2,4,A,ATT\n",
    "numbers as floats": "chr,pos,ref,alt\n1.0,2.0,A,C\n1.0,1048.0,TRUE,–\n2.0,4.0,–,TT\n",
    "IDs that begin with #": "no,chr,pos,ref,alt\n#1,1,2,A,C\n# a remark\n#2,1,1048,T,-\n#3,2,4,-,TT\n",
    "sep line": 'sep=;\nchr;pos;ref;alt\n="1";2;A;C\n="1";1048;T;\'-\n="2";4;\'-;TT\n',
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(collect, layout):
    assert summary(collect(LAYOUTS[layout])) == EXPECTED


@given(
    delimiter=st.sampled_from("\t;,|"),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    ending=st.sampled_from(["\n", "\r\n"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252", "mac-roman"]),
    thousands=st.sampled_from(["", ",", ".", " ", "'"]),
    headings=st.sampled_from(["#CHROM,POS,REF,ALT", "Chr.,Position (hg38),Ref allele,Alt allele"]),
    title=st.sampled_from([[], [["Résumé, März 2024"], []], [["", "", ""]]]),
    note=st.sampled_from(["", "café", 'a "b", c; d', "two\nlines"]),
    order=st.permutations(range(5)),
)
def test_a_list_reads_alike_however_a_spreadsheet_saves_it(
    collect, delimiter, quoting, ending, encoding, thousands, headings, title, note, order
):
    rows = [[contig, f"{pos:,}".replace(",", thousands), ref, alt, note] for contig, pos, ref, alt in ROWS]
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, quoting=quoting, lineterminator=ending)
    writer.writerows(title)
    writer.writerows([row[index] for index in order] for row in [[*headings.split(","), "Note"], *rows, [""] * 5])
    assert summary(collect(text.getvalue().encode(encoding))) == EXPECTED


def test_labels_of_a_table(collect, caplog):
    content = "Gene;Chr;Pos;Ref;Alt;ID;Score;Filter\nÄB1;1;2;A;C;rs1;0,5;pass\nUnknown;1;3;T;C;novel;n/a;\n"
    first, second = collect(content.encode("cp1252")).candidates
    assert (first.genes, first.ids, first.opinions) == (("ÄB1",), ("rs1",), (("list", "PASS", 0.5),))
    assert (second.genes, second.ids, second.opinions) == ((), (), (("list", ".", None),))
    assert "line 2 is not UTF-8" in caplog.text


@pytest.mark.parametrize(
    ("cell", "score"),
    [("1.234,5", 1234.5), ("1,234.5", 1234.5), ("1 234", 1234), ("1,234,567", 1234567), ("2,5E-3", 0.0025)],
)
def test_a_score_may_have_either_decimal_mark(collect, cell, score):
    assert collect(f"chr;pos;ref;alt;score\n1;2;A;C;{cell}\n").candidates[0].opinions[0].score == score


def test_a_spreadsheet_error_is_not_taken_for_a_comment(collect):
    found = collect("chr,pos,ref,alt\n1,2,A,C\n#N/A,3,T,-\n")
    assert [candidate.unscored for candidate in found.candidates] == ["", "UnknownContig"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("chr,pos,ref,change\n1,2,A,C\n", "no column for: alt"),
        ("1,2,a,A,C\n1,3,b,T,C\n", "head the columns"),
        ("1,2,?,C\n1,3,T,C\n", "head the columns"),
        ("chr,pos,pos,ref,alt\n1,2,3,A,C\n", "line 1: two columns could be the position"),
        ("chr,pos,ref,alt\n1,2,A,\n", "line 2: the alt is missing. Write '-'"),
        ("chr,pos,ref,alt\n1,1.05E+03,T,A\n", r"line 2: the position '1.05E\+03'"),
        ("chr,pos,ref,alt\n1,1,048,T,A\n", "line 2: the row has more cells"),
        ('chr,pos,ref,alt,note\n1,2,A,C,"odd\n1,3,T,C,\n', "a quotation mark opens a cell"),
        ("chr,pos,ref,alt\n1,1,A,C\n1,4,A,C\n", "count positions from 1"),
    ],
)
def test_an_ambiguous_table_is_refused(collect, content, cause):
    with pytest.raises(InputError, match=cause):
        collect(content)
