import pytest

from tests.reads.files import GENOME
from tests.synthetic import sequence, write_bam, write_reference


@pytest.fixture(scope="session")
def fasta(tmp_path_factory):
    return write_reference(tmp_path_factory.mktemp("reference") / "ref.fa", GENOME)


@pytest.fixture
def bam(tmp_path):
    return write_bam(tmp_path / "reads.bam", GENOME, sequence(GENOME, [(300, 303, "")], depth=400))
