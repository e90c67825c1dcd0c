# Each target sets up what it lacks. NS3_PREFIX=PATH chooses an ns-3.

OUT := $(or $(CARGO_TARGET_DIR),target)/release
COMMAND := $(OUT)/manet-cache
DEMO := $(dir $(OUT))demo
LINTERS := .deps/lint/bin
CORES := $(shell getconf _NPROCESSORS_ONLN)
CXX_FILES := $(wildcard ns3-module/*/*.cc ns3-module/*/*.h ns3-module/model/*/* rust/cli/src/execution/worker/*.cc rust/cli/src/execution/worker/*.h examples/*.cc)

CXX_MAKE = $(MAKE) --no-print-directory -j$(CORES) -f .ci/cxx.mk
PYTHON_FILES := wscript examples/wscript ns3-module/test/examples-to-run.py rust/scenario/city/make-trace.py

.PHONY: build demo examples test test-browser test-slurm test-tree package bench lint format prepare

build: prepare
	cargo build --locked --release --workspace

# Afresh, since the folder would keep the runs of an earlier build.
demo: build
	@rm -rf "$(DEMO)"
	$(COMMAND) compare demo --out "$(DEMO)"

examples: build
	$(CXX_MAKE) OUT=$(OUT) examples

test: prepare
	cargo build --locked --release --workspace --lib --bins --tests
	cargo test --locked --release --workspace
	$(CXX_MAKE) OUT=$(OUT) test

# Drops the module into Debian's source tree of ns-3. It takes a quarter of an hour.
test-tree:
	sh .ci/test-tree

package: build
	sh .ci/package $(OUT)

# Needs Chromium on PATH, or named by CHROMIUM=PATH.
test-browser: prepare
	cargo test --locked --release --workspace --test end-to-end -- --ignored browser::

# Needs root: installs Slurm if it is missing, and runs two clusters of one node for the test.
test-slurm: prepare
	sh .ci/with-slurm cargo test --locked --release --workspace --test end-to-end -- --ignored slurm::

# ROWS="channel memory" runs only those.
bench: prepare
	cargo bench --locked --workspace --bench ratios --bench studies -- $(ROWS)
	$(if $(filter frames,$(or $(ROWS),frames)),cargo bench --locked --workspace --bench hot_paths)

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
