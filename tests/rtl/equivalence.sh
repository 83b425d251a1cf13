#!/bin/sh
# Usage: equivalence.sh NETLIST RTL_FOLDER [LIBERTY]
# Has Yosys prove that lbist_design, with lbist_test and lbist_hold low, equals a flat netlist. The
# original reaches Yosys without lbist, so lbist's readers are under test too. Each black box needs
# an empty module in NETLIST.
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

without_power_pins() {
    sed -zE 's/\.V(PWR|GND|PB|NB|DD|SS)\([^)]*\)\s*,?//g; s/,\s*\)\s*;/);/g'
}

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp "$2"/*.v "$work"
case $1 in
*.bench) bench_to_verilog <"$1" ;;
*) zcat -f "$1" | without_power_pins ;;
esac >"$work/original.v"
liberty=${3:+read_liberty -ignore_miss_func $(realpath "$3");}

cd "$work"
# A tri-state driver hands its enable and data to a black box, which says whether it drives.
sed -zE "s/assign (\S+) = ([^;]*) \? 1'bz : ([^;]*);/wire on; probe probe(\2, \3, on); assign \1 = on ? 1'b1 : 1'bz;/g" \
    lbist_library.v >models.v
echo 'module probe(input off, data, output on); endmodule' >>models.v
awk -v RS=endmodule '/probe/ { print $0 RS }' models.v >drivers.v
rm lbist_library.v
cells="$liberty read_verilog -overwrite drivers.v; read_verilog -nooverwrite models.v"
awk -v RS=endmodule '/module/ && !/\.[A-Za-z_0-9]+ *\(|assign|always|[ ;\n](and|or|not|buf) *\(/ { print $0 RS }' \
    original.v >stubs.v
top=$(grep -ho '^ *module [A-Za-z0-9_]*' original.v stubs.v | awk '{ print $2 }' | sort | uniq -u)
hold=$(! grep -q 'wire lbist_hold,' lbist_design.v || echo 'connect -nounset -set lbist_hold 0;')

# What stores, and each black box, is cut out and paired by name: what reaches its pins must be
# equal, like the outputs. The other test inputs and all inserted flip-flops are left free.
# shellcheck disable=SC2016 # The dollars are Yosys's.
cut='proc; tribuf;
    rename -wire t:$*dff* t:$*DFF* %u t:$*latch* %u t:$*LATCH* %u SIDE lbist_* $paramod* %u %u %d;
    flatten; hierarchy -top SIDE; tribuf -formal; chformal -remove; setundef -zero;
    expose -evert t:$*dff* t:$*DFF* %u t:$*latch* %u t:$*LATCH* %u c:$* %d =A:blackbox %C %u;
    delete SIDE/t:* SIDE/t:$* %d; rename -hide a:hdlname'
yosys -p "
    $cells; read_verilog original.v; hierarchy -top $top; rename -top gold;
    $(echo "$cut" | sed s/SIDE/gold/g); design -stash gold;

    $cells; read_verilog stubs.v lbist_*.v; hierarchy -top lbist_design; rename -top gate;
    $(echo "$cut" | sed s/SIDE/gate/g);
    delete -port gate/lbist_*; cd gate; connect -nounset -set lbist_test 0; $hold cd;
    opt_expr -keepdc; opt_dff t:\$dlatch; setundef -undriven -anyseq gate; opt_expr -keepdc; opt_clean;

    design -copy-from gold -as gold gold; expose -shared -evert-dff gold gate; opt_clean;
    select -assert-none gold/t:*ff* gate/t:*ff* %u gold/t:*latch* %u gate/t:*latch* %u;
    miter -equiv -flatten gold gate both; hierarchy -top both;
    techmap; abc -script +strash;ifraig;map; opt_clean; sat -verify -prove trigger 0" >log
grep 'SAT proof finished' log
