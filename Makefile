# Needs only Python 3.11 or later. Everything is installed in $(VENV).
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
# More extras for `make test`, such as EXTRAS=peers,polars. Tests skip the peers that are missing.
EXTRAS ?=

comma := ,
installed = $(addprefix $(VENV)/installed-,$(subst $(comma), ,$(1)))

.PHONY: demo test lint docs benchmarks clean
# Two pips must not write to one environment at once.
.NOTPARALLEL:
.PRECIOUS: $(VENV)/installed-%

demo: $(VENV)/installed
	$(BIN)/hoot check ontologies/academic.hoot ontologies/staff.ttl
	$(BIN)/hoot query ontologies/academic.hoot ontologies/staff.ttl \
		-e '?X : professor(name -> ?Name, age -> ?Age)' --format table

test: $(call installed,test $(EXTRAS))
	$(BIN)/python -m pytest -n auto --dist worksteal

lint: $(call installed,lint bench)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(VENV)/installed
	$(BIN)/python -m tools.reference

benchmarks: $(call installed,bench)
	$(BIN)/python -m benchmarks

clean:
	rm -rf benchmarks/.cache
	rm -rf .venv build dist .hypothesis .import_linter_cache .mypy_cache .pytest_cache .ruff_cache

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "HOOT needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

$(VENV)/installed-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[$*]'
	@touch $@
