#!/bin/sh
# Checks what build claims against the firmware and the grader, and measures shift toggles.
. tests/bench/common.sh
section "Claims of the default build"

row Circuit Faults Aborted Skipped Claimed "Graded from the export" "Under QEMU"
echo "|---|--:|--:|--:|--:|--:|---|"
for name in c7552 s38417 b14 b17; do
    measure build "$(bench_file $name)" -o "$work/out"
    set -- $name "$(result faults.total)" "$(result faults.aborted)" "$(result faults.skipped)" \
        "$(result faults.detected)"
    "$lbist" export "$work/out" --patterns "$work/out.pat" >/dev/null
    measure grade "$(bench_file $name)" "$work/out.pat"
    row "$@" "$(result faults.detected)" "$(verdict "$work/out")"
done

echo
heading "Scan cells that toggle in a shift clock of b17"
row Options Peak Mean Cycles
echo "|---|--:|--:|--:|"
for options in "--bundles 1" "--bundles 4 --shift-limit 1"; do
    # shellcheck disable=SC2086 # The options are several words.
    measure build "$(bench_file b17)" -o "$work/out" $options
    row "\`$options\`" "$(result shift_toggles.peak)" \
        "$(calculate %.1f "$(result shift_toggles.mean)")" "$(result cycles)"
done
