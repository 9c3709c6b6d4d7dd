PYTHON ?= python3
BIN := .venv/bin
PORT ?= 8000
# Where Python may not write its caches, each command would otherwise compile the source again.
COMPILE := $(BIN)/python -m compileall -q nasc portal indexer enrich core mappings

.PHONY: demo test lint bench install clean

demo: install
	$(BIN)/nasc demo --port $(PORT)

install: .venv/installed

test: .venv/installed-test
	$(BIN)/python -m tests.support.elasticsearch $(BIN)/pytest -n auto --maxprocesses 4 --dist loadfile $(TESTS)

lint: .venv/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/installed-test
	$(BIN)/python -m benchmarks $(BENCH)

clean:
	rm -rf .venv nasc-demo dist

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "nasc needs Python 3.11 or later: make PYTHON=...")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@$(COMPILE)
	@touch $@

.venv/installed-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[$*]'
	@$(COMPILE)
	@touch $@ .venv/installed
