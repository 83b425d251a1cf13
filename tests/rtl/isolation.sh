#!/bin/sh
# Usage: isolation.sh RTL_FOLDER
# Has Yosys synthesize the chip, and Icarus run isolation_bench.v on it. The folder holds case.vh.
set -eu

tests=$(realpath "$(dirname "$0")")
cd "$1"
mv lbist_library.v models.v
yosys -q -p "read_verilog -lib models.v $tests/boxes.v; read_verilog lbist_*.v;
    hierarchy -top lbist_top; proc; tribuf; synth -flatten; chtype -map \$_TBUF_ driver;
    write_verilog -noattr mapped.v"
iverilog -DHAS_FEED="$(grep -c "^feed = yes" ../chip.ini)" -o bench "$tests/isolation_bench.v" mapped.v models.v
vvp bench
