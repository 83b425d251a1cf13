#!/bin/sh
# Test sets against Atalanta's.
. tests/bench/common.sh
section "Test sets"

echo "Stuck-at faults. Atalanta's figures are in brackets."
echo
row Circuit Detected Aborted "Patterns, \`--fill x\`" Seconds "\`--fill random\`" Seconds MiB
echo "|---|--:|--:|--:|--:|--:|--:|--:|"
while read -r name detected aborted patterns time; do
    measure atpg "$(bench_file "$name")" -o "$work/set.pat"
    set -- "$name" "$(result faults.detected) ($detected)" "$(result faults.aborted) ($aborted)" \
        "$(result patterns) ($patterns)" "$(seconds)"
    measure atpg "$(bench_file "$name")" -o "$work/set.pat" --fill random
    row "$@" "$(result patterns)" "$(seconds) ($(atalanta_seconds "$name" "$time"))" "$(mebibytes)"
done <<ROWS
c2670 7031 27 108 0.3
c7552 19634 56 202 1.1
s5378 14682 0 255 0.04
s15850 48413 1 439 0.3
s38417 114912 4 902 1.7
b14 58201 6 932 2.7
b15 51638 432 652 33
b17 186185 1098 2315 44
b21 119409 22 1661 10
b22 174068 34 1994 26
ROWS
