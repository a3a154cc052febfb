PYTHON ?= python3
BIN := .venv/bin
# The libraries are compiled as they are first imported, which should happen only once.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: test lint reproduce check-results check-hotel-docs check-wheel check-floors bench bench-quick clean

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

check-hotel-docs: .venv/test
	$(BIN)/pytest -q -m slow tests/test_docs.py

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

# The pip that comes with Python 3.11 takes nearly twice as long to install the libraries, so it
# is unpacked only where the system has none that can fetch the latest.
$(BIN)/python:
	$(PYTHON) -m venv --without-pip .venv
	$(PYTHON) -m pip --python $@ install --quiet --no-compile pip uv || $(PYTHON) -m venv --upgrade-deps .venv

.venv/run: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

# Compiling every module of the libraries takes half a minute. The tests compile those they use.
# uv installs them in a quarter of pip's time, but does not read pip's settings, such as a mirror.
.venv/test: pyproject.toml | $(BIN)/python
	$(BIN)/uv pip install --quiet --python $(BIN)/python --editable ".[test]" \
	|| $(BIN)/python -m pip install --quiet --no-compile --editable ".[test]"
	touch $@ .venv/run

.venv/dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@ .venv/test .venv/run

.venv/bench: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[bench]"
	touch $@ .venv/run
