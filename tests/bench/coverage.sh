#!/bin/sh
# The whole netlist's stuck-at faults by class, on default builds of taped-out chips.
. tests/bench/common.sh
. tests/bench/chips.sh
section "Test coverage" chips

put_classes() {
    row "$1" "$(result netlist.stuck-at.total)" "$(result netlist.stuck-at.detected)" \
        "$(result netlist.stuck-at.implied)" "$(result netlist.stuck-at.redundant)" \
        "$(result netlist.stuck-at.constrained)" "$(result netlist.stuck-at.excluded)" \
        "$(result netlist.stuck-at.undetected)" \
        "$(calculate %.2f%% "int($(result netlist.stuck-at.test_coverage) * 10000 + 1e-6) / 100")" \
        "$(seconds)"
}

row Netlist Faults Detected Implied Redundant Constrained Excluded Undetected "Test coverage" Seconds
echo "|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|"
for name in tinyqv ibex housekeeping ethmac dj8 mole99 sram_test latch_mem i4004 clocking \
    gpio_control_block gpio_logic_high; do
    with_chip $name measure_quietly build -o "$work/out"
    put_classes $name
done
for name in b15_2ig b15_4ig; do
    measure_quietly build "$CIRCUITS/patterns/tetramax/$name.v" -o "$work/out"
    put_classes $name
done
