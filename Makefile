# Needs only Python 3.11 or later. Each target builds .venv and installs what it uses.
PYTHON ?= python3
PROFILE ?= quick
OUT ?= out
RESULTS ?= results
STAGE = out/.stage
BIN = .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
INSTALL = $(BIN)/python -m pip install --quiet --disable-pip-version-check -c requirements.lock

.PHONY: paper reproduce lab site test test-quick lint hooks benchmark results references long-baseline lock always

reproduce: .venv/installed$(if $(filter paper,$(PROFILE)),-networks)
	$(BIN)/dynsub reproduce --profile $(PROFILE) --out "$(OUT)" $(ARGS)

paper: .venv/installed
	$(BIN)/dynsub paper --out "$(OUT)" $(ARGS)

# The variable puts our kernel before any that is registered in the user's home.
lab: .venv/installed-lab
	JUPYTER_PREFER_ENV_PATH=1 $(BIN)/jupyter lab notebooks $(ARGS)

site: .venv/installed-site
	$(BIN)/python docs/site/build.py "$(RESULTS)"

test: .venv/installed-test
	$(BIN)/python -m pytest -q -n auto --maxprocesses 4 --dist loadgroup $(ARGS)

# Leaves out the tests that need a wheel, a cluster or a notebook.
test-quick: .venv/installed-test
	$(BIN)/python -m pytest -q -n auto --maxprocesses 4 --dist loadgroup -m "not slow" $(ARGS)

lint: .venv/installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

hooks: .venv/installed-hooks
	$(BIN)/pre-commit install

benchmark: .venv/installed-benchmarks
	$(BIN)/python -m benchmarks $(ARGS)

# Replaces the committed results by a run from an empty store, once that run has succeeded.
results: .venv/installed-networks
	rm -rf $(STAGE) && mkdir -p $(STAGE)
	cp results/long_baseline.csv $(STAGE)
	JUPYTER_PREFER_ENV_PATH=1 $(BIN)/papermill docs/tutorial.ipynb $(STAGE)/tutorial.ipynb
	$(BIN)/dynsub reproduce --profile paper --out $(STAGE) -p inputs authors
	rm -rf results && mv $(STAGE) results

# What `dynsub check` compares with. The paper profile's is taken from results/ as it stands.
COMPARED = influence_maximization max_coverage theory_counterexamples
references: .venv/installed
	rm -rf $(STAGE)
	$(BIN)/dynsub reproduce $(COMPARED) --profile smoke --out $(STAGE)/smoke
	$(BIN)/dynsub reproduce $(COMPARED) --profile quick --out $(STAGE)/quick
	$(BIN)/python .ci/write_references.py $(STAGE)/smoke $(STAGE)/quick results
	rm -rf $(STAGE)

# It takes hours. After an interruption, it continues from $(OUT)/runs.
long-baseline: .venv/installed
	$(BIN)/dynsub inputs
	$(BIN)/python -m dynsub.paper.long_baseline "$(OUT)" results/long_baseline.csv

# Needs uv.
lock:
	uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --quiet -o requirements.lock

# An environment that is missing, half made or without its Python is made again, and then filled.
.venv/pyvenv.cfg: always
	@$(BIN)/python -c 'import pip' 2>/dev/null || { \
		$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "dynsub needs Python 3.11 or later; try make PYTHON=python3.12")' \
		&& echo "Making .venv" && rm -f $(BIN)/python* .venv/installed* && $(PYTHON) -m venv .venv; }

.venv/installed: pyproject.toml requirements.lock .venv/pyvenv.cfg
	$(INSTALL) -e .
	@touch $@

.venv/installed-%: pyproject.toml requirements.lock .venv/pyvenv.cfg
	$(INSTALL) -e '.[$*]'
	@touch $@ .venv/installed
