PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt

.PHONY: run test lint bench openapi constraints

run: .venv/.runs
	$(BIN)/privol serve $(ARGS)

# The tests start many processes, so everything is compiled once, beforehand.
test: .venv/.develops
	$(BIN)/python -m compileall -q app schemas solvers
	$(BIN)/python -c "from solvers.warming import warm_up; warm_up()"
	$(BIN)/pytest -n 2 --dist worksteal $(ARGS)

lint: .venv/.develops
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/hadolint Dockerfile

# Route design comes first, unless ARGS asks for other problems.
bench: .venv/.develops
	$(INSTALL) --editable '.[dev,bench]'
	$(if $(ARGS),,$(BIN)/python -m benchmarks.assignment && $(BIN)/python -m benchmarks.design)
	$(BIN)/python -m benchmarks $(ARGS)

openapi: .venv/.develops
	$(BIN)/python -m app.api > .venv/openapi.yaml && mv .venv/openapi.yaml openapi.yaml

# Pins what is installed now. Upgrade with pip first.
constraints: .venv/.develops
	$(INSTALL) --editable '.[dev,bench]'
	$(BIN)/python -m pip list --format freeze --exclude privol --exclude pip --exclude setuptools > constraints.txt

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.runs: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --editable .
	@touch $@

.venv/.develops: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --editable '.[dev]'
	@touch $@ .venv/.runs
