# make bench CIRCUITS=DIR      every table, as Markdown
#   ONLY=seeds                 those of one script
#   ATALANTA=F, FSIM=F         a peer's binary, to time in the same run

BENCH_SCRIPTS := $(filter-out %/common.sh %/chips.sh,\
    $(sort $(wildcard tests/bench/$(or $(ONLY),*).sh)))

.PHONY: bench

bench:
	@sh host/packages.sh "$(INSTALL_PACKAGES)" build test bench
	@$(MAKE) -j$(JOBS) all >&2
	@for script in $(BENCH_SCRIPTS); do \
	    CIRCUITS="$(CIRCUITS)" ATALANTA="$(ATALANTA)" FSIM="$(FSIM)" sh $$script && echo || exit; \
	done
