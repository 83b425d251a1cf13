// One PRPG unit. A step multiplies its state by x modulo the feedback polynomial; a shift
// makes it a piece of the seed path. It needs no reset, since every interval loads a seed.

module lbist_lfsr #(
    parameter BITS = 8
) (
    input  wire            clock,
    input  wire            step,
    input  wire            shift,
    input  wire            serial_in,
    input  wire [BITS-1:0] loads,    // In a shift, these bits take `entering` instead.
    input  wire [BITS-1:0] entering, // 0 in all others.
    input  wire [BITS-1:0] feedback, // Without its top term.
    output wire [BITS-1:0] state
);
    wire wraps = step && state[BITS-1];

    lbist_bank #(.BITS(BITS)) bank (
        .clock(clock), .enable(step || shift), .value(state),
        .next(({state[BITS-2:0], shift && serial_in} & ~loads | entering) ^ (feedback & {BITS{wraps}}))
    );
endmodule
