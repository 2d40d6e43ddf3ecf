import gzip
import shutil

import pysam.bcftools
import pytest

from tests.shared_data import SHARED, needs_shared
from thetascope.model.candidates.changes import stated_allele
from thetascope.model.candidates.collect import collect_candidates
from thetascope.model.candidates.reader import open_variants
from thetascope.model.candidates.reasons import UNSCORED_REASONS
from thetascope.model.candidates.statements import statements_of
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


def test_every_candidate_of_the_hard_cases_and_the_junctions_can_be_scored():
    paths = [*SHARED.glob("cases/*/candidates.vcf"), *SHARED.glob("junctions/*/truth.vcf")]
    assert len(paths) > 60
    for path in paths:
        with Reference(path.with_name("ref.fa")) as reference:
            counts = collect_candidates([path], reference).tally[path.name]
        assert not counts.keys() & UNSCORED_REASONS.keys(), path


@pytest.mark.parametrize("name", ["colo829_somatic_manta.vcf", "colo829_somatic_gridss.vcf.gz"])
def test_a_structural_callers_mates_come_to_state_the_same(name):
    with open_variants(SHARED / "formats" / "sv" / name) as variants:
        statements = {each.record.id: each for each in statements_of(variants.records, None)}
    assert not [each.change for each in statements.values() if isinstance(each.change, str)]
    pairs = [(each, statements.get(each.record.value("MATEID"))) for each in statements.values()]
    agreements = [one.change == other.change for one, other in pairs if other]
    assert len(agreements) > 100
    assert all(agreements)
