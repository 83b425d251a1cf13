// A glitch-free clock gate: it opens and closes only while the clock is low. A library's integrated
// clock gate may replace the AND.

module lbist_clock_gate (
    input  wire clock,
    input  wire enable, // Must settle in half a cycle.
    output reg  open,   // For gates further down a clock tree.
    output wire gated
);
    always @(negedge clock) open <= enable;

    assign gated = clock && open;
endmodule
