#!/bin/sh
# Yosys's proofs that the test hardware leaves taped-out chips alone: in use, and behind its lock.
. tests/bench/common.sh
. tests/bench/chips.sh
section "Proofs" chips

memory='module RM_IHPSG13_1P_1024x8_c2_bm_bist (
    input A_CLK, A_REN, A_WEN, A_MEN, A_DLY, A_BIST_EN, A_BIST_CLK, A_BIST_REN, A_BIST_WEN, A_BIST_MEN,
    input [9:0] A_ADDR, A_BIST_ADDR, input [7:0] A_BM, A_DIN, A_BIST_BM, A_BIST_DIN, output [7:0] A_DOUT);
endmodule'

outcome() {
    if sh "$@" >"$work/messages" 2>&1; then echo proved; else echo FAILED && touch "$work/failed"; fi
}

# Arguments: the netlist, --lib, its Liberty file, and more options for build.
prove() {
    measure_quietly build "$@" -o "$work/out" --random 8 --top-up none
    "$lbist" rtl "$work/out" >/dev/null
    { zcat "$1" && { [ "$name" != sram_test ] || echo "$memory"; }; } >"$work/original.v"
    row "$name" "$(outcome tests/rtl/equivalence.sh "$work/original.v" "$work/out/rtl" "$3")" \
        "$(outcome tests/rtl/guard.sh "$work/out/rtl")"
    rm -r "$work/out"
}

row Netlist "Equal with the test off" "No write or flip starts a test"
echo "|---|---|---|"
for name in ${1:-tinyqv dj8 clocking sram_test}; do
    with_chip "$name" prove
done
test ! -e "$work/failed"
