#!/bin/sh
# Usage: own_headers.sh FOLDER
# Makes an application's headers, named like the library's, and own.c, which must get each of them.
set -eu
mkdir -p "$1/own/hal" "$1/own/firmware"
echo '#include "lbist.h"' >"$1/own.c"
for header in image core options port hal/port hal/driver hal/registers firmware/image; do
    name=own_$(echo "$header" | tr / _)
    echo "enum { $name };" >"$1/own/$header.h"
    printf '#include "%s.h"\nint has_%s = %s;\n' "$header" "$name" "$name" >>"$1/own.c"
done
echo 'struct lbist_port port_of_own_c;' >>"$1/own.c"
