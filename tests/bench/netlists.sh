#!/bin/sh
# Reading time against size, and a build and a run of every Verilog and BLIF netlist.
set -eu

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Arguments: format, gates. Each block of 100 gates runs from one flip-flop to the next.
generate() {
    awk -v format="$1" -v gates="$2" 'BEGIN {
        if (format == "v") print "module top(input c, n0, n1, output n" gates ");"
        if (format == "blif") print ".model top\n.inputs n0 n1\n.outputs n" gates
        if (format == "bench") print "INPUT(n0)\nINPUT(n1)\nOUTPUT(n" gates ")"
        for (i = 2; i <= gates; i++) {
            y = "n" i
            a = "n" i - 1
            b = i % 100 ? "n" i - 1 - int(i / 7) % (i % 100) : ""
            if (format == "v" && b) print "NAND2_X1 u" i " (.A1(" a "), .A2(" b "), .ZN(" y "));"
            if (format == "v" && !b) print "DFF_X1 u" i " (.CK(c), .D(" a "), .Q(" y "));"
            if (format == "blif") print b ? ".names " a " " b " " y "\n11 0" : ".latch " a " " y
            if (format == "bench") print y " = " (b ? "NAND(" a ", " b ")" : "DFF(" a ")")
        }
        if (format == "v") print "endmodule"
    }' >"$work/large.$1"
}

printf '## Reading time: grade --random 1, whole process\n\n'
printf '| Format | Gates | CPU s | Peak MiB |\n|---|--:|--:|--:|\n'
for format in bench blif v; do
    for gates in 100000 300000 1000000; do
        generate "$format" "$gates"
        /usr/bin/time -f '%U %S %M' -o "$work/time" \
            build/lbist grade "$work/large.$format" --random 1 --threads 1 >/dev/null
        awk -v row="| .$format | $gates" '{ printf "%s | %.2f | %d |\n", row, $1 + $2, $3 / 1024 }' \
            "$work/time"
    done
done

# Arguments: netlist, options for build.
row() {
    build/lbist build "$@" -o "$work/out" --json >"$work/result"
    verdict=$(build/lbist run "$work/out" --json | sed -n 's/.*"verdict": "\([a-z-]*\)".*/\1/p')
    awk -F'[":, ]+' -v name="${1##*/}" -v verdict="$verdict" '
        /^  "/ { part = $2 }
        /^    "/ && part == "faults" { count[$2] = $3 }
        END { printf "| %s | %d | %d | %d | %d | %s |\n", name, count["total"], count["detected"],
                     count["redundant"], count["aborted"], verdict }' "$work/result"
    rm -rf "$work/out"
}

printf '\n## Verilog and BLIF netlists, default build, under QEMU\n\n'
if [ ! -d "${CIRCUITS:-}/verilog" ]; then
    echo 'Skipped: CIRCUITS has no verilog folder.'
    exit 0
fi
printf '| Netlist | Faults | Detected | Redundant | Aborted | Verdict |\n|---|--:|--:|--:|--:|---|\n'
for netlist in "$CIRCUITS"/verilog/*.v "$CIRCUITS"/blif/*.blif; do
    case $netlist in
    *_osu018.v) row "$netlist" --lib "$CIRCUITS/liberty/osu018_stdcells.lib" ;;
    *_sg13g2.v) row "$netlist" --lib "$CIRCUITS"/liberty/sg13g2_*.lib --top gcd ;;
    *) row "$netlist" ;;
    esac
done
