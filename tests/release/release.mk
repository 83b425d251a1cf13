# make release-firmware    the first release's example applications, for `lbist run --firmware`

RELEASE := $(BUILD)/release-1
RELEASE_PROGRAMS := $(foreach board,mps2-an385 microbit,power_on-$(board).elf periodic-$(board).elf)

.PHONY: release-firmware
release-firmware: $(RELEASE)/built
test-programs: release-firmware

# By the release's own rules, so that nothing of today's firmware gets in.
$(RELEASE)/built: vectors/formats/release-1/firmware.tar.gz
	@rm -rf $(@D) && mkdir -p $(@D)/source
	@tar -xzf $< -C $(@D)/source
	@echo "CC the first release's firmware"
	@$(MAKE) -C $(@D)/source -f firmware/firmware.mk BUILD=out \
	    $(RELEASE_PROGRAMS:%=out/firmware/%) >/dev/null
	@cp $(RELEASE_PROGRAMS:%=$(@D)/source/out/firmware/%) $(@D)
	@touch $@

# tests/firmware/test_memory.c on the release's library. Only its calls are seen from outside, so the
# rest of the program keeps today's image reader.
RELEASE_CALLS := start resume step least_budget abort result
test-programs: $(RELEASE)/test_memory

$(RELEASE)/library.o: $(RELEASE)/built
	@cd $(@D)/source && $(CC) -std=c11 -O1 -I. -r -nostdlib firmware/*.c -o ../library.o
	@objcopy $(RELEASE_CALLS:%=--keep-global-symbol=lbist_%) $@

$(RELEASE)/test_memory: $(BUILD)/checked/tests/firmware/test_memory.o $(RELEASE)/library.o \
        $(BUILD)/checked/libsupport.a $(BUILD)/checked/libhost.a
	@$(CC) $(SANITIZE) $^ $(HOST_LIBS) -lcmocka -o $@
