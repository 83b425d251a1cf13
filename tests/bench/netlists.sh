#!/bin/sh
# Reading time against size, and a build and a run of every Verilog and BLIF netlist.
. tests/bench/common.sh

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

heading "Reading time: grade --random 1, whole process"
row Format Gates "CPU s" "Peak MiB"
echo "|---|--:|--:|--:|"
for format in bench blif v; do
    for gates in 100000 300000 1000000; do
        generate "$format" "$gates"
        measure grade "$work/large.$format" --random 1 --threads 1
        row ".$format" "$gates" "$(calculate %.2f "$(cpu_seconds)")" "$(mebibytes)"
    done
done

# Arguments: netlist, options for build.
build_row() {
    measure build "$@" -o "$work/out"
    row "${1##*/}" "$(result faults.total)" "$(result faults.detected)" "$(result faults.redundant)" \
        "$(result faults.aborted)" "$(verdict "$work/out")"
    rm -rf "$work/out"
}

echo
section "Verilog and BLIF netlists, default build, under QEMU" verilog
row Netlist Faults Detected Redundant Aborted Verdict
echo "|---|--:|--:|--:|--:|---|"
for netlist in "$CIRCUITS"/verilog/*.v "$CIRCUITS"/blif/*.blif; do
    case $netlist in
    *_osu018.v) build_row "$netlist" --lib "$CIRCUITS/liberty/osu018_stdcells.lib" ;;
    *_sg13g2.v) build_row "$netlist" --lib "$CIRCUITS"/liberty/sg13g2_*.lib --top gcd ;;
    *) build_row "$netlist" ;;
    esac
done
