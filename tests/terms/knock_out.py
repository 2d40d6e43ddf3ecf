"""Take each term out of a copy of the model, and see that its test fails: python -m tests.terms.knock_out [WORD...]

With words, only the terms whose name or file holds one of them are tried.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from tests.terms.catalogue import CHECKOUT, read_terms


def messages_of_failures(term, scratch):
    """Run the term's test against a copy of the package that lacks the term."""
    package = shutil.copytree(CHECKOUT / "src" / "thetascope", scratch / "thetascope")
    source = package / term.file
    source.write_text(source.read_text().replace(term.code, term.without))
    report = scratch / "report.xml"
    command = [sys.executable, "-m", "pytest", "-x", "-p", "no:cacheprovider", f"--junitxml={report}", term.test]
    environment = os.environ | {"PYTHONPATH": str(scratch)}
    subprocess.run(command, cwd=CHECKOUT, env=environment, capture_output=True, check=False)
    outcomes = ElementTree.parse(report).iter()
    return [outcome.get("message", "") for outcome in outcomes if outcome.tag in ("failure", "error")]


def outcome_without(term):
    """Only a failed assertion counts: an edit that breaks the code would fail any test."""
    with tempfile.TemporaryDirectory() as scratch:
        messages = messages_of_failures(term, Path(scratch))
    if not messages:
        return "UNNOTICED"
    if messages[0].startswith(("assert", "AssertionError")):
        return "noticed"
    return f"BROKEN ({messages[0].splitlines()[0]})"


def main(words):
    terms = [term for term in read_terms() if not words or any(word in term.name + term.file for word in words)]
    noticed = 0
    for term in terms:
        outcome = outcome_without(term)
        noticed += outcome == "noticed"
        print(f"{outcome}: {term.name}", flush=True)
    print(f"{noticed} passed, {len(terms) - noticed} failed")
    return 0 if terms and noticed == len(terms) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
