#!/bin/sh
# Every fault of the circuit and of the tester, through the firmware core, on default builds.
set -eu
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

row() {
    command time -f '%U %S' -o "$work/time" \
        build/lbist campaign "$work/out" --into "$2" --json >"$work/json"
    printf '| %s | %s |' "$1" "$2"
    for key in injected runs repaired false_passes false_logic_faults late misplaced; do
        printf ' %s |' "$(sed -n "s/.*\"$key\": \([0-9]*\).*/\1/p" "$work/json")"
    done
    awk '{ printf " %.1f |\n", $1 + $2 }' "$work/time"
}

echo '## Fault campaigns'
echo
echo '| Circuit | Into | Injected | Runs | Repaired | False passes | False logic faults | Late' \
    '| Misplaced | CPU s |'
echo '|---|---|--:|--:|--:|--:|--:|--:|--:|--:|'
for circuit in iscas85/c7552 iscas89/s5378 itc99/b14; do
    netlist=${CIRCUITS:-}/$circuit.bench
    if [ ! -f "$netlist" ]; then
        echo "| ${circuit#*/} | skipped: not in CIRCUITS | | | | | | | | |"
        continue
    fi
    build/lbist build "$netlist" -o "$work/out" >/dev/null
    row "${circuit#*/}" logic
    row "${circuit#*/}" tester
done
