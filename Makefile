# Each target sets up what it lacks. NS3_PREFIX=PATH chooses an ns-3, in place of the engine too.

OUT := $(or $(CARGO_TARGET_DIR),target)/release
COMMAND := $(OUT)/manet-cache
DEMO := $(dir $(OUT))demo
LINTERS := .deps/lint/bin
CORES := $(shell getconf _NPROCESSORS_ONLN)
CXX_FILES := $(wildcard ns3-module/*/*.cc ns3-module/*/*.h ns3-module/model/*/* rust/cli/src/execution/worker/*.cc rust/cli/src/execution/worker/*.h examples/*.cc tests/ns3/*.cc)

ENGINE ?= .deps/engine
export MANET_CACHE_ENGINE := $(abspath $(ENGINE))/optimized
HAS_ENGINE := $(wildcard $(MANET_CACHE_ENGINE)/recipe.txt)
TUNED := $(if $(NS3_PREFIX),,$(if $(HAS_ENGINE),--features engine))
BUILD := cargo build --locked --release --workspace
# Scripts and suites need ns-3's shared libraries, and building for them replaces the command.
RESTORE := $(if $(TUNED),$(BUILD) $(TUNED))

CXX_MAKE = $(MAKE) --no-print-directory -j$(CORES) -f .ci/cxx.mk
PYTHON_FILES := wscript examples/wscript ns3-module/test/examples-to-run.py rust/scenario/city/make-trace.py \
	$(wildcard ns3-module/engine/*.py)

.PHONY: build engine demo examples test test-browser test-slurm test-tree package bench lint format prepare

build: prepare
	$(BUILD) $(TUNED)

# The tuned ns-3. NS3_SOURCE=PATH names a source tree or its archive, in place of Debian's.
engine: prepare
	python3 -B ns3-module/engine/make_engine.py "$(ENGINE)" $(COMMAND)
	$(BUILD) --features engine

# Afresh, since the folder would keep the runs of an earlier build.
demo: build
	@rm -rf "$(DEMO)"
	$(COMMAND) compare demo --schemes none,requester,hybrid-cache,lacma,mosaic \
		--set warmup=180 --set network.fast_forward=175 --out "$(DEMO)"

examples: prepare
	$(BUILD)
	$(CXX_MAKE) OUT=$(OUT) examples
	$(RESTORE)

test: prepare
	$(BUILD) --lib --bins --tests
	cargo test --locked --release --workspace
	$(CXX_MAKE) OUT=$(OUT) test
	$(RESTORE)

# Drops the module into Debian's source tree of ns-3. It takes a quarter of an hour.
test-tree:
	sh .ci/test-tree

package: build
	sh .ci/package $(OUT)

# Needs Chromium on PATH, or named by CHROMIUM=PATH.
test-browser: prepare
	cargo test --locked --release --workspace $(TUNED) --test end-to-end -- --ignored browser::

# Needs root: installs Slurm if it is missing, and runs two clusters of one node for the test.
test-slurm: prepare
	sh .ci/with-slurm cargo test --locked --release --workspace $(TUNED) --test end-to-end -- --ignored slurm::

# ROWS="channel memory" runs only those.
bench: prepare
	$(if $(HAS_ENGINE),$(BUILD) --features engine && cp $(COMMAND) $(COMMAND)-tuned)
	$(if $(HAS_ENGINE),MANET_CACHE_TUNED=$(abspath $(COMMAND))-tuned) \
		cargo bench --locked --workspace --bench ratios --bench studies -- $(ROWS)
	$(if $(filter frames,$(or $(ROWS),frames)),cargo bench --locked --workspace --bench hot_paths)
	$(RESTORE)

lint: prepare $(LINTERS)/clang-tidy
	cargo fmt --all --check
	cargo fmt --manifest-path rust/fuzz/Cargo.toml --check
	$(LINTERS)/clang-format --dry-run --Werror $(CXX_FILES)
	$(LINTERS)/ruff check --no-cache $(PYTHON_FILES)
	$(LINTERS)/ruff format --no-cache --check --line-length 100 $(PYTHON_FILES)
	for script in $(filter-out ns3-module/test/%,$(PYTHON_FILES)); do \
		$(LINTERS)/mypy --cache-dir $(OUT)/../lint/mypy --disallow-untyped-defs --ignore-missing-imports $$script || exit 1; \
	done
	cargo clippy --locked --workspace --all-targets --target-dir $(OUT)/../lint -- --deny warnings
	$(CXX_MAKE) OUT=$(OUT)/../lint/debug LINTERS=$(LINTERS) tidy

format: $(LINTERS)/clang-tidy
	cargo fmt --all
	$(LINTERS)/clang-format -i $(CXX_FILES)
	$(LINTERS)/ruff format --no-cache --line-length 100 $(PYTHON_FILES)

prepare:
	@sh .ci/prepare

$(LINTERS)/clang-tidy: .ci/requirements-lint.txt
	python3 -m venv .deps/lint
	$(LINTERS)/pip install --quiet --disable-pip-version-check --requirement $<
	touch $@
