# Every target does its own set-up, in .venv. It needs Python 3.11 or later.
PYTHON ?= python3
BIN := .venv/bin
# uv is much faster, but does not read pip's settings, so pip stands in where uv fails.
INSTALL = { $(BIN)/python -m pip install -q uv \
	&& $(BIN)/uv pip install -q --compile-bytecode -p .venv -e $(1); } \
	|| $(BIN)/python -m pip install -q -e $(1)

.PHONY: run test lint chromium kernels

run: .venv/.run
	$(BIN)/hgap app $(ARGS)

test: chromium kernels
	$(BIN)/python -m pytest -q -n auto --maxprocesses 4 --dist loadfile $(ARGS)

chromium: .venv/.dev
	sh scripts/install_chromium.sh $(BIN)/python

kernels: .venv/.dev
	@echo "Compiling the kernels, unless that is done."
	$(BIN)/python -m scripts.compile_kernels

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("HGAP needs Python 3.11 or later. Name one: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/.run: requirements.txt pyproject.toml | $(BIN)/pip
	@echo "Installing HGAP and its libraries."
	@$(call INSTALL,.)
	touch $@

.venv/.dev: requirements.txt pyproject.toml | $(BIN)/pip
	@echo "Installing HGAP, its libraries and the test tools."
	@$(call INSTALL,".[dev]")
	touch $@ .venv/.run
