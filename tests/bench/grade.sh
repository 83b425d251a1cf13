#!/bin/sh
# The speed of `lbist grade`, and other tools' pattern files.
# FSIM=path times that simulator too, on the same patterns with the flip-flops cut into ports.
. tests/bench/common.sh
section "Fault simulation: 10,000 patterns from a file, whole process, one thread"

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
median() {
    for _ in 1 2 3 4 5; do
        /usr/bin/time -f '%U %S %M' -o "$work/time" "$@" >/dev/null
        awk '{ printf "%.2f %d\n", $1 + $2, $3 / 1024 }' "$work/time"
    done | sort -n | sed -n 3p
}

row Circuit "CPU s" "Peak MiB" "With AVX2" Portable "FSIM s, reference" "FSIM s, here" "Times faster"
echo "|---|--:|--:|--:|--:|--:|--:|--:|"
for entry in s38417:0.28 b14:0.40 b15:0.58 b17:3.0 b22:1.1 b18_opt:18.6; do
    name=${entry%:*}
    prepare "$(bench_file "$name")"
    set -- "$lbist" grade "$(bench_file "$name")" "$work/lbist.pat" --threads 1
    own="$(median "$@") $(median env LBIST_SIMD=avx2 "$@") $(median env LBIST_SIMD=portable "$@")"
    peer=${FSIM:+$(median "$FSIM" -t "$work/fsim.test" "$work/cut.bench")}
    echo "$name ${entry#*:} $own $peer" | awk '{
        printf "| %s | %s | %d | %s | %s | %s | %s | %.0f |\n", $1, $3, $4, $5, $7, $2, $9,
            ($9 ? $9 : $2) / ($3 > 0.01 ? $3 : 0.01) }'
done

echo
section "STIL files of other tools" patterns
row File Patterns "Responses compared" Mismatched Faults Detected "Header: faults" "Header: by simulation"
echo "|---|--:|--:|--:|--:|--:|--:|--:|"
for file in "$CIRCUITS"/patterns/*/*.stil; do
    name=${file##*/}
    design=${name#FAN_}
    measure_quietly grade "${file%/*}/${design%%.*}.v" "$file"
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
