// Random inversion: a small LFSR at the end of the seed path, whose count of ones decides whether
// this clock's bits are inverted.

module lbist_inverter (
    input  wire       clock,
    input  wire       step,
    input  wire       shift,
    input  wire       serial_in,
    output wire       serial_out,
    input  wire [3:0] threshold,
    output wire       invert
);
    `include "registers.vh"

    wire [INVERTER_BITS-1:0] state;
    reg  [3:0]               ones;
    integer                  i;

    lbist_lfsr #(.BITS(INVERTER_BITS)) lfsr (
        .clock(clock), .step(step), .shift(shift), .serial_in(serial_in),
        .loads({INVERTER_BITS{1'b0}}), .entering({INVERTER_BITS{1'b0}}),
        .feedback(INVERTER_FEEDBACK[INVERTER_BITS-1:0]), .state(state)
    );

    always @* begin
        ones = 0;
        for (i = 0; i < INVERTER_BITS; i = i + 1) ones = ones + {3'd0, state[i]};
    end

    assign invert = ones > threshold;
    assign serial_out = state[INVERTER_BITS-1];
endmodule
