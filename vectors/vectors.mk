# The netlists of the examples are committed, so that using them needs no Yosys.
# make vectors    makes them again from vectors/source

.PHONY: vectors demo

vectors:
	@mkdir -p $(BUILD)
	sh vectors/source/synthesize.sh example >$(BUILD)/example.bench
	sh vectors/source/synthesize.sh gated >$(BUILD)/gated.v
	mv $(BUILD)/example.bench $(BUILD)/gated.v vectors/

demo:
	@sh host/packages.sh "$(INSTALL_PACKAGES)" build
	@$(MAKE) -j$(JOBS) all
	@sh vectors/demo.sh $(BUILD)/lbist $(BUILD)/demo
