#!/bin/sh
# Usage: synthesize.sh example|gated
# Prints the netlist of that example design, made with Yosys.
set -eu

cd "$(dirname "$0")"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# The .bench format has no compound gates, and no clock.
example() {
    grep -v -e AOI -e OAI -e MUX gates.genlib >"$work/simple.genlib"
    yosys -q -p "read_verilog example.v; synth -flatten -nofsm -noabc -top example; dffunmap
                 abc -genlib $work/simple.genlib; opt_clean -purge
                 write_blif -gates -impltf $work/example.blif"
    echo "# An 8-bit microcontroller with a timer and a keyed watchdog."
    echo "# Made from source/example.v by 'make vectors'."
    awk '
        function net(name) {
            sub(/^[A-Z0-9]+=/, "", name)
            if (name ~ /\$/) return name in numbers ? numbers[name] : numbers[name] = "n" ++count
            gsub(/\]/, "", name)
            gsub(/[.[]/, "_", name)
            return name
        }
        $1 == ".inputs" { for (i = 2; i <= NF; i++) if ($i != "clock") print "INPUT(" net($i) ")" }
        $1 == ".outputs" { for (i = 2; i <= NF; i++) print "OUTPUT(" net($i) ")" }
        $1 == ".latch" { print net($3) " = DFF(" net($2) ")" }
        $1 == ".names" { print net($3) " = BUFF(" net($2) ")" }
        $1 == ".gate" {
            kind = $2
            sub(/[0-9]?_X1/, "", kind)
            sub(/INV/, "NOT", kind)
            sub(/BUF/, "BUFF", kind)
            inputs = net($3)
            for (i = 4; i < NF; i++) inputs = inputs ", " net($i)
            print net($NF) " = " kind "(" inputs ")"
        }' "$work/example.blif"
}

gated() {
    yosys -q -p "read_verilog gated.v; synth -flatten -nofsm -noabc -top gated; dffunmap
                 rename -wire -suffix _reg t:\$_DFF_*; techmap -map flops.v
                 abc -genlib gates.genlib; splitnets; opt_clean -purge
                 write_verilog -noattr $work/gated.v"
    echo "// A sensor hub with nested clock gates, in Nangate45 cells."
    echo "// Made from source/gated.v by 'make vectors'."
    # One line for each instance.
    awk '/^\/\*/ || !NF { next }
         { sub(/^ +/, ""); printf "%s%s", $0, /;$|^endmodule/ ? "\n" : /,$/ ? " " : "" }' "$work/gated.v"
}

case ${1-} in
example) example ;;
gated) gated ;;
*) echo "usage: $0 example|gated" >&2 && exit 2 ;;
esac
