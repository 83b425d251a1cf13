#!/bin/sh
# The library's size, its repairs on a real circuit under QEMU, and skipped instructions.
# It skips a sample of the instructions. SKIP_STRIDE=1 skips each, which is slow.
. tests/bench/common.sh

heading "Firmware size, in bytes"
make -s size | grep '^|'

inject() {
    # shellcheck disable=SC2046 # One word for each flag.
    measure run "$work/b14" $(for fault in "$@"; do echo "--inject $fault"; done) || true
    row "${*:-none}" "$(result verdict)" "$(result replaced_unit | sed 's/null//')"
}

echo
heading "Repair under QEMU: b14 with --units 4"
if [ -f "${CIRCUITS-}/itc99/b14.bench" ]; then
    "$lbist" build "$(bench_file b14)" -o "$work/b14" --units 4 >/dev/null
    "$lbist" export "$work/b14" --fault-list "$work/faults.csv" >/dev/null
    defect=$(awk -F, '$2 == "detected" && $3 >= last { last = $3; fault = $1 } END { print fault }' \
        "$work/faults.csv")
    row Injected Verdict "Replaced unit"
    echo "|---|---|--:|"
    inject
    for unit in 0 1 2 3; do
        inject "unit:$unit.5=$((unit % 2))"
        inject "unit:$unit.5=$((unit % 2))" "$defect"
    done
    inject unit:0.5=0 unit:2.5=1
    inject unit:4.5=1
    inject upset:1.5@50000
    inject hang@50000
    inject chain:1.3=1
    inject misr:7=0
else
    echo 'Skipped: CIRCUITS has no itc99/b14.bench.'
fi

echo
heading "One skipped instruction, with a defective circuit"
stride=${SKIP_STRIDE:-13}
[ "$stride" = 1 ] || printf 'A sample of one instruction in %s. SKIP_STRIDE=1 tries all.\n\n' "$stride"
row Instructions "Skips tried" "Verdict lost" "Caught by the recount" Passes
echo "|--:|--:|--:|--:|--:|"
make -s build/checked/tests/firmware/test_skip >/dev/null
SKIP_STRIDE=$stride build/checked/tests/firmware/test_skip >"$work/skips" 2>&1 || {
    cat "$work/skips"
    exit 1
}
sed -n 's/^skips: //p' "$work/skips"
