# make            the program and the firmware libraries
# make demo       a healthy chip and a defective one under QEMU
# make test       the tests; CIRCUITS=DIR adds those on real netlists
# make lint       clang-format, clang 19's warnings, clang-tidy, shellcheck and MISRA
# make prove      Frama-C's Eva over the image reader and the decoder
#
# Each folder adds its own targets in a .mk file.

BUILD := build
WARNINGS := -Wall -Wextra -Wconversion -Werror
MAKEFLAGS += --no-builtin-rules --no-print-directory
JOBS ?= $(shell nproc)

.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.SECONDARY:
.PHONY: all clean

all: $(BUILD)/lbist

# These come first, since they add to EMBED and HOST_SOURCES.
include $(wildcard firmware/*.mk hal/*.mk host/*/*.mk vectors/*.mk)
include host/host.mk
include $(wildcard tests/*.mk tests/*/*.mk)

clean:
	rm -rf $(BUILD)
