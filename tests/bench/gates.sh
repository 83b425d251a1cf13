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

hardware_row() {
    measure_quietly campaign "$work/out" --into gates --parts inserted,controller --sample 8000
    testable="$(result parts.controller.faults) - $(result parts.controller.redundant)"
    row "$1" "$(result parts.controller.faults)" \
        "$(calculate %.1f%% "100 * $(result parts.controller.noticed) / ($testable)")" \
        "$(result parts.inserted.faults)" "$(result parts.inserted.noticed)" "$(result harmful)" \
        "$(result false_logic_faults)" "$(result false_passes)"
}

echo
row Netlist "Controller's faults" Noticed "Inserted faults" Noticed Harmful "False logic faults" \
    "False passes"
echo "|---|--:|--:|--:|--:|--:|--:|--:|"
measure_quietly build "$(bench_file s953)" -o "$work/out"
hardware_row s953
with_chip tinyqv measure_quietly build -o "$work/out"
hardware_row tinyqv
