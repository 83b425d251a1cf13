#!/bin/sh
# Usage: deb.sh BUILD
# Packs what install.sh installs. DEBFULLNAME and DEBEMAIL name the maintainer.
set -eu

build=$1
work=$build/package/deb
root=$work/debian/lbist
docs=$root/usr/share/doc/lbist
version=$("$build/lbist" --version | cut -d ' ' -f 2)
architecture=$(dpkg --print-architecture)
umask 022

# The notices of the libraries that are linked into the program and its example firmware.
write_copyright() {
    echo 'lbist is under the Apache License 2.0: see /usr/share/common-licenses/Apache-2.0.'
    for package in libcadical-dev libnewlib-arm-none-eabi; do
        notice=/usr/share/doc/$package/copyright
        if [ -f "$notice" ]; then
            printf '\n== Linked in from %s ==\n\n' "$package"
            cat "$notice"
        fi
    done
}

write_control() {
    : >"$work/debian/control"
    libraries=$(cd "$work" && dpkg-shlibdeps -O debian/lbist/usr/bin/lbist)
    # shellcheck disable=SC2016 # dpkg-query expands them.
    linked=$(dpkg-query -W -f '${source:Package} (= ${source:Version}), ' \
        libcadical-dev libnewlib-arm-none-eabi)
    cat <<END
Package: lbist
Version: $version
Architecture: $architecture
Maintainer: ${DEBFULLNAME:-lbist} <${DEBEMAIL:-lbist@localhost}>
Installed-Size: $(du -sk --apparent-size "$root/usr" | cut -f 1)
Depends: ${libraries#shlibs:Depends=}, qemu-system-arm
Recommends: verilator, g++, make
Suggests: gcc-arm-none-eabi, libnewlib-arm-none-eabi, libstdc++-arm-none-eabi-newlib, gdb-multiarch, yosys
Static-Built-Using: ${linked%, }
Section: electronics
Priority: optional
Description: in-field logic self-test for chips
 lbist turns a gate-level netlist into a small image of seeds, streams, repair
 tables and signatures. Bare-metal Arm firmware runs that image on an LBIST
 controller. The package holds the host tools and the firmware library, as
 sources and built for Cortex-M and Cortex-R.
END
}

rm -rf "$work"
sh host/package/install.sh "$build" "$root/usr" >/dev/null
mkdir "$root/DEBIAN"
rm "$root/usr/share/lbist/installed-files" "$docs/LICENSE"
mv "$root/usr/share/zsh/site-functions" "$root/usr/share/zsh/vendor-completions"
strip --remove-section=.comment "$root/usr/bin/lbist"
gzip -9n "$root/usr/share/man/man1/lbist.1"
write_copyright >"$docs/copyright"
write_control >"$root/DEBIAN/control"
(cd "$root" && find usr -type f | LC_ALL=C sort | xargs md5sum >DEBIAN/md5sums)

deb=$build/lbist_${version}_$architecture.deb
dpkg-deb --root-owner-group --build "$root" "$deb" >/dev/null
echo "Wrote $deb"
