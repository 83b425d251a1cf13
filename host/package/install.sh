#!/bin/sh
# Usage: install.sh BUILD ROOT
# Copies the product below ROOT, and lists each file in a manifest for uninstall.sh.
set -eu

build=$1
root=$2
manifest=share/lbist/installed-files
umask 022

# put MODE SOURCE TARGET
put() {
    mkdir -p "$root/$(dirname "$3")"
    echo "$3" >>"$root/$manifest"
    install -m "$1" "$2" "$root/$3"
}

# put_all FOLDER FILE...: each keeps its path, below that folder.
put_all() {
    folder=$1
    shift
    for file in "$@"; do
        put 644 "$file" "$folder/$file"
    done
}

# yielding_header NAME
yielding_header() {
    cat <<END
/* Gives way to a header of this name that comes later on the include path. */
#ifdef __has_include_next
#pragma GCC system_header
#if __has_include_next(<$1>)
#include_next <$1>
#else
#include "../../../share/lbist/$1"
#endif
#else
#include "../../../share/lbist/$1"
#endif
END
}

# An older release may have had files that this one lacks.
if [ -f "$root/$manifest" ]; then
    sh host/package/uninstall.sh "$root" >/dev/null
fi
mkdir -p "$root/share/lbist"
echo "$manifest" >"$root/$manifest"

put 755 "$build/lbist" bin/lbist
for library in "$build"/firmware/*/liblbist.a; do
    put 644 "$library" "lib/lbist/${library#"$build"/firmware/}"
done
for example in "$build"/firmware/*.elf; do
    put 644 "$example" "lib/lbist/examples/${example##*/}"
done
echo '#include "../../share/lbist/firmware/lbist.h"' | put 644 /dev/stdin include/lbist/lbist.h
for header in hal/port.h firmware/image.h firmware/image_format.h; do
    yielding_header "$header" | put 644 /dev/stdin "include/lbist/$header"
done
put_all share/lbist firmware/*.[ch] firmware/sources.mk firmware/CMakeLists.txt \
    firmware/include/*.h firmware/examples/*.[ch] \
    hal/*.[ch] hal/*.def hal/*/*.[ch] ld/*.ld vectors/*.bench vectors/*.v vectors/source/*
# shellcheck disable=SC2046 # These names hold no blank.
put_all share/doc/lbist LICENSE $(find . docs -maxdepth 1 -name '*.md' | sed 's|^\./||')
put 644 "$build/package/lbist.man" share/man/man1/lbist.1
put 644 "$build/package/lbist.bash" share/bash-completion/completions/lbist
put 644 "$build/package/lbist.zsh" share/zsh/site-functions/_lbist
put 644 "$build/package/lbist.fish" share/fish/vendor_completions.d/lbist.fish
echo "Installed $(wc -l <"$root/$manifest") files under $root"
