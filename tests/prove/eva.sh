#!/bin/sh
# Usage: eva.sh [short|any|exact]...
# Runs Eva on reader.c for slots of those lengths, by default all three, and holds its alarms to
# the table in docs/analysis.md.
set -eu

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# An alarm in one of these must name its caller, or one proof would seem to cover them all.
inlined=lbist_word,lbist_half,record_bytes
# These, and the cases that are kept apart below, only make Eva more precise.
inlined=$inlined,is_within,smaller,read_prefix,read_on,read_group,fed_command
returns=check:full,hardware_is_sound:full,lbist_image_open:0,lbist_program_next:full
returns=$returns,lbist_image_interval:full,lbist_program_start_fed:full
cases=main:4,run:400,check:1000,lbist_image_open:200,lbist_image_interval:10
cases=$cases,lbist_program_start_fed:4,read_bundles:10,read_bits:2

# Prints a line for each function and kind of alarm, with their number.
alarms() {
    frama-c -c11 -machdep gcc_x86_32 -cpp-extra-args="-I. -DLEAST=$1u -DMOST=$2u" \
        tests/prove/reader.c firmware/image.c firmware/program.c firmware/crc.c \
        -inline-calls "$inlined" -eva -eva-no-show-progress -eva-no-print \
        -eva-alloc-builtin fresh -eva-domains equality,octagon -eva-octagon-through-calls \
        -eva-auto-loop-unroll 2 -eva-split-return-function "$returns" \
        -eva-slevel-function "$cases" -then -report-csv "$work/report" >"$work/log" 2>&1 ||
        { cat "$work/log" >&2 && exit 1; }
    awk -F '\t' 'NR > 1 && $6 !~ /^(Valid|Considered valid)$/ { count[$4 " " $5]++ }
        END { for (key in count) print key, count[key] }' "$work/report" | sort
}

# The same from that column of the table. A row counts only if its proof is written down.
recorded() {
    awk -F ' *[|] *' -v column="$1" '
        /^### / { written[substr($0, 5)] = 1 }
        /^[|] `[a-z0-9_]+` [|] `[a-z_]+` [|]/ && column && $column > 0 {
            gsub(/`/, "")
            proof[$2 " " $3 " " $column] = $6
        }
        END { for (row in proof) if (proof[row] in written) print row }' docs/analysis.md | sort
}

[ $# -gt 0 ] || set -- short any exact
for lengths in "$@"; do
    case $lengths in
    short) least=0 most=39 column=0 ;;
    any) least=40 most=4294967295 column=4 ;;
    exact) least=1000 most=1000 column=5 ;;
    *) echo "eva.sh: there is no analysis '$lengths'" >&2 && exit 2 ;;
    esac
    alarms "$least" "$most" >"$work/found"
    recorded "$column" >"$work/recorded"
    if ! diff "$work/recorded" "$work/found"; then
        grep -A1 'eva:alarm' "$work/log" >&2 || true
        echo "eva: $lengths: the alarms (>) are not those that docs/analysis.md proves (<)" >&2
        exit 1
    fi
    awk -v lengths="$lengths" '{ sum += $3 }
        END { print "eva: " lengths ": " sum + 0 " alarms, each with a written proof" }' "$work/found"
done
