# Each tests/fuzz/fuzz_NAME.c is a libFuzzer target, built with clang and sanitizers.
#   make fuzz                     runs each for FUZZ_SECONDS
#   make fuzz-NAME                runs one
# A target starts from the files in tests/fuzz/seeds/NAME and FUZZ_SEEDS, and uses the words in
# tests/fuzz/NAME.dict. Its corpus, log and findings stay in build/fuzz.

FUZZ_CC ?= clang
FUZZ_SECONDS ?= 600
FUZZ_FLAGS := -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all -DLBIST_CHECKED
# Reusing memory early saves the page faults that otherwise take most of the time.
FUZZ_ASAN := quarantine_size_mb=2:allocator_release_to_os_interval_ms=-1
FUZZ_NAMES := $(patsubst tests/fuzz/fuzz_%.c,%,$(wildcard tests/fuzz/fuzz_*.c))

.PHONY: fuzz $(FUZZ_NAMES:%=fuzz-%)

$(BUILD)/fuzz/%.o: %.c
	@mkdir -p $(@D)
	@echo "CC $< (fuzzing)"
	@$(FUZZ_CC) $(HOST_CPPFLAGS) $(FUZZ_FLAGS) -fsanitize=fuzzer-no-link -MMD -MP -c $< -o $@

$(BUILD)/fuzz/libhost.a: $(call HOST_OBJECTS,fuzz) $(BUILD)/generated/inputs.txt
	@rm -f $@
	@$(AR) rcsT $@ $(filter %.o,$^)

$(FUZZ_NAMES:%=$(BUILD)/fuzz/fuzz_%): $(BUILD)/fuzz/%: $(BUILD)/fuzz/tests/fuzz/%.o $(BUILD)/fuzz/libhost.a
	@$(FUZZ_CC) $(FUZZ_FLAGS) -fsanitize=fuzzer $^ $(HOST_LIBS) -o $@

$(FUZZ_NAMES:%=fuzz-%): fuzz-%: $(BUILD)/fuzz/fuzz_%
	@mkdir -p $(BUILD)/fuzz/corpus/$*
	@ASAN_OPTIONS=$(FUZZ_ASAN) $< $(BUILD)/fuzz/corpus/$* $(wildcard tests/fuzz/seeds/$*) $(FUZZ_SEEDS) \
	    $(addprefix -dict=,$(wildcard tests/fuzz/$*.dict)) -max_total_time=$(FUZZ_SECONDS) \
	    -max_len=8192 -timeout=60 -close_fd_mask=2 -artifact_prefix=$(BUILD)/fuzz/$*- \
	    >$(BUILD)/fuzz/$*.log 2>&1 || { tail -n 60 $(BUILD)/fuzz/$*.log; exit 1; }
	@echo "$*: $$(tail -n 1 $(BUILD)/fuzz/$*.log)"

fuzz: $(FUZZ_NAMES:%=fuzz-%)

-include $(shell find $(BUILD)/fuzz -name '*.d' 2>/dev/null)
