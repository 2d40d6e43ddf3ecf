"""The terms of the model, each with an edit that takes it out and the test that then fails.

The TOML files beside this one list them, a file to a part of the model.
"""

import tomllib
from pathlib import Path
from typing import NamedTuple

FOLDER = Path(__file__).resolve().parent
CHECKOUT = FOLDER.parents[1]


class Term(NamedTuple):
    name: str
    file: str
    code: str
    """Occurs once in `file`."""
    without: str
    test: str
    """As pytest names it."""


def read_terms():
    tables = (tomllib.loads(path.read_text()) for path in sorted(FOLDER.glob("*.toml")))
    return [Term(**entry) for table in tables for entry in table["term"]]
