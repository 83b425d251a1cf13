#!/bin/sh
# Usage: run.sh JOBS PROGRAM...
# Runs cmocka programs side by side, shows each one's output whole, and adds up the results.
set -eu

jobs=$1
shift
# Icarus, for one, changes the mode of its output file, and tests often run as root.
null_device=$(stat -c "%F %a" /dev/null)
# shellcheck disable=SC2016 # The inner shell expands these.
printf '%s\n' "$@" | xargs -P "$jobs" -n 1 sh -c '
    start=$(date +%s)
    timeout 900 "$0" >"$0.log" 2>&1 </dev/null || echo "$0 ended with status $?" >>"$0.log"
    printf "== %s (%s s)\n%s\n" "$0" $(($(date +%s) - start)) "$(grep -v "^\[ RUN" "$0.log")"'

if [ "$(stat -c "%F %a" /dev/null)" != "$null_device" ]; then
    echo "A test changed /dev/null, which was a $null_device." >&2
    exit 1
fi

for program in "$@"; do
    awk '/^\[       OK \]/ { passed++ }
         /^\[  SKIPPED \] [0-9]+ test/ { skipped += $4 }
         /^\[  FAILED  \] [0-9]+ test/ { failed += $4 }
         / ended with status [0-9]+$/ { if (!failed) failed = 1 }
         END { print passed + 0, failed + 0, skipped + 0, FILENAME }' "$program.log"
done | awk '{ passed += $1; failed += $2; skipped += $3 }
            $2 { print "failed: see " $4 }
            END { printf "%d passed, %d failed, %d skipped\n", passed, failed, skipped
                  exit failed || !passed }'
