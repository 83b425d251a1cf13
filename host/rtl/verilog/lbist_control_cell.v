// A scan cell that holds in capture, and says whether resets are pulsed or which driver has a bus.

module lbist_control_cell (
    input  wire clock,
    input  wire shift, // 1 where the clock comes only for shifts.
    input  wire scan_in,
    output reg  scan_out
);
    always @(posedge clock) if (shift) scan_out <= scan_in;
endmodule
