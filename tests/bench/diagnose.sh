#!/bin/sh
# Injects random detected faults, and ranks them again from the log.
set -eu

lbist=build/lbist
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

printf '## Diagnosis\n\n'
if [ ! -f "${CIRCUITS-}/itc99/b14.bench" ]; then
    echo 'Skipped: CIRCUITS has no itc99/b14.bench.'
    exit 0
fi

# Prints the rank of the fault's class, or 0; the number of classes; and the CPU seconds.
try() {
    "$lbist" run "$work/out" --native --inject "$1" --log "$work/log" >/dev/null || true
    /usr/bin/time -f 'time %U %S' -o "$work/time" \
        "$lbist" diagnose "$work/out" "$work/log" --json >"$work/result"
    awk -v fault="\"$1\"" '
        /"faults":/ { classes++ }
        classes && ($1 == fault || $1 == fault ",") { rank = classes }
        $1 == "time" { print rank + 0, classes + 0, $2 + $3 }' "$work/result" "$work/time"
}

# Arguments: the fault model, and how many faults.
row() {
    "$lbist" build "$CIRCUITS/itc99/b14.bench" -o "$work/out" --faults "$1" >/dev/null
    "$lbist" export "$work/out" --fault-list "$work/faults.csv" >/dev/null
    awk -F, -v count="$2" '
        $2 == "detected" { faults[total++] = $1 }
        END { for (state = 1; count--;) print faults[(state = state * 48271 % 2147483647) % total] }' \
        "$work/faults.csv" | while read -r fault; do try "$fault"; done | awk -v model="$1" '
        { first += $1 == 1; listed += $1 > 0; alone += $1 == 1 && $2 == 1; seconds += $3 }
        END {
            printf "| b14 | %s | %d | %d | %d | %d | %.2f |\n", model, NR, first, alone, listed,
                seconds / NR
        }'
}

printf '| Circuit | Model | Injected | Its class ranked first | The only class | Listed | Mean CPU s |\n'
printf '|---|---|--:|--:|--:|--:|--:|\n'
row stuck-at 200
row loc 50
