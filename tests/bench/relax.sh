#!/bin/sh
# Peak launch WSA of compact, randomly filled sets, after each method of `lbist relax`.
. tests/bench/common.sh

# Prints the figures of a netlist, with blanks between.
figures() {
    measure_quietly atpg "$1" --faults loc --fill random -o "$work/in.pat"
    atpg_seconds=$(cpu_seconds)
    cuts=
    for method in preferred jp ctx; do
        measure_quietly relax "$1" "$work/in.pat" --method $method -o "$work/out.pat"
        cuts="$cuts $(result peak_wsa.after)"
    done
    echo "${1##*/} $(result clock_gates) $(result patterns) $(result detected.before)" \
        "$(result detected.after) $(result peak_wsa.before) $cuts $atpg_seconds $(cpu_seconds)"
}

heading "Launch switching"
for netlist in vectors/gated.v "${CIRCUITS:-}"/verilog/ibex_gated_sky130hd.v \
    "${CIRCUITS:-}"/verilog/aes_gated_nangate45.v "${CIRCUITS:-}"/itc99/b14.bench \
    "${CIRCUITS:-}"/itc99/b15.bench; do
    if [ -f "$netlist" ]; then
        figures "$netlist" >>"$work/rows"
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
