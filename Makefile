PYTHON ?= python3
BIN = .venv/bin

.PHONY: reproduce test test-fast test-browser lint lab refresh refresh-benchmark

## Run the paper's notebooks into output/. Pass options as ARGS="--only 04 -p seed 3".
reproduce: .venv/ready
	$(BIN)/ffss reproduce $(ARGS)

test: .venv/ready-dev
	$(BIN)/pytest $(ARGS)

## All but the tests that take seconds each, for use while editing.
test-fast: .venv/ready-dev
	$(BIN)/pytest -m "not slow and not browser" $(ARGS)

## Try JupyterLab and the web pages in a browser. Needs Chromium on PATH, or its path in CHROMIUM.
test-browser: .venv/ready-dev
	$(BIN)/pytest -m browser -n 0 $(ARGS)

lint: .venv/ready-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

## The root is the project, so that links to docs/ open. Terminals find ffss, and start in notebooks/.
lab: .venv/ready
	cd notebooks && PATH="$(abspath $(BIN)):$$PATH" jupyter lab --ServerApp.root_dir=.. \
		--FileContentsManager.preferred_dir=notebooks $(ARGS)

## Rewrite the committed notebooks/ and results/.
refresh: .venv/ready
	$(BIN)/ffss reproduce --out .
	$(BIN)/ffss reproduce --out . --only 12 course 25

refresh-benchmark: .venv/ready-dev
	$(BIN)/ffss reproduce --out . --only 11

.venv/ready: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(0 if (3, 11) <= sys.version_info < (3, 15) else "ffss needs Python 3.11 to 3.14: make PYTHON=python3.13")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -c constraints.txt -e .
	@touch $@

.venv/ready-dev: .venv/ready
	$(BIN)/pip install --quiet -c constraints.txt -e '.[dev,dask,benchmark]'
	@touch $@
