import gzip
import shutil

import pysam.bcftools

from tests.shared_data import SHARED, needs_shared
from thetascope.model.candidates.changes import stated_allele
from thetascope.model.candidates.collect import collect_candidates
from thetascope.model.candidates.reader import open_variants
from thetascope.model.candidates.reasons import UNSCORED_REASONS
from thetascope.model.inputs.reference import Reference

pytestmark = needs_shared


def test_every_allele_of_every_callers_file_is_read():
    paths = sorted((SHARED / "formats").rglob("*.vcf*"))
    assert len(paths) > 100
    for path in paths:
        content = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
        rows = [line.split(b"\t") for line in content.splitlines() if line and not line.startswith(b"#")]
        with open_variants(path) as variants:
            changes = [
                stated_allele(record, index, record.contig)
                for record in variants.records
                for index in range(len(record.alts))
            ]
        assert len(changes) == sum(1 + row[4].count(b",") + (row[4] == b"A/T") for row in rows), path


def test_callers_alleles_are_spelled_as_by_bcftools_norm(tmp_path):
    folder = SHARED / "formats" / "somaticseq"
    fasta = shutil.copy(folder / "tiny.fa", tmp_path)
    paths = [folder / f"{caller}.vcf.gz" for caller in ("MuTect2", "Strelka.snv", "Strelka.indel")]
    with Reference(fasta) as reference:
        found = collect_candidates(paths, reference)
    lines = [line for path in paths for line in pysam.bcftools.norm("-m-", "-f", fasta, str(path)).splitlines()]
    rows = [line.split("\t") for line in lines if not line.startswith("#")]
    spellings = [(each.spelling.pos, each.spelling.ref, each.spelling.alt) for each in found.candidates]
    assert spellings == sorted({(int(row[1]), row[3], row[4]) for row in rows})


def test_of_the_hard_cases_only_breakends_and_inversions_are_unscored():
    unscored = {}
    for path in (SHARED / "cases").glob("*/candidates.vcf"):
        with Reference(path.with_name("ref.fa")) as reference:
            counts = collect_candidates([path], reference).tally[path.name]
        if counts["scorable"] < counts["alleles"]:
            unscored[path.parent.name] = counts.keys() & UNSCORED_REASONS.keys()
    assert unscored == {"test42": {"Breakend"}, "test43": {"Symbolic"}, "test45": {"Breakend"}}
