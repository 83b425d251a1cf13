// A PRPG's LFSRs without its checkers and switch, for `lbist rtl --area` only.

module lbist_all_lfsrs (clock, step, shift, serial_in, spare_taps, states);
    `include "chip.vh"
    localparam BUILT = SPARE ? UNITS + 1 : UNITS;

    input  wire                       clock;
    input  wire [BUILT-1:0]           step, shift, serial_in;
    input  wire [UNIT_BITS-1:0]       spare_taps;
    output wire [BUILT*UNIT_BITS-1:0] states;

    wire [BUILT*UNIT_BITS-1:0] feedbacks = {spare_taps, FEEDBACK};

    lbist_lfsr #(.BITS(UNIT_BITS)) units[BUILT-1:0] (
        .clock(clock), .step(step), .shift(shift), .serial_in(serial_in), .feedback(feedbacks),
        .loads({UNIT_BITS{1'b0}}), .entering({UNIT_BITS{1'b0}}), .state(states)
    );
endmodule
