#!/bin/sh
# The time of b17's test under QEMU, and its instructions counted twice: by the board's timer, as
# `lbist run` does, and in QEMU's execution trace.
. tests/bench/common.sh

section "Instructions and time under QEMU: b17 with --chains 49"
"$lbist" build "$(bench_file b17)" -o "$work/b17" --chains 49 >/dev/null
row Board Cycles "Total, µs" "Isolated, µs" "Instructions by the timer" "By the trace"
echo "|---|--:|--:|--:|--:|--:|"
for board in mps2-an385 microbit; do
    traced=$(sh tests/support/trace_instructions.sh "$lbist" "build/firmware/power_on-$board.elf" \
        "$work/result" "$work/b17" --board $board)
    row $board "$(result cycles)" "$(calculate %.0f "$(result microseconds.total)")" \
        "$(calculate %.0f "$(result microseconds.isolated)")" "$(result instructions)" "$traced"
    [ "$traced" = "$(result instructions)" ]
done
