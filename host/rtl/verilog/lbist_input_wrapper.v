// A scan cell that stands in for an input or an unknown during the test. It holds in capture.

module lbist_input_wrapper (
    input  wire clock,
    input  wire test,
    input  wire shift, // 1 where the clock comes only for shifts.
    input  wire scan_in,
    output reg  scan_out,
    input  wire from,
    output wire to
);
    always @(posedge clock) if (shift) scan_out <= scan_in;

    assign to = test ? scan_out : from;
endmodule
