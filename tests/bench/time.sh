#!/bin/sh
# The microseconds of a run under QEMU, beside those that `build` states.
. tests/bench/common.sh
section "Microseconds"

both() {
    calculate "%.0f (%.0f)" "$(result "microseconds.$1"), $(result "microseconds.$1" "$work/built")"
}

# Arguments: options for build, beside those in $design.
time_row() {
    # shellcheck disable=SC2086
    "$lbist" build $design "$@" -o "$work/out" --json >"$work/built"
    measure_quietly run "$work/out"
    total=$(both total) isolated=$(both isolated)
    measure_quietly run "$work/out" --periodic
    row "$name" "${label:-${*:+\`$*\`}}" "$(calculate %.0f "$(result cycles "$work/built") / 50")" \
        "$total" "$isolated" "$(both longest_slice)"
}

row Circuit Options "Cycles / 50" Total Isolated "Longest slice"
echo "|---|---|--:|--:|--:|--:|"
name=s38417 design="$(bench_file s38417) --chains 56"
time_row
name=ibex design="$CIRCUITS/verilog/ibex_gated_sky130hd.v --chains 56"
design="$design --lib $CIRCUITS/liberty/sky130hd_tt.lib"
time_row
name=b17 design="$(bench_file b17) --chains 49"
time_row
time_row --goal 90
time_row --interval-cycles 1000
time_row --prefer bytes
time_row --no-feed
