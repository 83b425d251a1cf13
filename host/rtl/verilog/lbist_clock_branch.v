// Sits where a clock tree branches. In test mode it passes the test clock only to one bundle's
// turn, or with the other polarity. With `test` low and `open` high it is a wire.

module lbist_clock_branch #(
    parameter [0:0] LOW_IN = 0, // The test clock arrives as low pulses,
    parameter [0:0] LOW_OUT = 0 // or leaves as such.
) (
    input  wire test,
    input  wire open, // Changes only between two pulses.
    input  wire from,
    output wire to
);
    wire gated = LOW_IN ? from || !open : from && open;

    assign to = gated ^ (test && LOW_IN != LOW_OUT);
endmodule
