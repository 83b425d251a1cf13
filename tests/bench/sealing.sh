#!/bin/sh
# Checks what build claims against the firmware and the grader, and measures shift toggles.
set -eu

lbist=build/lbist
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# The first value of that key in the JSON on standard input.
first() {
    awk -F'[":, ]+' -v key="$1" '$2 == key && !found { print $3; found = 1 }'
}

echo "## Claims of the default build"
echo
if [ ! -d "${CIRCUITS:-}/itc99" ]; then
    echo "Skipped: set CIRCUITS to a folder with the benchmark circuits."
    exit 0
fi
echo "| Circuit | Faults | Aborted | Skipped | Claimed | Graded from the export | Under QEMU |"
echo "|---|--:|--:|--:|--:|--:|---|"
for circuit in iscas85/c7552 iscas89/s38417 itc99/b14 itc99/b17; do
    netlist=$CIRCUITS/$circuit.bench
    "$lbist" build "$netlist" -o "$work/out" --json >"$work/result"
    "$lbist" export "$work/out" --patterns "$work/out.pat" >/dev/null
    printf '| %s |' "${circuit#*/}"
    for key in total aborted skipped detected; do
        printf ' %s |' "$(first $key <"$work/result")"
    done
    printf ' %s | %s |\n' "$("$lbist" grade "$netlist" "$work/out.pat" --json | first detected)" \
        "$("$lbist" run "$work/out" --json | first verdict)"
done

echo
echo "## Scan cells that toggle in a shift clock of b17"
echo
echo "| Options | Peak | Mean | Cycles |"
echo "|---|--:|--:|--:|"
for options in "--bundles 1" "--bundles 4 --shift-limit 1"; do
    # shellcheck disable=SC2086 # The options are several words.
    "$lbist" build "$CIRCUITS/itc99/b17.bench" -o "$work/out" --json $options >"$work/result"
    printf '| %s | %s | %.1f | %s |\n' "\`$options\`" "$(first peak <"$work/result")" \
        "$(first mean <"$work/result")" "$(first cycles <"$work/result")"
done
