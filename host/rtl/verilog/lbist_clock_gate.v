// A glitch-free clock gate: it opens and closes only while the clock is low. A library's integrated
// clock gate may replace it.

module lbist_clock_gate (
    input  wire clock,
    input  wire enable, // Straight from a flip-flop, so half a cycle is enough for it.
    output wire gated
);
    reg open;

    always @(negedge clock) open <= enable;

    assign gated = clock && open;
endmodule
