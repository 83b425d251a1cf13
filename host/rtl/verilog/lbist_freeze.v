// Keeps an input of a black box at the value that it had when the test began.

module lbist_freeze (
    input  wire isolate,
    input  wire from,
    output reg  to
);
    /* verilator lint_off LATCH */
    always @* if (!isolate) to = from;
endmodule
