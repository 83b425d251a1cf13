// A scan cell that captures an output, or an input of a black box.

module lbist_output_wrapper (
    input  wire clock,
    input  wire shift,
    input  wire scan_in,
    output reg  scan_out,
    input  wire from
);
    always @(posedge clock) scan_out <= shift ? scan_in : from;
endmodule
