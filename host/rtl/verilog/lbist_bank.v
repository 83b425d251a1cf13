// Flip-flops that share an enable. One clock gate takes less area than a multiplexer for each.

module lbist_bank #(
    parameter BITS = 8
) (
    input  wire            clock,
    input  wire            enable, // Must settle in half a cycle.
    input  wire [BITS-1:0] next,
    output reg  [BITS-1:0] value
);
    wire gated, unused;

    lbist_clock_gate gate (.clock(clock), .enable(enable), .open(unused), .gated(gated));

    always @(posedge gated) value <= next;
endmodule
