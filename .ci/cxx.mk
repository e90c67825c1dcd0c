# C++ outside Cargo, with the ns-3 and the flags that the command's build chose. See the Makefile.
include $(OUT)/ns3.mk

SOURCES := $(wildcard ns3-module/*/*.cc rust/cli/src/*.cc examples/*.cc)
WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Werror

.PHONY: tidy
tidy: $(SOURCES:%=tidy/%)

# The compiler's own warnings come through clang-tidy, as errors.
tidy/%:
	@echo clang-tidy $*
	@$(LINTERS)/clang-tidy --quiet $* -- $(NS3_CXXFLAGS) $(WARNINGS)
