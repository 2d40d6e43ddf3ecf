import pytest

from tests.inputs.genome import fasta_text
from thetascope.model.candidates.collect import collect_candidates
from thetascope.model.inputs.reference import Reference


@pytest.fixture(scope="session")
def reference(tmp_path_factory):
    path = tmp_path_factory.mktemp("reference") / "ref.fa"
    path.write_text(fasta_text())
    with Reference(path) as opened:
        yield opened


@pytest.fixture(scope="session")
def write(tmp_path_factory):
    """Saves text or bytes under a name, over any earlier file of that name."""
    folder = tmp_path_factory.mktemp("lists")

    def save(content, name="list"):
        path = folder / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return str(path)

    return save


@pytest.fixture(scope="session")
def collect(write, reference):
    return lambda content: collect_candidates([write(content)], reference)
