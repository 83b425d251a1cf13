# Each tests/ROOM/test_NAME.c is a cmocka program, built with sanitizers.
#   make test ONLY=fault/      runs those whose path holds that text

ALL_TESTS := $(wildcard tests/*/test_*.c tests/*/*/test_*.c)
TEST_SOURCES := $(foreach file,$(ALL_TESTS),$(if $(findstring $(or $(ONLY),/),$(file)),$(file)))
TEST_PROGRAMS := $(TEST_SOURCES:%.c=$(BUILD)/checked/%)
SUPPORT_OBJECTS := $(patsubst %.c,$(BUILD)/checked/%.o,$(wildcard tests/support/*.c))

.PHONY: test test-programs packages

# Installs what is missing of host/packages.txt; INSTALL_PACKAGES=no only names it.
packages:
	@sh host/packages.sh "$(INSTALL_PACKAGES)" build test

$(BUILD)/checked/libsupport.a: $(SUPPORT_OBJECTS)
	@rm -f $@
	@$(AR) rcsT $@ $^

$(TEST_PROGRAMS): %: %.o $(BUILD)/checked/libsupport.a $(BUILD)/checked/libhost.a
	@$(CC) $(SANITIZE) $^ $(HOST_LIBS) -lcmocka -o $@

test-programs: all $(BUILD)/checked/lbist $(TEST_PROGRAMS)

test: packages
	@$(MAKE) -j$(JOBS) test-programs
	@CIRCUITS="$(CIRCUITS)" sh tests/run.sh $(JOBS) $(TEST_PROGRAMS)
