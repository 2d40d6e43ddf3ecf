"""Odd but valid input passes through every stage. `make` also runs these with the kernels' bounds checks on."""

import numpy as np
import pysam
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import thetascope as ts
from tests.reads.files import GENOME, odd_lines, write_lines
from tests.shared_data import SHARED, needs_shared
from tests.synthetic import call, mixture, other_base, random_bases, sequence, write_bam, write_reference
from thetascope.model.errors import InputError
from thetascope.model.pipeline.recompute import recompute_locus
from thetascope.model.scenario.built_in import TUMOR_AND_NORMAL

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

HEADER = "##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n"
END = len(GENOME)


def write_records(folder, records, contig="chr1"):
    lines = (f"{contig}\t{pos}\t.\t{ref}\t{alt}\t.\t.\t{info}\n" for pos, ref, alt, info in records)
    (folder / "listed.vcf").write_text(HEADER + "".join(lines))
    return folder / "listed.vcf"


def record_of(genome, start, end, inserted):
    if start == 0:
        return 1, genome[: end + 1], inserted + genome[end], "."
    return start, genome[start - 1 : end], genome[start - 1] + inserted, "."


def assert_sound(run):
    calls = run.calls[run.calls["unscored"] == ""]
    assert np.allclose(
        calls[[f"prob_{event}" for event in TUMOR_AND_NORMAL.labels]].sum(axis=1, skipna=False), 1, atol=1e-4
    )


edits = st.builds(
    lambda start, size, inserted: (start, min(start + size, END - (start == 0)), inserted),
    st.sampled_from([0, 1, 5, 290, 310, END - 20, END - 1, END]),
    st.sampled_from([0, 1, 2, 40, END]),
    st.sampled_from(["", "A", "CT", "A" * 45, GENOME[290:400], GENOME]),
)


@settings(max_examples=40)
@given(st.lists(odd_lines(), max_size=15), st.lists(edits, max_size=6), st.sampled_from(["wgs", "amplicon"]))
def test_any_reads_and_alleles(tmp_path_factory, lines, listed, preset):
    folder = tmp_path_factory.mktemp("any")
    copies = [(name if name == "*" else f"{name}{copy}", *rest) for name, *rest in lines for copy in range(4)]
    run = ts.call(
        reference=write_reference(folder / "ref.fa", GENOME),
        tumor=write_lines(folder / "tumor.bam", copies),
        normal=write_lines(folder / "normal.bam", lines[::2]),
        candidates=write_records(folder, [record_of(GENOME, *edit) for edit in listed]),
        discover=True,
        preset=preset,
        out=folder / "run",
    )
    assert_sound(run)


@needs_shared
@pytest.mark.parametrize("path", sorted(SHARED.glob("formats/hts-specs/sam/passed/*.sam")), ids=lambda path: path.stem)
def test_the_specification_s_valid_files(tmp_path, path):
    bam = str(tmp_path / "reads.bam")
    pysam.sort("-o", bam, str(path))
    with pysam.AlignmentFile(bam, check_sq=False) as file:
        pysam.index("-c" if max(file.lengths, default=0) > 2**29 else "-b", bam)
        lengths = {name: size for name, size in zip(file.references, file.lengths, strict=True) if size < 10**7}
        places = sorted({(read.reference_name, read.reference_start) for read in file if not read.is_unmapped})[:5]
    genomes = {name: (GENOME * (size // END + 1))[:size] for name, size in (lengths or {"none": 9}).items()}
    (tmp_path / "ref.fa").write_text("".join(f">{name}\n{bases}\n" for name, bases in genomes.items()))
    records = [
        (name, *record_of(genomes[name], start + 2, start + 3, inserted))
        for name, start in places
        for inserted in ("", "A", "C", "TTG")
        if start + 3 < len(genomes.get(name, ""))
    ]
    (tmp_path / "listed.vcf").write_text(HEADER + "".join("{}\t{}\t.\t{}\t{}\t.\t.\t{}\n".format(*r) for r in records))
    files = {"reference": tmp_path / "ref.fa", "tumor": bam, "candidates": tmp_path / "listed.vcf"}
    if lengths:
        assert_sound(ts.call(**files, discover=True, threads=1, out=tmp_path / "run"))
    else:
        with pytest.raises(InputError, match="contigs"):
            ts.call(**files, out=tmp_path / "run")


@pytest.mark.parametrize("contig", ["HLA-A*01:01", "chr1:5-9"])
def test_odd_names_masking_and_ambiguity_change_nothing(tmp_path, contig):
    tumor, normal = mixture(GENOME, [(300, 301, other_base(GENOME[300]))], 0.4), sequence(GENOME, seed=5)
    clean = call(tmp_path / "clean", GENOME, tumor, normal).calls.set_index("pos")
    odd = ts.call(
        reference=write_reference(tmp_path / "ref.fa", "NNRY" + GENOME[4:].lower(), contig),
        tumor=write_bam(tmp_path / "tumor.bam", GENOME, tumor, contig),
        normal=write_bam(tmp_path / "normal.bam", GENOME, normal, contig),
        regions=f"{contig}:1-500",
        out=tmp_path / "run",
    ).calls.set_index("pos")
    assert odd.loc[301, "contig"] == contig
    assert odd.loc[301, "tumor_alt"] == clean.loc[301, "tumor_alt"] > 10


@pytest.mark.parametrize("start", [0, END - 3])
@pytest.mark.parametrize("kind", ["SNV", "MNV", "deletion", "insertion"])
def test_variants_at_the_ends_of_a_contig(tmp_path, start, kind):
    changed = "".join(map(other_base, GENOME[start : start + 3]))
    size, inserted = {"SNV": (1, changed[0]), "MNV": (3, changed), "deletion": (3, ""), "insertion": (0, changed)}[kind]
    edit = (start, start + size, inserted)
    run = ts.call(
        reference=write_reference(tmp_path / "ref.fa", GENOME),
        tumor=write_bam(tmp_path / "t.bam", GENOME, sequence(GENOME, [edit], 900, paired=False, error_rate=0)),
        candidates=write_records(tmp_path, [record_of(GENOME, *edit)]),
        out=tmp_path / "run",
    )
    assert_sound(run)
    (row,) = run.calls.itertuples()
    # No read reaches past the end of a contig, so none can show that its last bases are gone.
    assert row.unscored == ("NotCovered" if kind == "deletion" else "")
    assert row.tumor_alt > 0 or kind in ("deletion", "insertion")


@pytest.mark.parametrize(
    ("records", "unscored"),
    [([], []), ([(5, GENOME[4], "<CNV>", "END=90")], [True]), ([record_of(GENOME, 5, 7, "")], [True])],
    ids=["no candidates", "only unscored", "no coverage"],
)
@pytest.mark.parametrize("purity", [0.5, "auto"])
def test_runs_with_nothing_to_weigh(tmp_path, records, unscored, purity):
    run = call(tmp_path, GENOME, [], [], purity=purity)
    assert run.calls.empty
    assert any("no usable reads" in notice for notice in run.manifest.notices)
    paths = {"reference": tmp_path / "ref.fa", **run.manifest.settings.alignments, "out": tmp_path / "listed"}
    run = ts.call(**paths, candidates=write_records(tmp_path, records), purity=purity)
    assert (run.calls["unscored"] != "").tolist() == unscored
    assert not (run.calls["prob_somatic_tumor"] > 0.01).any()


def test_alleles_of_five_megabases(tmp_path):
    left, right = random_bases(1500, 1), random_bases(1500, 2)
    genome = left + random_bases(50_000, 3) * 100 + right
    reads = mixture(left + genome[1500:3000] + genome[-3000:], [(1500, 4500, "")], 0.5)
    for read in reads:
        read.start += (len(genome) - 6000) * (read.start >= 3000)
        read.mate_start += (len(genome) - 6000) * (read.mate_start >= 3000)
    records = [(1500, genome[1499], kind, "END=5001500") for kind in ("<DEL>", "<DUP>")]
    run = ts.call(
        reference=write_reference(tmp_path / "ref.fa", genome),
        tumor=write_bam(tmp_path / "tumor.bam", genome, reads),
        candidates=write_records(tmp_path, records),
        out=tmp_path / "run",
    )
    supporting = dict(zip(run.calls["type"], run.calls["tumor_alt"], strict=True))
    assert supporting["DEL"] > 15
    assert supporting["DUP"] == 0
    assert recompute_locus(run, 0).allele.length == 5_000_000


def test_thousands_of_contigs(tmp_path):
    lengths = {f"scaffold{number}": 100 for number in range(3000)}
    (tmp_path / "ref.fa").write_text("".join(f">{name}\n{GENOME[:100]}\n" for name in lengths))
    bases, covered = GENOME[:50] + other_base(GENOME[50]) + GENOME[51:100], list(lengths)[::100]
    lines = [(f"r{n}", 0, name, 1, 60, "100M", "*", 0, 0, bases, "I" * 100) for name in covered for n in range(9)]
    tumor = write_lines(tmp_path / "tumor.bam", lines, lengths)
    calls = ts.call(reference=tmp_path / "ref.fa", tumor=tumor, threads=1, out=tmp_path / "run").calls
    assert calls["contig"].tolist() == covered
