# make lint FILES="a.c b.h" checks only those; make format rewrites them.

FILES ?= $(shell find firmware hal host tests -name '*.[ch]' -o -name '*.sh') \
    $(wildcard vectors/*.sh vectors/source/*.sh) .ci/run
LINT_C = $(filter %.c %.h,$(FILES))
LINT_SHELL = $(filter %.sh .ci/run,$(FILES))
# The library is checked as a whole, if FILES holds any part of it.
MISRA_FILES := $(wildcard firmware/*.[ch] hal/driver.[ch]) hal/port.h hal/registers.h
# A folder that is not built for the host overrides this for its tidy/FOLDER/% targets.
TIDY_FLAGS = $(HOST_CPPFLAGS)

.PHONY: lint format tidy syntax misra

lint:
	@sh host/packages.sh "$(INSTALL_PACKAGES)" build test lint
	$(if $(LINT_C),@clang-format --dry-run -Werror $(LINT_C))
	$(if $(LINT_SHELL),@shellcheck -x $(LINT_SHELL))
	@$(MAKE) -k -j$(JOBS) syntax tidy $(if $(filter $(MISRA_FILES),$(FILES)),misra)

# clang 19 warns of more than GCC does, and must be able to build all that runs on the host.
syntax:
	@echo $(filter-out hal/%,$(filter %.c,$(FILES))) | \
	    xargs -r -P $(JOBS) -n 20 clang-19 -fsyntax-only $(HOST_CPPFLAGS) $(WARNINGS)

tidy: $(addprefix tidy/,$(filter %.c,$(FILES)))

tidy/%.c: FORCE
	@out=$$(clang-tidy --quiet $*.c -- $(TIDY_FLAGS) 2>&1) || { echo "$$out"; exit 1; }

misra:
	@sh tests/prove/can_fail.sh misra
	@sh tests/prove/misra.sh $(filter %.c,$(MISRA_FILES))

format:
	@clang-format -i $(LINT_C)
