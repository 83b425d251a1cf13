// A CRC of the PRPG states that leave the seed path. What the PRPG held before its first
// step of an interval is left out.

module lbist_trace (
    input  wire        clock,
    input  wire        clear,
    input  wire        step,
    input  wire        shift,
    input  wire        leaving,
    output wire [31:0] trace
);
    `include "registers.vh"

    reg stepped;

    always @(posedge clock) stepped <= !clear && (stepped || step);

    lbist_bank #(.BITS(32)) bank (
        .clock(clock), .enable(clear || shift && stepped), .value(trace),
        .next(clear ? 0 : trace << 1 ^ (trace[31] ^ leaving ? TRACE_FEEDBACK : 0))
    );
endmodule
