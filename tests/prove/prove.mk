# docs/analysis.md says what this proves.

.PHONY: prove

prove:
	@sh host/packages.sh "$(INSTALL_PACKAGES)" build prove
	@sh tests/prove/eva.sh
	@sh tests/prove/can_fail.sh eva
