#!/bin/sh
# The library's size, its repairs on a real circuit under QEMU, and skipped instructions.
# SKIP_STRIDE=N tries only every Nth instruction.
set -eu

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

printf '## Firmware size, in bytes\n\n'
make -s size | grep '^|'

row() {
    # shellcheck disable=SC2046 # One word for each flag.
    build/lbist run "$work/b14" --json $(for fault in "$@"; do echo "--inject $fault"; done) \
        >"$work/run.json" || true
    awk -F '[":, ]+' -v faults="${*:-none}" '
        /"verdict":/ && !verdict { verdict = $3 }
        /"replaced_unit":/ && unit == "" { unit = $3 }
        END { printf "| %s | %s | %s |\n", faults, verdict, unit == "null" ? "" : unit }' \
        "$work/run.json"
}

printf '\n## Repair under QEMU: b14 with --units 4\n\n'
if [ -f "${CIRCUITS-}/itc99/b14.bench" ]; then
    build/lbist build "$CIRCUITS/itc99/b14.bench" -o "$work/b14" --units 4 >/dev/null
    build/lbist export "$work/b14" --fault-list "$work/faults.csv" >/dev/null
    defect=$(awk -F, '$2 == "detected" && $3 >= last { last = $3; fault = $1 } END { print fault }' \
        "$work/faults.csv")
    printf '| Injected | Verdict | Replaced unit |\n|---|---|--:|\n'
    row
    for unit in 0 1 2 3; do
        row "unit:$unit.5=$((unit % 2))"
        row "unit:$unit.5=$((unit % 2))" "$defect"
    done
    row unit:0.5=0 unit:2.5=1
    row unit:4.5=1
    row upset:1.5@50000
    row hang@50000
    row chain:1.3=1
    row misr:7=0
else
    echo 'Skipped: CIRCUITS has no itc99/b14.bench.'
fi

printf '\n## One skipped instruction, with a defective circuit\n\n'
printf '| Instructions | Skips tried | Verdict lost | Caught by the recount | Passes |\n'
printf '|--:|--:|--:|--:|--:|\n'
make -s build/checked/tests/firmware/test_skip >/dev/null
SKIP_STRIDE=${SKIP_STRIDE-1} build/checked/tests/firmware/test_skip >"$work/skips" 2>&1 || {
    cat "$work/skips"
    exit 1
}
sed -n 's/^skips: //p' "$work/skips"
