PYTHON ?= python3
BIN := .venv/bin

.PHONY: test lint reproduce check-results check-wheel check-floors bench bench-quick clean

test: .venv/test
	$(BIN)/pytest -q -n auto --dist worksteal

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

reproduce: .venv/run
	$(BIN)/callrm reproduce all --out-dir results --jobs 0

check-results: .venv/run
	$(BIN)/python .ci/check_results.py

# The wheel must work outside the checkout, with its scenarios, tables and page template.
check-wheel: .venv/run
	cd "$$(mktemp -d)" && trap 'rm -r "$$PWD"' EXIT && export PYTHONPATH=site PATH="$(CURDIR)/$(BIN):$$PATH" \
	&& python -m pip install --quiet --no-deps --target site "$(CURDIR)" \
	&& python -c "import callrm; assert '/site/' in callrm.__file__" \
	&& python -m callrm init callable > flight.yaml \
	&& python -m callrm report flight.yaml --out report.html \
	&& python -m callrm reproduce table2

check-floors:
	$(PYTHON) .ci/check_floors.py

bench: .venv/bench
	$(BIN)/python -m benchmarks

bench-quick: .venv/bench
	$(BIN)/python -m benchmarks --quick

clean:
	rm -rf .venv .hypothesis .import_linter_cache .mypy_cache .pytest_cache .ruff_cache build dist

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/run: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/test: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[test]"
	touch $@ .venv/run

.venv/dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@ .venv/test .venv/run

.venv/bench: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[bench]"
	touch $@ .venv/run
