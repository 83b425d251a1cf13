// A CRC of the PRPG states that leave the seed path. What the PRPG held before its first
// step of an interval is left out.

module lbist_trace (
    input  wire        clock,
    input  wire        reset_n,
    input  wire        clear,
    input  wire        step,
    input  wire        shift,
    input  wire        leaving,
    output reg  [31:0] trace
);
    `include "registers.vh"

    reg stepped;

    always @(posedge clock or negedge reset_n)
        if (!reset_n) {stepped, trace} <= 0;
        else if (clear) {stepped, trace} <= 0;
        else if (step) stepped <= 1'b1;
        else if (shift && stepped) trace <= trace << 1 ^ (trace[31] ^ leaving ? TRACE_FEEDBACK : 0);
endmodule
