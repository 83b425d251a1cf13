// Hands flip-flops or a clock gate to the controller. A library's clock multiplexer may replace it.
// It may glitch when `test` changes, but the test destroys the design's state anyway.

module lbist_clock_switch #(
    parameter [0:0] FALLING = 0 // What it drives acts on the falling edge.
) (
    input  wire test,
    input  wire functional,
    input  wire scan_clock,
    input  wire gate_clock, // From the design's clock gate next above, or 1.
    output wire clock
);
    assign clock = test ? (scan_clock && gate_clock) ^ FALLING : functional;
endmodule
