# For an application's Makefile: include this, compile $(LBIST_SOURCES), and add $(LBIST_CPPFLAGS).
LBIST_DIR := $(patsubst %/,%,$(dir $(lastword $(MAKEFILE_LIST))))
LBIST_SOURCES := $(wildcard $(LBIST_DIR)/*.c) $(LBIST_DIR)/../hal/driver.c
LBIST_CPPFLAGS := -I$(LBIST_DIR) -I$(LBIST_DIR)/..
