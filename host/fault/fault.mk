# Only these two files may hold wide instructions; the simulator asks the processor before it calls them.

ifneq ($(findstring x86_64,$(shell $(CC) -dumpmachine)),)
$(BUILD)/%/fault/kernel_avx2.o: HOST_FLAGS += -mavx2
$(BUILD)/%/fault/kernel_avx512.o: HOST_FLAGS += -mavx512f
endif
