#!/bin/sh
# Injects random detected faults, and ranks them again from the log.
. tests/bench/common.sh
section Diagnosis

# Prints the rank of the fault's class, or 0; the number of classes; and the CPU seconds.
try() {
    "$lbist" run "$work/out" --native --inject "$1" --log "$work/log" >/dev/null || true
    measure diagnose "$work/out" "$work/log"
    awk -v fault="\"$1\"" -v seconds="$(cpu_seconds)" '
        /"faults":/ { classes++ }
        classes && ($1 == fault || $1 == fault ",") { rank = classes }
        END { print rank + 0, classes + 0, seconds }' "$work/result"
}

# Arguments: the fault model, and how many faults.
model_row() {
    "$lbist" build "$(bench_file b14)" -o "$work/out" --faults "$1" >/dev/null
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

row Circuit Model Injected "Its class ranked first" "The only class" Listed "Mean CPU s"
echo "|---|---|--:|--:|--:|--:|--:|"
model_row stuck-at 200
model_row loc 50
