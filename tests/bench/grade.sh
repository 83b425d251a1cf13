#!/bin/sh
# The speed of `lbist grade`, and other tools' pattern files.
# FSIM=path times that simulator too, on the same patterns with the flip-flops cut into ports.
set -eu

lbist=build/lbist
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

if [ ! -d "${CIRCUITS-}/itc99" ]; then
    printf '## Fault simulation\n\nSkipped: CIRCUITS has no itc99 folder.\n'
    exit 0
fi

# Writes cut.bench, and 10,000 random patterns as lbist.pat and as fsim.test.
prepare() {
    awk -F '[ \t=()]+' -v work="$work" '
        /^INPUT/ { names = names " " $2; count++; print > (work "/cut.bench"); next }
        $2 == "DFF" {
            names = names " " $1; count++
            print "INPUT(" $1 ")" > (work "/cut.bench")
            print "OUTPUT(" $1 "_next)\n" $1 "_next = BUFF(" $3 ")" > (work "/gates")
            next
        }
        { print > (work "/gates") }
        END {
            print "signals" names > (work "/lbist.pat")
            for (i = 0; i < 1024; i++)
                for (bit = 1; bit < 1024; bit *= 2) digits[i] = digits[i] int(i / bit) % 2
            srand(1)
            for (p = 1; p <= 10000; p++) {
                row = ""
                while (length(row) < count) row = row digits[int(rand() * 1024)]
                print substr(row, 1, count) > (work "/lbist.pat")
                print p ": " substr(row, 1, count) > (work "/fsim.test")
            }
        }' "$1"
    cat "$work/gates" >>"$work/cut.bench"
}

# The median of five runs: CPU seconds and peak MiB.
measure() {
    for _ in 1 2 3 4 5; do
        /usr/bin/time -f '%U %S %M' -o "$work/time" "$@" >/dev/null
        awk '{ printf "%.2f %d\n", $1 + $2, $3 / 1024 }' "$work/time"
    done | sort -n | sed -n 3p
}

printf '## Fault simulation: 10,000 patterns from a file, whole process, one thread\n\n'
printf '| Circuit | CPU s | Peak MiB | With AVX2 | Portable | FSIM s, reference | FSIM s, here | Times faster |\n'
printf '|---|--:|--:|--:|--:|--:|--:|--:|\n'
for row in iscas89/s38417:0.28 itc99/b14:0.40 itc99/b15:0.58 itc99/b17:3.0 itc99/b22:1.1 itc99/b18_opt:18.6; do
    name=${row%:*}
    prepare "$CIRCUITS/$name.bench"
    set -- "$lbist" grade "$CIRCUITS/$name.bench" "$work/lbist.pat" --threads 1
    own="$(measure "$@") $(measure env LBIST_SIMD=avx2 "$@") $(measure env LBIST_SIMD=portable "$@")"
    peer=${FSIM:+$(measure "$FSIM" -t "$work/fsim.test" "$work/cut.bench")}
    echo "${name#*/} ${row#*:} $own $peer" | awk '{
        printf "| %s | %s | %d | %s | %s | %s | %s | %.0f |\n", $1, $3, $4, $5, $7, $2, $9,
            ($9 ? $9 : $2) / ($3 > 0.01 ? $3 : 0.01) }'
done

printf '\n## STIL files of other tools\n\n'
if [ ! -d "$CIRCUITS/patterns" ]; then
    echo 'Skipped: CIRCUITS has no patterns folder.'
    exit 0
fi
printf '| File | Patterns | Responses compared | Mismatched | Faults | Detected | Header: faults | Header: by simulation |\n'
printf '|---|--:|--:|--:|--:|--:|--:|--:|\n'
for file in "$CIRCUITS"/patterns/*/*.stil; do
    name=${file##*/}
    design=${name#FAN_}
    "$lbist" grade "${file%/*}/${design%%.*}.v" "$file" --json >"$work/result" 2>"$work/warnings" || {
        cat "$work/warnings" >&2
        exit 1
    }
    head -n 50 "$file" | awk -F '[":,() ]+' -v name="$name" '
        /total faults/ { faults = $(NF - 1) }
        /detected_by_simulation/ { simulated = $(NF - 1) }
        { value[$2] = $3 }
        END {
            printf "| %s | %d | %d | %d | %d | %d | %s | %s |\n", name, value["patterns"],
                value["compared"], value["mismatched"], value["total"], value["detected"], faults,
                simulated
        }' - "$work/result"
done
