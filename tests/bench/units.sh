#!/bin/sh
# Coverage of random patterns against the number of generator units, beside that of Shimizu et al.
. tests/bench/common.sh
section "Generator units" iscas89

# Prints one cell of the current row. Arguments: circuit, the published figure, options for build.
cell() {
    netlist=$(bench_file "$1") published=$2
    shift 2
    measure build "$netlist" -o "$work/out" --generator "$bits" --chains "$bits" --units "$units" \
        --random 500000 --top-up none "$@"
    faults=models.stuck-at.collapsed
    printf ' %s (%s) |' \
        "$(calculate %.1f "100 * $(result $faults.detected) / $(result $faults.total)")" "$published"
}

echo "Collapsed stuck-at coverage in percent after 500,000 random patterns, with one chain for each"
echo "PRPG bit and no phase shifter. The published figure is in brackets."
echo
row Bits Units s15850.1 s13207.1 c7552
echo "|--:|---|--:|--:|--:|"
while read -r bits units spares s15850 s13207 c7552; do
    set -- --no-phase-shifter
    [ "$spares" = 1 ] || set -- "$@" --no-spare
    printf '| %s | %s+%s |' "$bits" "$units" "$spares"
    cell s15850.1 "$s15850" "$@"
    cell s13207.1 "$s13207" "$@"
    cell c7552 "$c7552" "$@"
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
