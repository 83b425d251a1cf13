#!/bin/sh
# Usage: equivalence.sh NETLIST RTL_FOLDER
# Has Yosys prove that lbist_design with lbist_test low equals a flat netlist. The
# original reaches Yosys without lbist, so lbist's readers are under test too.
set -eu

bench_to_verilog() {
    tr -d '\r' | awk -F '[ =(),]+' '
        $1 == "INPUT" || $1 == "OUTPUT" { ports = ports ", " $2; body = body tolower($1) " " $2 ";\n" }
        /^[^#]*=/ {
            inputs = $3
            for (i = 4; i < NF; i++) inputs = inputs ", " $i
            if ($2 == "DFF") gates = gates "always @(posedge clock) " $1 " <= " $3 ";\n"
            else gates = gates ($2 == "BUFF" ? "buf" : tolower($2)) " (" $1 ", " inputs ");\n"
            nets = nets ($2 == "DFF" ? "reg " : "wire ") $1 ";\n"
        }
        END { print "module original (clock" ports ");\ninput clock;\n" body nets gates "endmodule" }'
}

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp "$2"/*.v "$work"
case $1 in
*.bench) bench_to_verilog <"$1" >"$work/original.v" ;;
*) cp "$1" "$work/original.v" ;;
esac

cd "$work"
top=$(sed -n 's/^module \([A-Za-z0-9_]*\).*/\1/p' original.v)
# Flip-flops and clock gates are cut out and paired by name: what reaches their data, clock and reset
# pins must be equal, like the outputs. The other test inputs are left free.
cut='proc; expose -evert w:lbist_state %m lbist_* %d %C; flatten; rename -hide a:hdlname'
yosys -p "
    read_verilog original.v lbist_library.v; hierarchy -top $top; rename -top gold
    $cut; design -stash gold

    read_verilog -DLBIST_NO_BLACK_BOXES lbist_*.v
    hierarchy -top lbist_design; rename -top gate; $cut
    delete -port gate/lbist_*; cd gate; connect -nounset -set lbist_test 0; cd
    setundef -undriven -anyseq gate; opt_expr -keepdc; opt_clean

    design -copy-from gold -as gold gold; expose -shared -evert-dff gold gate; opt_clean
    select -assert-none gold/t:*ff* gate/t:*ff* %u gold/t:*latch* %u gate/t:*latch* %u
    miter -equiv -flatten gold gate both; hierarchy -top both
    techmap; abc -script +strash;ifraig;map; opt_clean; sat -verify -prove trigger 0" >log
grep 'SAT proof finished' log
