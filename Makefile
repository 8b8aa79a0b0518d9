PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint benchmark

run: .venv/run-installed
	$(BIN)/branchfold serve

test: .venv/dev-installed
	$(BIN)/pytest -n 2 --dist worksteal

lint: .venv/dev-installed | .venv/linked
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	cd .venv/linked && ../bin/lint-imports --no-logo branchfold/pyproject.toml

benchmark: .venv/benchmark-installed
	$(BIN)/pip install --quiet --no-deps dealib==1.0.0  # it pins an old NumPy, but runs on ours
	$(BIN)/python -m benchmarks

.venv/linked: | $(BIN)/python
	mkdir $@ && ln -s ../.. $@/branchfold

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/run-installed: requirements.txt pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/%-installed: requirements.txt pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable ".[$*]"
	touch $@
