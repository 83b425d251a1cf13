#!/bin/sh
# Every fault of the circuit and of the tester, through the firmware core, on default builds.
. tests/bench/common.sh
section "Fault campaigns"

row Circuit Into Injected Runs Repaired "False passes" "False logic faults" Late Misplaced "CPU s"
echo "|---|---|--:|--:|--:|--:|--:|--:|--:|--:|"
for name in c7552 s5378 b14; do
    "$lbist" build "$(bench_file $name)" -o "$work/out" >/dev/null
    for into in logic tester; do
        measure campaign "$work/out" --into $into
        row $name $into "$(result injected)" "$(result runs)" "$(result repaired)" \
            "$(result false_passes)" "$(result false_logic_faults)" "$(result late)" \
            "$(result misplaced)" "$(calculate %.1f "$(cpu_seconds)")"
    done
done
