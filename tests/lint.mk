# make lint FILES="a.c b.h" checks only those; make format rewrites them.

FILES ?= $(shell find firmware hal host tests -name '*.[ch]' -o -name '*.sh') \
    $(wildcard vectors/*.sh vectors/source/*.sh) .ci/run
LINT_C = $(filter %.c %.h,$(FILES))
LINT_SHELL = $(filter %.sh .ci/run,$(FILES))
# A folder that is not built for the host overrides this for its tidy/FOLDER/% targets.
TIDY_FLAGS = $(HOST_CPPFLAGS)

.PHONY: lint format tidy

lint:
	@sh host/packages.sh "$(INSTALL_PACKAGES)" build test lint
	$(if $(LINT_C),@clang-format --dry-run -Werror $(LINT_C))
	$(if $(LINT_SHELL),@shellcheck -x $(LINT_SHELL))
	@$(MAKE) -k -j$(JOBS) tidy

tidy: $(addprefix tidy/,$(filter %.c,$(FILES)))

tidy/%.c: FORCE
	@out=$$(clang-tidy --quiet $*.c -- $(TIDY_FLAGS) 2>&1) || { echo "$$out"; exit 1; }

format:
	@clang-format -i $(LINT_C)
