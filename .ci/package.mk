# Installing, and making the source archive and the Debian package.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
MANDIR ?= $(PREFIX)/share/man
COMPLETIONDIR ?= $(PREFIX)/share/bash-completion/completions

VERSION := $(shell sed -n 's/^.define SPL_VERSION "\(.*\)"/\1/p' lib/splineutils.h)
SUMMARY = small Unix filters for B-splines
MAINTAINER ?= The splineutils developers <root@localhost>
NAMES = $(notdir $(COMMANDS))
DEB_ROOT = $(BUILD)/deb/debian/splineutils
DEB_LIBDIR = /usr/lib/$$(dpkg-architecture -q DEB_HOST_MULTIARCH)
DEB_DOCS = $(DEB_ROOT)/usr/share/doc/splineutils
DEB_STRIP = strip --remove-section=.comment --remove-section=.note
MANUAL_DATE = $(shell sed -n 's/^\.Dd //p' man/splineutils.7)

installed_page = "$(DESTDIR)$(MANDIR)/man$(subst .,,$(suffix $(1)))/$(notdir $(1))"

.PHONY: install uninstall dist deb distcheck

$(BUILD)/completion.bash: cmd/completion.sh $(COMMANDS)
	sh $^ > $@

# The library is static, so its dependencies are not private to it.
install: all $(BUILD)/completion.bash
	install -d "$(DESTDIR)$(BINDIR)" "$(DESTDIR)$(LIBDIR)/pkgconfig" "$(DESTDIR)$(INCLUDEDIR)" \
	    "$(DESTDIR)$(COMPLETIONDIR)" $(foreach n,1 3 5 7,"$(DESTDIR)$(MANDIR)/man$(n)")
	install -m 755 $(COMMANDS) "$(DESTDIR)$(BINDIR)"
	install -m 644 $(LIBRARY) "$(DESTDIR)$(LIBDIR)"
	install -m 644 lib/splineutils.h "$(DESTDIR)$(INCLUDEDIR)"
	printf '%s\n' 'prefix=$(PREFIX)' 'libdir=$(LIBDIR)' 'includedir=$(INCLUDEDIR)' '' \
	    'Name: splineutils' 'Description: B-spline functions, curves and surfaces' \
	    'Version: $(VERSION)' 'Requires: libcjson >= $(LEAST_CJSON)' 'Cflags: -I$${includedir}' \
	    'Libs: -L$${libdir} -lsplineutils -lm -pthread' > $(BUILD)/splineutils.pc
	install -m 644 $(BUILD)/splineutils.pc "$(DESTDIR)$(LIBDIR)/pkgconfig"
	@$(foreach page,$(PAGES),install -m 644 $(page) $(call installed_page,$(page)) &&) true
	install -m 644 $(BUILD)/completion.bash "$(DESTDIR)$(COMPLETIONDIR)/splineutils"
	@$(foreach name,$(NAMES),ln -sf splineutils "$(DESTDIR)$(COMPLETIONDIR)/$(name)" &&) true

uninstall:
	rm -f $(NAMES:%="$(DESTDIR)$(BINDIR)/%") $(NAMES:%="$(DESTDIR)$(COMPLETIONDIR)/%") \
	    $(foreach page,$(PAGES),$(call installed_page,$(page))) \
	    "$(DESTDIR)$(COMPLETIONDIR)/splineutils" "$(DESTDIR)$(INCLUDEDIR)/splineutils.h" \
	    "$(DESTDIR)$(LIBDIR)/libsplineutils.a" "$(DESTDIR)$(LIBDIR)/pkgconfig/splineutils.pc"

dist:
	@mkdir -p $(BUILD)
	tar -czf $(BUILD)/splineutils-$(VERSION).tar.gz --sort=name --owner=0 --group=0 --numeric-owner \
	    --exclude=__pycache__ --transform='s,^,splineutils-$(VERSION)/,S' \
	    GNUmakefile Makefile README.md cmd lib man tests .ci .clang-format .clang-tidy .gitignore .ruff.toml

deb: all
	@.ci/install package
	rm -rf $(BUILD)/deb
	umask 022 && $(MAKE) install PREFIX=/usr LIBDIR=$(DEB_LIBDIR) DESTDIR=$(DEB_ROOT)
	$(DEB_STRIP) $(DEB_ROOT)/usr/bin/*
	$(DEB_STRIP) --strip-debug $(DEB_ROOT)$(DEB_LIBDIR)/libsplineutils.a
	gzip -9n $(DEB_ROOT)/usr/share/man/*/*
	install -D -m 644 README.md $(DEB_DOCS)/README.md
	install -D -m 644 -t $(DEB_DOCS)/examples \
	    $(filter-out tests/data/version-%,$(wildcard tests/data/*))
	umask 022 && printf '%s\n' 'splineutils ($(VERSION)) unstable; urgency=medium' '' \
	    '  * Version $(VERSION), as splineutils(7) describes it.' '' \
	    " -- $(MAINTAINER)  $$(date -u -R -d '$(MANUAL_DATE)')" | gzip -9n > $(DEB_DOCS)/changelog.gz
	install -d -m 755 $(DEB_ROOT)/DEBIAN
	umask 022 && cd $(DEB_ROOT) && find usr -type f | LC_ALL=C sort | xargs md5sum > DEBIAN/md5sums
	touch $(BUILD)/deb/debian/control
	cd $(BUILD)/deb && needs=$$(dpkg-shlibdeps -O debian/splineutils/usr/bin/*) && printf '%s\n' \
	    'Package: splineutils' 'Version: $(VERSION)' "Architecture: $$(dpkg --print-architecture)" \
	    'Maintainer: $(MAINTAINER)' 'Section: math' 'Priority: optional' \
	    "Depends: $${needs#*=}" 'Recommends: gnuplot-nox | gnuplot, libcjson-dev, pkg-config' \
	    'Description: $(SUMMARY)' \
	    ' Commands that interpolate, smooth, edit, query and plot spline functions,' \
	    ' curves and surfaces, with their static C library.' > debian/splineutils/DEBIAN/control
	dpkg-deb --root-owner-group --build $(DEB_ROOT) $(BUILD)

distcheck: dist deb
	@BUILD=$(BUILD) VERSION=$(VERSION) tests/distcheck
