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
