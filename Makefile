# The first Python on PATH that is new enough. Choose another with `make PYTHON=...`.
PYTHON ?= $(shell for name in python3 python3.11 python3.12 python3.13 python3.14 python; do \
	$$name -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$name && break; done)
# `make CONSTRAINTS=` takes the newest versions instead of the tested ones.
CONSTRAINTS ?= constraints.txt
BIN = .venv/bin
INSTALL = $(BIN)/python -m pip install --quiet --disable-pip-version-check $(addprefix --constraint ,$(CONSTRAINTS))
PYTEST = $(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile
KERNEL_TESTS = $(wildcard $(addprefix tests/,reads evidence discovery likelihood scans pipeline/test_odd_input.py))

.PHONY: demo test test-bounds test-terms test-installation lint constraints

# Options go in ARGS: make demo ARGS=--no-browser
demo: .venv/has-product
	$(BIN)/thetascope demo $(ARGS)

test: .venv/has-tests
	bash .ci/install-tools $(BIN)/python
	$(PYTEST) $(ARGS)

test-bounds: .venv/has-tests
	NUMBA_BOUNDSCHECK=1 $(PYTEST) $(KERNEL_TESTS)

# Slow, since most edits have kernels compiled anew. Choose terms by a word: make test-terms ARGS=posterior
test-terms: .venv/has-tests
	$(BIN)/python -m tests.terms.knock_out $(ARGS)

test-installation: .venv/has-tests
	$(BIN)/python .ci/check_installation.py

lint: .venv/has-tests
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-logo
	$(BIN)/mypy

# Pin what .venv holds. To move to the newest versions: rm -r .venv && make constraints CONSTRAINTS=
constraints: .venv/has-tests
	$(BIN)/python -m pip freeze --exclude thetascope --exclude-editable > constraints.txt

$(BIN)/pip:
	@test -n "$(PYTHON)" || { echo "thetascope needs Python 3.11 or newer, and none is on PATH." >&2; exit 1; }
	$(PYTHON) -m venv .venv

.venv/has-product: pyproject.toml $(CONSTRAINTS) | $(BIN)/pip
	@echo "Installing thetascope into .venv. This takes a minute or two."
	$(INSTALL) --editable .
	@touch $@

.venv/has-tests: pyproject.toml $(CONSTRAINTS) | $(BIN)/pip
	@echo "Installing thetascope and its test tools into .venv. This takes a few minutes."
	$(INSTALL) --editable '.[test]'
	@touch $@ .venv/has-product
