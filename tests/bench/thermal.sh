#!/bin/sh
# Even heat: the fill, the order, and the firmware's pacing.
. tests/bench/common.sh
section "Even temperature"

share() {
    calculate %.2f "$(result "power_spread.$1") / $(result power_spread.random)"
}

rounded() {
    calculate %.2f "$(result "$1")"
}

# Arguments: a circuit's name and options.
even() {
    name=$1
    shift
    [ -f "$work/$name.pat" ] || measure atpg "$(bench_file "$name")" --fill x -o "$work/$name.pat"
    measure thermal "$(bench_file "$name")" "$work/$name.pat" -o "$work/even.pat" "$@"
}

echo "The spread of regional power, as a share of that with random fill."
echo
row Circuit Chains Patterns "Minimum transition" Balanced "Error of the tables" Seconds
echo "|---|---|--:|--:|--:|--:|--:|"
for circuit in s38417 b17; do
    for stitch in netlist position; do
        even $circuit --stitch $stitch
        row $circuit $stitch "$(result patterns)" "$(share min_transition)" "$(share balanced)" \
            "$(calculate %.0f%% "100 * $(result estimate_error)")" "$(seconds)"
    done
done

# A tiny die and a large energy per toggle, so that these small circuits heat it within a test.
tiny_die="--clock 2 --die 1,1,0.05 --layer 1,1,0.01,2,2e6"
echo
echo "The farthest from the target, in kelvin, with a band of 3."
echo
row Circuit Steps "Target, C" Before After Pieces "More time"
echo "|---|---|--:|--:|--:|--:|--:|"
while read -r circuit steps chains energy; do
    # shellcheck disable=SC2086 # Several options.
    even "$circuit" $tiny_die --to-air 60 --steps "$steps" --chains "$chains" --toggle-energy "$energy"
    row "$circuit" "$steps" "$(rounded target_celsius)" "$(rounded swing_kelvin.before)" \
        "$(rounded swing_kelvin.after)" "$(result pieces)" \
        "$(calculate %.2f%% "100 * $(result cycles.after) / $(result cycles.before) - 100")"
done <<ROWS
s15850 fill,order 2 100000
s38417 order 8 60000
b17 order 49 60000
ROWS

# shellcheck disable=SC2086 # Several options.
measure build "$(bench_file s5378)" -o "$work/paced" --thermal --faults loc $tiny_die --to-air 300 \
    --toggle-energy 20000
echo
echo "s5378 under QEMU, with a target of $(rounded thermal.target_celsius) C and a band of 3 K."
echo
row Run Verdict "At speed, C" "Cycles at rest"
echo "|---|---|--:|--:|"
for options in "--ambient 25" "--start-temperature 110" "--ambient 35" "--ambient -40" \
    "--ambient 120" "--inject sensor:dead"; do
    # shellcheck disable=SC2086 # Several options.
    "$lbist" run "$work/paced" $options >"$work/run" || true
    row "\`$options\`" "$(sed -n 's/^verdict *//p' "$work/run")" \
        "$(sed -n 's/^at speed: \(.*\) C,.*/\1/p' "$work/run")" \
        "$(sed -n 's/.*with \([0-9]*\) cycles at rest.*/\1/p' "$work/run")"
done
