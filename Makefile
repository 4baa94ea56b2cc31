# Every target sets up what it needs in .venv. ARGS goes to the command: make run ARGS="--chain FILE"

PYTHON ?= python3
VENV ?= .venv
ARGS ?=

BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip --quiet --disable-pip-version-check
SOURCES := setup.py $(shell find services/phlox -name '*.py')
# Once Phlox is compiled it is kept so. Until then it runs from the source.
EITHER := $(if $(wildcard $(VENV)/.compiled),$(VENV)/.compiled,$(VENV)/.ready)
PYTEST := $(BIN)/python -m pytest $(ARGS)
RULES := tests/engine tests/scenario

.PHONY: help run cluster cluster-status cluster-down install test test-timed test-rules test-source chaos simulate fuzz soak purge-time auction-lateness console-frames lint format generate baseline clean

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / {printf "  make %-18s%s\n", $$1, $$2}' $(MAKEFILE_LIST)

run: $(EITHER) ## Run the exchange in one process, with simulated traders
	@$(BIN)/phlox demo $(ARGS)

cluster: install ## Run it as separate processes on Kafka and Redis
	@$(BIN)/phlox cluster up $(ARGS)

cluster-status: $(EITHER) ## Show the cluster's processes
	@$(BIN)/phlox cluster status $(ARGS)

cluster-down: $(EITHER) ## Stop the cluster, and keep its data
	@$(BIN)/phlox cluster down $(ARGS)

install: $(VENV)/.compiled ## Install Phlox in .venv, with the engine compiled

test: $(VENV)/.tools install ## Run all tests on the compiled engine, and the rules' on the source too
	$(PYTEST) -n 2 --dist loadfile -m "not (rules or timed)"
	@$(MAKE) --no-print-directory --jobs 3 --output-sync --keep-going test-timed test-rules test-source

test-timed:
	$(PYTEST) -m timed

# These run on virtual time, so they can make do with the CPU that the timed ones leave.
test-rules:
	nice -n 19 $(PYTEST) -m rules $(RULES)

test-source:
	PYTHONPATH=services nice -n 19 $(PYTEST) -m rules $(RULES)

chaos: install ## Inject every fault into a real cluster, five times each
	$(BIN)/phlox chaos --fault all --runs 5 $(ARGS)

simulate: install ## Run 5,000 seeds of the fault simulation
	$(BIN)/phlox simulate --seeds 5000 $(ARGS)

fuzz: $(VENV)/.tools ## Fuzz each parser of the wire with atheris, for a minute
	@$(PIP) install --constraint constraints.txt atheris
	PYTHONPATH=services $(BIN)/python -m tests.fuzz.run $(ARGS)

soak: install ## Watch each service's memory under five minutes of load
	GRPC_VERBOSITY=NONE $(BIN)/python tests/soak/memory.py

purge-time: install ## Time a Multi-Trigger's purge across shards, with and without Redis
	GRPC_VERBOSITY=NONE $(BIN)/python -m tests.soak.purge_time $(ARGS)

auction-lateness: install ## Time how late auctions end, idle and under load
	GRPC_VERBOSITY=NONE $(BIN)/python -m tests.soak.auction_lateness $(ARGS)

console-frames: $(VENV)/.tools install ## Time the console's frames on a class of 3,000 series
	$(BIN)/python -m tests.soak.console_frames

lint: $(VENV)/.tools ## Check style, types, imports, protos and generated code
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --cache-dir .mypy_cache/lint services
	PYTHONPATH=services $(BIN)/lint-imports --no-logo
	cd protos && $(abspath $(BIN))/buf lint && $(abspath $(BIN))/buf format --diff --exit-code
	cd protos && $(abspath $(BIN))/buf breaking --against released.binpb
	$(BIN)/python protos/generate.py --check

format: $(VENV)/.tools ## Format the code and the protos
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .
	cd protos && $(abspath $(BIN))/buf format --write

generate: $(VENV)/.tools ## Write the code that follows from the protos, and the FIX dictionaries
	$(BIN)/python protos/generate.py
	PYTHONPATH=services $(BIN)/python docs/fix/generate.py

baseline: $(VENV)/.tools ## At a release: store its protos and a log, which later ones must accept
	cd protos && $(abspath $(BIN))/buf breaking --against released.binpb
	cd protos && $(abspath $(BIN))/buf build --exclude-source-info --output released.binpb
	PYTHONPATH=services $(BIN)/python -m tests.upgrades.record

clean: ## Remove .venv and what was built, but no cluster's data
	rm -rf $(VENV) build dist services/*.egg-info

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else "Phlox needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

# Compiling takes minutes, so a first look runs from the source.
$(VENV)/.ready: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing Phlox in $(VENV)" >&2
	@$(PIP) install --constraint constraints.txt --editable .
	@rm -f $(VENV)/.compiled && touch $@

$(VENV)/.tools: $(VENV)/.ready
	@$(PIP) install --constraint constraints.txt --editable '.[dev]'
	@rm -f $(VENV)/.compiled && touch $@

$(VENV)/.compiled: $(VENV)/.ready $(SOURCES)
	@echo "Compiling the engine, which takes a few minutes the first time" >&2
	@[ ! -d build ] || find build -path 'build/lib*' -name '*.py' -delete
	@$(PIP) install --constraint constraints.txt setuptools mypy types-protobuf
	@$(PIP) install --constraint constraints.txt --no-build-isolation \
		$$(command -v redis-server >/dev/null && echo . || echo '.[cluster]')
	@touch $@
