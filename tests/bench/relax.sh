#!/bin/sh
# Peak launch WSA of compact, randomly filled sets, after each method of `lbist relax`.
set -eu
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Runs lbist, and leaves its JSON in $work/json and its CPU seconds in $seconds.
timed() {
    command time -f '%U %S' -o "$work/time" build/lbist "$@" --json >"$work/json" 2>"$work/log" ||
        { cat "$work/log" >&2; exit 1; }
    seconds=$(awk '{ print $1 + $2 }' "$work/time")
}

# The number under a key of the result, or under a key within that.
number() {
    sed -n "/\"$1\"/,\$s/.*\"${2:-$1}\": \([0-9]*\).*/\1/p" "$work/json" | head -n 1
}

row() {
    timed atpg "$1" --faults loc --fill random -o "$work/in.pat"
    atpg_seconds=$seconds
    cuts=
    for method in preferred jp ctx; do
        timed relax "$1" "$work/in.pat" --method $method -o "$work/out.pat"
        cuts="$cuts $(number peak_wsa after)"
    done
    echo "$(basename "$1") $(number clock_gates) $(number patterns) $(number detected before)" \
        "$(number detected after) $(number peak_wsa before) $cuts $atpg_seconds $seconds"
}

echo '## Launch switching'
echo
for netlist in vectors/gated.v "${CIRCUITS:-}"/verilog/ibex_gated_sky130hd.v \
    "${CIRCUITS:-}"/verilog/aes_gated_nangate45.v "${CIRCUITS:-}"/itc99/b14.bench \
    "${CIRCUITS:-}"/itc99/b15.bench; do
    if [ -f "$netlist" ]; then
        row "$netlist" >>"$work/rows"
    else
        printf 'Skipped: CIRCUITS has no %s.\n\n' "$(basename "$netlist")"
    fi
done

echo '| Design | Clock gates | Patterns | Detected before | After | Peak WSA | Preferred fill' \
    '| JP-fill | CTX | atpg s | CTX s |'
echo '|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|'
awk '{
    printf "| %s | %d | %d | %d | %d | %d |", $1, $2, $3, $4, $5, $6
    for (i = 7; i <= 9; i++) {
        printf " %.1f%% |", 100 * ($6 - $i) / $6
        if ($2 > 0)
            sum[i] += 100 * ($6 - $i) / $6
    }
    gated += $2 > 0
    printf " %.2f | %.2f |\n", $10, $11
}
END {
    printf "| Mean of the gated designs | | | | | | %.1f%% | %.1f%% | %.1f%% | | |\n",
        sum[7] / gated, sum[8] / gated, sum[9] / gated
}' "$work/rows"
echo '| WO 2010/021233, 79% gated | 3441 | | | | | 15.2% | 15.9% | 23.9% | | |'
echo '| WO 2010/021233, 31% gated | 65 | | | | | 15.6% | 17.2% | 17.4% | | |'
echo
echo 'Percentages are cuts in the peak, and times are CPU seconds. The published rows are for a'
echo 'processor that is not available.'
