# Each target sets up what it lacks. NS3_PREFIX=PATH chooses an ns-3.

OUT := $(or $(CARGO_TARGET_DIR),target)/release
COMMAND := $(OUT)/manet-cache
LINTERS := .deps/lint/bin
CORES := $(shell getconf _NPROCESSORS_ONLN)
CXX_FILES := $(wildcard ns3-module/*/*.cc ns3-module/*/*.h rust/cli/src/*.cc rust/cli/src/*.h examples/*.cc)

.PHONY: build demo test bench lint format prepare

build: prepare
	cargo build --locked --release --workspace

demo: build
	$(COMMAND) compare demo

test: prepare
	cargo test --locked --release --workspace

# ROWS="channel memory" runs only those.
bench: prepare
	cargo bench --locked --workspace --bench '*' -- $(ROWS)

lint: prepare $(LINTERS)/clang-tidy
	cargo fmt --all --check
	$(LINTERS)/clang-format --dry-run --Werror $(CXX_FILES)
	cargo clippy --locked --workspace --all-targets --target-dir $(OUT)/../lint -- --deny warnings
	$(MAKE) --no-print-directory -j$(CORES) -f .ci/cxx.mk OUT=$(OUT)/../lint/debug LINTERS=$(LINTERS) tidy

format: $(LINTERS)/clang-tidy
	cargo fmt --all
	$(LINTERS)/clang-format -i $(CXX_FILES)

prepare:
	@sh .ci/prepare

$(LINTERS)/clang-tidy: .ci/requirements-lint.txt
	python3 -m venv .deps/lint
	$(LINTERS)/pip install --quiet --disable-pip-version-check --requirement $<
	touch $@
