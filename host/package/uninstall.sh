#!/bin/sh
# Usage: uninstall.sh ROOT
# Removes the files in install.sh's manifest, and lbist's own folders once they are empty.
set -eu

root=$1
manifest=$root/share/lbist/installed-files
if [ ! -f "$manifest" ]; then
    echo "make install put nothing under $root; give the same PREFIX and DESTDIR as then." >&2
    exit 1
fi

while IFS= read -r file; do
    rm -f "$root/$file"
done <"$manifest"
for folder in lib/lbist include/lbist share/lbist share/doc/lbist; do
    if [ -d "$root/$folder" ]; then
        find "$root/$folder" -type d -empty -delete
    fi
done
echo "Removed lbist from $root"
