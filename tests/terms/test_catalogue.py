"""The catalogue names code and tests that exist. `make test-terms` makes each edit, which takes too long for here."""

import pytest

from tests.terms.catalogue import CHECKOUT, read_terms


@pytest.mark.parametrize("term", read_terms(), ids=lambda term: term.name)
def test_a_term_names_one_piece_of_code_and_a_test(term):
    assert (CHECKOUT / term.file).read_text().count(term.code) == 1
    assert term.without != term.code
    path, _, function = term.test.partition("::")
    assert f"def {function.partition('[')[0]}(" in (CHECKOUT / path).read_text()
