#!/bin/sh
# The claims of default builds, judged on the synthesized gates.
. tests/bench/common.sh
. tests/bench/chips.sh
section "Gate campaigns" chips

row Netlist "Faults tried" Noticed Redundant "False passes" "CPU s"
echo "|---|--:|--:|--:|--:|--:|"
for name in tinyqv housekeeping latch_mem clocking; do
    with_chip $name measure_quietly build -o "$work/out"
    measure_quietly campaign "$work/out" --into gates --parts design --sample 6000
    row $name "$(result parts.design.faults)" "$(result parts.design.noticed)" \
        "$(result parts.design.redundant)" "$(result false_passes)" \
        "$(calculate %.0f "$(cpu_seconds)")"
done
