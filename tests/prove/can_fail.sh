#!/bin/sh
# Usage: can_fail.sh misra|eva
# Plants faults in a copy of the library, and demands that the check names them.
set -eu

copy=$(mktemp -d)
trap 'rm -rf "$copy"' EXIT
cp -r --parents firmware hal tests/prove docs/analysis.md "$copy"
cd "$copy"

must_fail() {
    if sh "$@" >output 2>&1; then
        echo "can_fail.sh: $1 passed a planted fault" >&2
        exit 1
    fi
}

must_say() {
    grep -q "$1" output && return
    cat output >&2
    echo "can_fail.sh: that lacks '$1'" >&2
    exit 1
}

if [ "$1" = misra ]; then
    cat >>hal/driver.c <<'END'
static void planted(uintptr_t base) {
    goto end;
end:
    *(volatile uint32_t *)base = 0u;
}
END
    must_fail tests/prove/misra.sh hal/driver.c
    must_say '15.1 has no deviation'
    must_say 'deviation 11.4 hal/driver.c matches 3'
    must_say 'deviation 15.5 anywhere matches 0'
else
    # The walk over the records may now read one byte past the image.
    sed -i 's/while (at < image->size - LBIST_CRC_BYTES)/while (at < image->size - 2)/' firmware/image.c
    must_fail tests/prove/eva.sh exact
    must_say '^> lbist_image_next mem_access'
fi
