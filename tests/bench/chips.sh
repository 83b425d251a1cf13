# shellcheck shell=sh disable=SC2154
# The taped-out netlists under CIRCUITS, and the libraries that they need.

# Arguments: a chip, then a command that gets its netlist and design options as further arguments.
with_chip() {
    chip=$1
    shift
    sky130=$CIRCUITS/liberty/sky130hd_tt.lib
    sg13g2=$CIRCUITS/liberty/sg13g2_stdcell_typ_1p20V_25C.lib
    case $chip in
    ethmac) "$@" "$CIRCUITS/chips/ethmac.v.gz" ;;
    ibex) "$@" "$CIRCUITS/verilog/ibex_gated_sky130hd.v" --lib "$sky130" ;;
    mole99) "$@" "$CIRCUITS/chips/mole99_sg13g2.v.gz" --lib "$sg13g2" ;;
    sram_test) "$@" "$CIRCUITS/chips/sram_test_sg13g2.v.gz" --lib "$sg13g2" --black-box 'RM_*' ;;
    i4004) # Each of these buffers shares its net with a tri-state driver.
        "$@" "$CIRCUITS/chips/i4004_sky130hd.v.gz" --lib "$sky130" --exclude _0565_ \
            --exclude _0567_ --exclude _0569_ --exclude _0571_
        ;;
    gpio_control_block)
        zcat "$CIRCUITS"/chips/gpio_*_sky130hd.v.gz >"$work/gpio.v"
        "$@" "$work/gpio.v" --lib "$sky130"
        ;;
    *) "$@" "$CIRCUITS/chips/${chip}_sky130hd.v.gz" --lib "$sky130" ;;
    esac
}
