# make [PROFILE=human] [DATASET=path/manifest.csv | tid2013 | live=FOLDER]
#      [SET="key=value ..."] [NAME=run] [STAGES=...] [TORCH=cpu] [LOCK=no]
PYTHON ?= python3
VENV ?= .venv
PROFILE = default
TORCH ?= default
LOCK = yes

BIN := $(abspath $(VENV))/bin
READY := $(VENV)/.installed
export PATH := $(BIN):$(PATH)
# Or each stage would compile every module that it imports again.
unexport PYTHONDONTWRITEBYTECODE

# Only from the command line: some systems export a NAME of their own.
RUN := $(filter command,$(origin NAME))
FOLDER := $(if $(RUN),$(NAME),$(PROFILE))
OPTIONS := --profile "$(PROFILE)" $(if $(DATASET),--dataset "$(DATASET)") \
	$(if $(RUN),--name "$(NAME)") $(foreach setting,$(SET),--set '$(setting)')

.PHONY: repro setup test test-gpu lint lab book docs benchmark keep ship spread lock

repro: $(READY)
	"$(BIN)/iqabook" run $(OPTIONS) $(STAGES)

setup: $(READY)

PIP := "$(BIN)/python" -m pip install $(if $(filter yes,$(LOCK)),--constraint requirements.lock)
$(READY): pyproject.toml requirements.lock
	test -x "$(BIN)/pip" || $(PYTHON) -m venv "$(VENV)"
	$(if $(filter cpu-Linux,$(TORCH)-$(shell uname)),$(PIP) --index-url https://download.pytorch.org/whl/cpu --no-deps torch torchvision)
	$(PIP) --editable ".[workbook,dev]"
	touch "$@"

# The tests never download. Without the weights, those that need them skip and say so.
test: $(READY)
	-"$(BIN)/python" tests/fetch_weights.py
	"$(BIN)/python" -m pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder $(ARGS)

# make test-gpu [DEVICE=cuda:1, mps, or cpu for a small trial]. Without a GPU it fails.
DEVICE = cuda
test-gpu: $(READY)
	IQABOOK_TEST_DEVICE="$(DEVICE)" "$(BIN)/python" -m pytest -m gpu tests/gpu $(ARGS)

lint: $(READY)
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/mypy"

lab: $(READY)
	$(if $(filter-out default,$(FOLDER)),IQABOOK_WORKSPACE="$(CURDIR)/runs/$(FOLDER)") \
		"$(BIN)/jupyter" lab --LabApp.default_url=/lab/tree/notebooks/00_start.ipynb $(ARGS)

# Execute the chapters, and keep their outputs in notebooks/.
book: $(READY)
	"$(BIN)/python" tools/execute_chapters.py notebooks/0*.ipynb

# Write the tables of results, and the reference of the API, into README.md and docs/.
docs: $(READY)
	"$(BIN)/python" tools/fill_docs.py

# The peers go in a folder of their own, so that nothing else can import them.
PEERS := $(VENV)/peers
$(PEERS): benchmarks/peers.txt | $(READY)
	rm -rf "$@"
	"$(BIN)/python" -m pip install --no-deps --target "$@" --requirement $<

# make benchmark [WHAT=memory, or any other file in benchmarks/] [ARGS="ssim_fullres vif"]
WHAT = speed
benchmark: $(READY) $(if $(filter speed holograms,$(WHAT)),$(PEERS))
	PYTHONPATH="$(PEERS)" "$(BIN)/python" benchmarks/$(WHAT).py $(ARGS)

# make keep PROFILE=human: copy a run's score tables to results/human, where git sees them.
keep: $(READY)
	"$(BIN)/python" tools/keep_results.py "$(FOLDER)"

# Train the weights that come with the package, and keep their scores in results/ship.
ship: $(READY)
	"$(BIN)/iqabook" run --profile ship
	"$(BIN)/python" tools/ship.py

# make spread [PROFILE=human] [SEEDS="1 2"]: train every experiment with these seeds beside seed 0.
# The run's tables then give each seed's figure, and its verdicts cover their spread.
SEEDS = 1 2
spread: $(READY)
	"$(BIN)/iqabook" run $(OPTIONS) $(STAGES) \
		--set "experiments.*.seed=[$$(echo 0 $(SEEDS) | tr ' ' ,)]"

# Pin what pyproject.toml needs. A version that is pinned already stays, unless ARGS=--upgrade.
lock: $(READY)
	"$(BIN)/uv" pip compile pyproject.toml --extra workbook --extra dev --python-platform linux \
		--no-annotate --custom-compile-command "make lock" --output-file requirements.lock $(ARGS)
