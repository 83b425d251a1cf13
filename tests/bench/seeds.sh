#!/bin/sh
# Stuck-at seeds against those of JP 6391336 B2, and what self-checking units cost in seed bits.
. tests/bench/common.sh
section "Seeds for stuck-at faults"

# Arguments: circuit, chains, further options.
build_seeds() {
    netlist=$(bench_file "$1") chains=$2
    shift 2
    measure build "$netlist" -o "$work/out" --generator 100 --expand 1 --top-up seeds \
        --chains "$chains" "$@"
}

echo "A plain 100-bit LFSR, one pattern per seed, after 10,000 random patterns."
echo
row Circuit PRPG Seeds Published Ratio Detected Floor Unreachable "Aborted, skipped" Seconds MiB
echo "|---|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|"
product=1
while read -r name chains floor shifted direct inverted; do
    for variant in "$shifted phase shifter" "$direct no phase shifter" "$inverted inversion"; do
        case $variant in
        *no*) set -- --no-phase-shifter ;;
        *inversion) set -- --no-phase-shifter --inverter ;;
        *) set -- ;;
        esac
        build_seeds "$name" "$chains" --plain "$@"
        ratio=$(calculate %.3f "$(result seeds.count) / ${variant%% *}")
        [ $# != 0 ] || product=$(calculate %g "$product * $ratio")
        row "$name" "${variant#* }" "$(result seeds.count)" "${variant%% *}" "$ratio" \
            "$(result faults.detected)" "$floor" "$(result faults.unreachable)" \
            $(($(result faults.aborted) + $(result faults.skipped))) "$(seconds)" "$(mebibytes)"
    done
done <<ROWS
b14 3 58201 594 660 657
b15 5 51638 503 447 480
b17 24 186185 2471 2121 2352
b21 17 119409 961 941 1161
b22 5 174068 1318 1455 1436
ROWS
echo
echo "Geometric mean of the ratios with a phase shifter: $(calculate %.2f "$product ^ 0.2")."

echo
row Circuit "Seed bits, plain" "With \`--units 4\`" Ratio "Detected, plain" "With \`--units 4\`"
echo "|---|--:|--:|--:|--:|--:|"
for setting in b14:3 b15:5 b17:24; do
    build_seeds "${setting%:*}" "${setting#*:}" --plain
    bits=$(result seeds.bits) detected=$(result faults.detected)
    build_seeds "${setting%:*}" "${setting#*:}" --units 4
    row "${setting%:*}" "$bits" "$(result seeds.bits)" \
        "$(calculate %.2f "$(result seeds.bits) / $bits")" "$detected" "$(result faults.detected)"
done
