#!/bin/sh
# Coverage of random patterns against the number of generator units, beside that of Shimizu et al.
set -eu

lbist=build/lbist
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Prints one cell. Arguments: netlist, bits, units, the published figure, options for build.
cell() {
    netlist=$1 bits=$2 units=$3 published=$4
    shift 4
    "$lbist" build "$netlist" -o "$work/out" --json --generator "$bits" --chains "$bits" \
        --units "$units" --random 500000 --top-up none "$@" >"$work/result"
    awk -F'[":, ]+' -v published="$published" '
        /"collapsed"/ { inside = 1 }
        inside && $2 == "total" { total = $3 }
        inside && $2 == "detected" { printf " %.1f (%s) |", 100 * $3 / total, published; exit }
    ' "$work/result"
}

echo "## Generator units"
echo
if [ ! -d "${CIRCUITS:-}/iscas89" ]; then
    echo "Skipped: set CIRCUITS to a folder with the benchmark circuits."
    exit 0
fi
echo "Collapsed stuck-at coverage in percent after 500,000 random patterns, with one chain for each"
echo "generator bit and no phase shifter. The published figure is in brackets."
echo
echo "| Bits | Units | s15850.1 | s13207.1 | c7552 |"
echo "|--:|---|--:|--:|--:|"
while read -r bits units spares s15850 s13207 c7552; do
    set -- --no-phase-shifter
    [ "$spares" = 1 ] || set -- "$@" --no-spare
    printf '| %s | %s+%s |' "$bits" "$units" "$spares"
    cell "$CIRCUITS/iscas89/s15850.1.bench" "$bits" "$units" "$s15850" "$@"
    cell "$CIRCUITS/iscas89/s13207.1.bench" "$bits" "$units" "$s13207" "$@"
    cell "$CIRCUITS/iscas85/c7552.bench" "$bits" "$units" "$c7552" "$@"
    echo
done <<ROWS
240 1 0 94.3 98.4 96.8
240 2 1 94.3 98.4 96.8
240 6 1 94.3 98.2 96.7
240 10 1 94.1 98.3 96.8
240 16 1 89.9 88.6 95.1
120 4 1 93.8 98.0 96.4
120 10 1 79.8 70.5 92.2
ROWS
