"""The manual's example runs, and its tables name every field."""

import re
from pathlib import Path

from thetascope.model.scenario.built_in import TUMOR_AND_NORMAL
from thetascope.model.store.header import FORMAT, INFO
from thetascope.model.store.schema import public_columns
from thetascope.model.vocabulary import ARTIFACT_CAUSES

DOCS = Path(__file__).resolve().parents[2] / "docs"


def test_every_field_and_column_is_explained():
    output, python = ((DOCS / name).read_text() for name in ("output.md", "python.md"))
    assert [key for key in (*INFO, *FORMAT, *ARTIFACT_CAUSES) if f"`{key}`" not in output] == []
    columns = public_columns(TUMOR_AND_NORMAL)
    assert [name for name in columns if f"`{re.sub('^normal_', 'tumor_', name)}`" not in python] == []


def test_the_python_example_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(re.search(r"```python\n(.*?)```", (DOCS / "python.md").read_text(), re.DOTALL)[1], names)
    assert 19_000 in names["deletions"].pos.tolist()
    assert len(names["fragments"]) > 0
    assert (tmp_path / "somatic.bcf").is_file()
