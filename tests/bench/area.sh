#!/bin/sh
# What the test adds to real chips: as `build` states it, and as Yosys maps it.
. tests/bench/common.sh
. tests/bench/chips.sh
section "Area" chips

# Arguments: a build folder, a Liberty file, and its smallest latch, which Yosys does not map.
mapped_area() {
    "$lbist" rtl "$1" >/dev/null
    rm "$1/rtl/lbist_library.v"
    yosys -q -p "read_liberty -lib $2; read_verilog -DLBIST_NO_BLACK_BOXES $1/rtl/*.v;
        synth -flatten -top lbist_top; dfflibmap -liberty $2; abc -liberty $2; opt_clean;
        chtype -map \$_DLATCH_P_ $3; chtype -map \$_DLATCH_N_ $3;
        tee -q -o $work/stat stat -liberty $2" >"$work/messages" 2>&1
    awk '/Chip area/ { area = $NF } END { print area }' "$work/stat"
}

row Netlist Flags "Its own" Stated Yosys Added "Stated / Yosys"
echo "|---|---|--:|--:|--:|--:|--:|"
for name in ${1:-tinyqv ibex housekeeping dj8 latch_mem mole99}; do
    for flags in "" --small; do
        with_chip "$name" measure_quietly build -o "$work/out" --random 8 --top-up none $flags
        case $name in
        mole99) whole=$(mapped_area "$work/out" "$sg13g2" sg13g2_dlhq_1) ;;
        *) whole=$(mapped_area "$work/out" "$sky130" sky130_fd_sc_hd__dlxtp_1) ;;
        esac
        own=$(result area.design)
        row "$name" "${flags:+\`$flags\`}" "$(calculate %.0f "$own")" \
            "$(calculate %.0f "$(result area.added)")" "$(calculate %.0f "$whole - $own")" \
            "$(calculate %.1f%% "100 * ($whole - $own) / $own")" \
            "$(calculate %.2f "$(result area.added) / ($whole - $own)")"
        rm -r "$work/out"
    done
done
