#!/bin/sh
# What it costs to deliver cubes with build --patterns.
. tests/bench/common.sh
section Streams iscas89

# Arguments: name, netlist, cubes.
rows() {
    for options in "" "--chains 12" "--one-seed" "--chains 12 --one-seed"; do
        # shellcheck disable=SC2086 # The options are several words.
        measure build "$2" --patterns "$3" -o "$work/out" $options
        care=$(result streams.care_bits)
        row "$1" "${options:+\`$options\`}" "$(result chip.chains)" "$(result chip.generator_bits)" \
            "$care" "$(calculate %.2f "($(result streams.bits) + $(result vectors.bits)) / $care")" \
            "$(calculate %.1f "$(result streams.clocks) / $(result streams.slices)")" \
            "$(result image_bytes)" "$(result cycles)" "$(verdict "$work/out")"
    done
}

row Cubes Options Chains PRPG "Care bits" "Bits per care bit" "Clocks per slice" \
    "Image bytes" Cycles Verdict
echo "|---|---|--:|--:|--:|--:|--:|--:|--:|---|"
for name in s15850 s38417 b15; do
    "$lbist" atpg "$(bench_file $name)" -o "$work/cubes.pat" >/dev/null
    rows $name "$(bench_file $name)" "$work/cubes.pat"
done
commercial=$CIRCUITS/patterns/tetramax/b15_2ig
if [ -f "$commercial.sa_nf.stil" ]; then
    rows "b15, TetraMAX" "$commercial.v" "$commercial.sa_nf.stil"
else
    printf '\nSkipped the TetraMAX cubes: there is no %s.\n' "$commercial.sa_nf.stil"
fi
echo
echo "Taking the first match on 12 chains, with an ideal code, stores 2.05 bits per care bit of commercial b15 cubes."
