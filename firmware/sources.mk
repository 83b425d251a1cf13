# For an application's Makefile: include this, compile $(LBIST_SOURCES), and add $(LBIST_CPPFLAGS).
LBIST_DIR := $(patsubst %/,%,$(dir $(lastword $(MAKEFILE_LIST))))
LBIST_SOURCES := $(wildcard $(LBIST_DIR)/*.c) $(LBIST_DIR)/../hal/driver.c
# Only lbist.h comes before the application's own headers.
LBIST_CPPFLAGS := -I$(LBIST_DIR)/include -idirafter $(LBIST_DIR)/.. -idirafter $(LBIST_DIR)
