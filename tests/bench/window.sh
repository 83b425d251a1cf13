#!/bin/sh
# What the planner spends in cycles and bytes: by default, for a goal, a preference and a budget.
. tests/bench/common.sh
section "Cycles and bytes"

# Arguments: options for build, beside those in $design.
plan_row() {
    # shellcheck disable=SC2086
    measure_quietly build $design "$@" -o "$work/out"
    testable=$(($(result faults.total) - $(result faults.redundant)))
    row "$name" "${label:-${*:+\`$*\`}}" "$(result cycles)" "$(result image_bytes)" \
        "$(calculate %.2f "100 * $(result faults.detected) / $testable")" "$(cpu_seconds)"
}

# Arguments: a name, the chains, the netlist and its options.
circuit_rows() {
    name=$1 chains=$2 label=
    shift 2
    design="$* --chains $chains"
    plan_row
    cycles=$(result cycles) bytes=$(result image_bytes)
    cp "$work/out/chip.ini" "$work/$name.ini"
    plan_row --goal 90
    plan_row --prefer time
    plan_row --prefer bytes
    plan_row --interval-cycles 1000
    plan_row --max-cycles $((cycles / 4))
    plan_row --max-bytes $((bytes / 2))
}

row Circuit Options Cycles Bytes "Testable faults detected, %" "CPU seconds"
echo "|---|---|--:|--:|--:|--:|"
circuit_rows s38417 56 "$(bench_file s38417)"
circuit_rows ibex 56 "$CIRCUITS/verilog/ibex_gated_sky130hd.v" \
    --lib "$CIRCUITS/liberty/sky130hd_tt.lib"
circuit_rows b17 49 "$(bench_file b17)"

# The same chip without its features, and without the comment that states its identity.
sed -E '/^(#|test_rules|guard|feed =|queue)/d; s/^version = 2/version = 1/' "$work/b17.ini" \
    >"$work/first.ini"
design=$(bench_file b17) label="A version 1 chip"
plan_row --chip "$work/first.ini"
