# Each target sets up what it lacks. NS3_PREFIX=PATH chooses an ns-3, in place of the engine too.

OUT := $(or $(CARGO_TARGET_DIR),target)/release
COMMAND := $(OUT)/manet-cache
DEMO := $(dir $(OUT))demo
SITE := $(dir $(OUT))site
LINTERS := .deps/lint/bin
SPHINX := .deps/docs/bin
VENV := .deps/python/bin
PIP := $(VENV)/pip --quiet --disable-pip-version-check
CORES := $(shell getconf _NPROCESSORS_ONLN)
CXX_FILES := $(wildcard ns3-module/*/*.cc ns3-module/*/*.h ns3-module/model/*/* rust/cli/src/execution/worker/*.cc rust/cli/src/execution/worker/*.h examples/*.cc tests/ns3/*.cc)

ENGINE ?= .deps/engine
export MANET_CACHE_ENGINE := $(abspath $(ENGINE))/optimized
HAS_ENGINE := $(wildcard $(MANET_CACHE_ENGINE)/recipe.txt)
TUNED := $(if $(NS3_PREFIX),,$(if $(HAS_ENGINE),--features engine))
BUILD := cargo build --locked --release --workspace
# Scripts and tests need ns-3's shared libraries, and building for them replaces the command.
RESTORE := $(if $(TUNED),$(BUILD) $(TUNED))

CXX_MAKE = $(MAKE) --no-print-directory -j$(CORES) -f .ci/cxx.mk
PYTHON_SCRIPTS := wscript examples/wscript rust/scenario/city/make-trace.py $(wildcard ns3-module/*.py ns3-module/engine/*.py)
PYTHON_FILES := $(PYTHON_SCRIPTS) ns3-module/test/examples-to-run.py python docs/site tests/engine $(wildcard examples/*.ipynb examples/*.py)
# $(call wheel,FOLDER) packs the command as it was last built.
wheel = rm -rf $(1) && MANET_CACHE_BUILT=$(abspath $(OUT)) $(VENV)/hatchling build --target wheel --directory $(1)
INSTALL_PACKAGE = $(call wheel,$(OUT)/test-wheel) && $(PIP) install --force-reinstall --no-deps $(OUT)/test-wheel/*.whl

.PHONY: build engine demo docs examples test test-browser test-slurm test-tree package wheel bench bench-python lint format prepare

build: prepare
	$(BUILD) $(TUNED)

# The tuned ns-3. docs/guide/speed.md explains NS3_SOURCE, GSL and WITHOUT. Each keeps its last value.
# ENGINE names the folder, and JOBS the compilers at once. A source tree is copied only once, so
# remove the folder after you edit the tree.
engine: prepare
	python3 -B ns3-module/engine/make_engine.py "$(ENGINE)" $(COMMAND)
	$(BUILD) --features engine

# Afresh, since the folder would keep the runs of an earlier build.
demo: build
	@rm -rf "$(DEMO)"
	$(COMMAND) compare walkers --out "$(DEMO)"

# Afresh, so that no warning is skipped. Each is an error, and a broken link or anchor draws one.
docs: $(SPHINX)/sphinx-build
	@command -v doxygen >/dev/null || { echo "error: Doxygen is missing (Debian: apt install doxygen)" >&2; exit 1; }
	@rm -rf "$(SITE)" "$(SITE)-work" && mkdir -p "$(SITE)-work"
	HEADERS="$$(xargs <ns3-module/public-headers.txt)" XML="$(SITE)-work/xml" doxygen docs/site/Doxyfile
	$(SPHINX)/python -B -m sphinx --quiet --fail-on-warning --conf-dir docs/site --doctree-dir "$(SITE)-work/doctrees" \
		--define breathe_projects.manet-cache="$(abspath $(SITE))-work/xml" . "$(SITE)"
	@echo "Open $(SITE)/index.html"

examples: prepare
	$(BUILD)
	$(CXX_MAKE) OUT=$(OUT) examples
	$(RESTORE)

test: prepare $(VENV)/pytest
	$(BUILD) --lib --bins --tests
	cargo test --locked --release --workspace
	$(CXX_MAKE) OUT=$(OUT) test
	$(INSTALL_PACKAGE)
	$(VENV)/pytest --quiet
	$(RESTORE)

# Drops the module into Debian's source tree of ns-3. It takes a quarter of an hour.
test-tree:
	sh .ci/test-tree

package: build
	sh .ci/package $(OUT)

wheel: build $(VENV)/pytest
	$(call wheel,$(dir $(OUT))wheels)

# Needs Chromium on PATH, or named by CHROMIUM=PATH.
test-browser: prepare
	cargo test --locked --release --workspace --test end-to-end -- --ignored browser::
	$(RESTORE)

# Needs root: installs Slurm if it is missing, and runs two clusters of one node for the test.
test-slurm: prepare
	sh .ci/with-slurm cargo test --locked --release --workspace --test end-to-end -- --ignored slurm::
	$(RESTORE)

# ROWS="channel memory" runs only those. BASELINE=PATH names a command to hold the engine against.
bench: prepare $(VENV)/pytest
	$(if $(HAS_ENGINE),$(BUILD) --features engine && cp $(COMMAND) $(COMMAND)-tuned)
	$(if $(HAS_ENGINE),MANET_CACHE_TUNED=$(abspath $(COMMAND))-tuned) \
		$(if $(BASELINE),MANET_CACHE_BASELINE=$(abspath $(BASELINE))) \
		cargo bench --locked --workspace --bench ratios --bench studies -- $(ROWS)
	$(if $(filter frames,$(or $(ROWS),frames)),cargo bench --locked --workspace --bench hot_paths)
	$(if $(filter python,$(or $(ROWS),python)),$(MAKE) --no-print-directory bench-python)
	$(BUILD) $(TUNED)

# The feature adds to the command a scheme in Rust, against which the same one in Python is timed.
bench-python:
	$(BUILD)
	$(CXX_MAKE) OUT=$(OUT) $(OUT)/scheme-suite
	$(BUILD) $(TUNED) --features manet-cache-core/recipes
	$(INSTALL_PACKAGE)
	$(VENV)/python -B python/benches/user_code.py $(OUT)/scheme-suite

lint: prepare $(LINTERS)/clang-tidy $(VENV)/pytest $(SPHINX)/sphinx-build
	cargo fmt --all --check
	cargo fmt --manifest-path rust/fuzz/Cargo.toml --check
	$(LINTERS)/clang-format --dry-run --Werror $(CXX_FILES)
	$(LINTERS)/ruff check --no-cache $(PYTHON_FILES)
	$(LINTERS)/ruff format --no-cache --check $(PYTHON_FILES)
	for script in $(PYTHON_SCRIPTS); do \
		$(LINTERS)/mypy --cache-dir $(OUT)/../lint/mypy --disallow-untyped-defs --ignore-missing-imports $$script || exit 1; \
	done
	$(LINTERS)/mypy --cache-dir $(OUT)/../lint/mypy --python-executable $(VENV)/python --strict \
		python/manet_cache python/packaging python/benches examples/custom_scheme.py
	$(LINTERS)/mypy --cache-dir $(OUT)/../lint/mypy-docs --python-executable $(SPHINX)/python --strict \
		--ignore-missing-imports docs/site
	cargo clippy --locked --workspace --all-targets --target-dir $(OUT)/../lint -- --deny warnings
	$(CXX_MAKE) OUT=$(OUT)/../lint/debug LINTERS=$(LINTERS) tidy

format: $(LINTERS)/clang-tidy
	cargo fmt --all
	$(LINTERS)/clang-format -i $(CXX_FILES)
	$(LINTERS)/ruff format --no-cache $(PYTHON_FILES)

prepare:
	@sh .ci/prepare

$(LINTERS)/clang-tidy: .ci/requirements-lint.txt
	python3 -m venv .deps/lint
	$(LINTERS)/pip install --quiet --disable-pip-version-check --requirement $<
	touch $@

$(VENV)/pytest: .ci/requirements-python.txt
	python3 -m venv .deps/python
	$(PIP) install --requirement $<
	touch $@

$(SPHINX)/sphinx-build: .ci/requirements-docs.txt
	python3 -m venv .deps/docs
	$(SPHINX)/pip install --quiet --disable-pip-version-check --no-compile --requirement $<
	touch $@
