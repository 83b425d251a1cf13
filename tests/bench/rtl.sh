#!/bin/sh
# The Verilog against the C model under QEMU, the proofs of equivalence, and the tester's area.
# With arguments, it only simulates those netlists.
. tests/bench/common.sh

hardware="--chains 48 --bundles 2 --generator 64 --units 4"

# Prints a cell: the verdict, if the whole result with every signature is the same on both sides.
compare() {
    "$lbist" run "$work/chip" --image "$work/image/image.lbi" --run-on --json "$@" >"$work/model" || true
    "$lbist" run "$work/chip" --image "$work/image/image.lbi" --run-on --json "$@" --rtl \
        >"$work/verilog" 2>"$work/messages" || true
    if [ -s "$work/model" ] && cmp -s "$work/model" "$work/verilog"; then
        printf ' %s |' "$(result verdict "$work/verilog")"
    else
        printf ' DIFFERS |'
        cat "$work/messages" >&2
        touch "$work/failed"
    fi
}

# Arguments: the row's name, the fault model, options for build.
build_row() {
    printf '| %s | %s |' "$1" "$2"
    model=$2
    shift 2
    "$lbist" build "$netlist" -o "$work/image" --chip "$work/chip/chip.ini" --faults "$model" \
        --json "$@" >"$work/built"
    for key in random.patterns seeds.count streams.patterns vectors.patterns cycles; do
        printf ' %s |' "$(result $key "$work/built")"
    done
    compare
    awk -F '[":, ]+' '/^  "/ { part = $2 } $2 == "kind" { kind = $3 }
        part == "checks" && $2 == "cycles" && (kind == "flush" || kind == "interval") { sum += $3 }
        END { printf " %d |", sum }' "$work/verilog"
    compare --inject unit:2.5=1
    compare --inject "$fault"
    echo
}

# Prints 16 cubes in which one bit in $1 matters. Full ones travel as stored slices, which the
# encoder packs as vectors or within streams, whichever is smaller.
cubes() {
    awk -v rarity="$1" '/^#/ { print }
    $1 == "signals" {
        print
        for (p = 0; p < 16; p++) {
            for (i = 1; i < NF; i++) {
                state = (state * 75 + 74) % 65537
                printf "%s", state % rarity ? "X" : int(state / 64) % 2
            }
            print ""
        }
    }' "$work/all.pat"
}

# Arguments: netlist, its name in the table, fault models, more options for the hardware.
simulate() {
    netlist=$1
    rm -rf "$work/chip"
    # shellcheck disable=SC2086 # The options are several words.
    "$lbist" build "$netlist" -o "$work/chip" $hardware ${4-} --random 8 --top-up none --json \
        >"$work/built"
    "$lbist" rtl "$work/chip" >/dev/null
    "$lbist" export "$work/chip" --patterns "$work/all.pat" --fault-list "$work/faults.csv" >/dev/null
    cubes 29 >"$work/sparse.pat"
    cubes 1 >"$work/full.pat"
    fault=$(awk -F , '$2 == "detected" && ++seen == 100 { print $1 }' "$work/faults.csv")
    # The hardware treats all seeds alike, so only small circuits pay for a top-up.
    top_up=none
    [ "$(result faults.total "$work/built")" -gt 20000 ] || top_up=seeds
    for model in $3; do
        build_row "$2" "$model" --random 128 --top-up $top_up --interval-cycles 2000
        [ $top_up = none ] || build_row "$2" "$model" --random 0 --interval-cycles 2000
        build_row "$2" "$model" --patterns "$work/sparse.pat"
        build_row "$2" "$model" --patterns "$work/full.pat"
    done
}

prove() {
    rm -rf "$work/proof"
    "$lbist" build "$1" -o "$work/proof" --random 8 --top-up none >/dev/null
    "$lbist" rtl "$work/proof" --area --json >"$work/areas"
    proof=proved
    sh tests/rtl/equivalence.sh "$1" "$work/proof/rtl" >/dev/null || { proof=FAILED && touch "$work/failed"; }
    printf '| %s | %s | %s | %s+1 |' "${1##*/}" $proof "$(result area.bits "$work/areas")" \
        "$(result chip.units "$work/proof/build.json")"
    for key in lfsrs checkers switch tester; do
        printf ' %.0f |' "$(result area.$key "$work/areas")"
    done
    echo
}

chosen=$*
real=true
[ -d "${CIRCUITS:-}/iscas89" ] || real=false

heading "The Verilog against the model"
$real || printf 'Only the examples: set CIRCUITS to a folder with the benchmark circuits.\n\n'
echo "Built with \`$hardware\`. A verdict stands where both sides gave the same signatures too."
echo
echo "| Circuit | Faults | Random | Seeds | Streams | Vectors | Cycles stated | Healthy | Cycles in Verilog | Failed unit | Stuck line |"
echo "|---|---|--:|--:|--:|--:|--:|---|--:|---|---|"
if [ $# = 0 ]; then
    simulate vectors/example.bench "example, with inverter" "stuck-at loc los" --inverter
    set -- vectors/example.bench vectors/gated.v
    $real && set -- "$@" "$CIRCUITS/iscas89/s5378.bench" "$CIRCUITS/itc99/b14.bench" \
        "$CIRCUITS/verilog/ibex_gated_sky130hd.v"
fi
for file in "$@"; do
    simulate "$file" "${file##*/}" "stuck-at loc"
done

test ! -e "$work/failed"
[ -z "$chosen" ] || exit 0

echo
heading "Equivalence with test mode off, and area in inverters"
echo "| Circuit | Equivalence | PRPG bits | Units | LFSRs | Checkers | Switch | Whole controller |"
echo "|---|---|--:|---|--:|--:|--:|--:|"
prove vectors/example.bench
prove vectors/gated.v
! $real || prove "$CIRCUITS/iscas89/s5378.bench"
test ! -e "$work/failed"
