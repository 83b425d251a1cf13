#!/bin/sh
# What it costs to deliver cubes with build --patterns.
set -eu

lbist=build/lbist
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Prints the last columns of a row. Arguments: netlist, cubes, options for build.
deliver() {
    netlist=$1 cubes=$2
    shift 2
    "$lbist" build "$netlist" --patterns "$cubes" -o "$work/out" --json "$@" >"$work/result"
    verdict=$("$lbist" run "$work/out" --json | sed -n 's/.*"verdict": "\([a-z-]*\)".*/\1/p')
    awk -F'[":, ]+' -v verdict="$verdict" '
        /^  "/ { part = $2; top[$2] = $3 }
        /^    "/ { value[part "." $2] = $3 }
        END {
            care = value["streams.care_bits"]
            printf " %d | %d | %d | %.2f | %.1f | %d | %d | %s |\n", value["chip.chains"],
                value["chip.generator_bits"], care,
                (value["streams.bits"] + value["vectors.bits"]) / care,
                value["streams.clocks"] / value["streams.slices"], top["image_bytes"],
                top["cycles"], verdict
        }' "$work/result"
}

# Arguments: name, netlist, cubes.
rows() {
    for options in "" "--chains 12" "--one-seed" "--chains 12 --one-seed"; do
        printf '| %s | %s |' "$1" "${options:+\`$options\`}"
        # shellcheck disable=SC2086 # The options are several words.
        deliver "$2" "$3" $options
    done
}

echo "## Streams"
echo
if [ ! -d "${CIRCUITS:-}/iscas89" ]; then
    echo "Skipped: set CIRCUITS to a folder with the benchmark circuits."
    exit 0
fi
echo "| Cubes | Options | Chains | Generator | Care bits | Bits per care bit | Clocks per slice | Image bytes | Cycles | Verdict |"
echo "|---|---|--:|--:|--:|--:|--:|--:|--:|---|"
for circuit in iscas89/s15850 iscas89/s38417 itc99/b15; do
    "$lbist" atpg "$CIRCUITS/$circuit.bench" -o "$work/cubes.pat" >/dev/null
    rows "${circuit#*/}" "$CIRCUITS/$circuit.bench" "$work/cubes.pat"
done
commercial=$CIRCUITS/patterns/tetramax/b15_2ig
if [ -f "$commercial.sa_nf.stil" ]; then
    rows "b15, TetraMAX" "$commercial.v" "$commercial.sa_nf.stil"
else
    printf '\nSkipped the TetraMAX cubes: there is no %s.\n' "$commercial.sa_nf.stil"
fi
echo
echo "Taking the first match on 12 chains, with an ideal code, stores 2.05 bits per care bit of commercial b15 cubes."
