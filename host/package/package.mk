# make install     under PREFIX (/usr/local), staged below DESTDIR if that is set
# make uninstall   removes what that put there
# make deb         a Debian package in build/
# make reference   writes docs/commands.md again from the commands' option tables

PREFIX ?= /usr/local
PACKAGE := $(BUILD)/package
DESCRIBE := $(PACKAGE)/describe
DESCRIPTIONS := $(addprefix $(PACKAGE)/lbist.,man bash zsh fish markdown)

.PHONY: install uninstall deb reference descriptions

$(DESCRIBE): $(patsubst %.c,$(BUILD)/host/%.o,$(wildcard host/package/describe/*.c)) \
        $(BUILD)/host/libhost.a
	@mkdir -p $(@D)
	@$(CC) $(CFLAGS) $(LDFLAGS) $^ $(HOST_LIBS) -o $@

$(DESCRIPTIONS): $(PACKAGE)/lbist.%: $(DESCRIBE)
	@$(DESCRIBE) $* >$@

descriptions: $(DESCRIPTIONS)
test-programs: descriptions

reference: $(PACKAGE)/lbist.markdown
	cp $< docs/commands.md

# Through the environment, a path reaches the script whatever characters it holds.
install uninstall: export INSTALL_ROOT = $(DESTDIR)$(PREFIX)

install: all descriptions
	@sh host/package/install.sh $(BUILD) "$$INSTALL_ROOT"

uninstall:
	@sh host/package/uninstall.sh "$$INSTALL_ROOT"

deb: all descriptions
	@sh host/packages.sh "$(INSTALL_PACKAGES)" deb
	@sh host/package/deb.sh $(BUILD)
