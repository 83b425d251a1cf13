// A register of latches, at less than half the area of flip-flops with an enable and a reset. APB
// announces a write in its setup cycle, so the latches open cleanly in the second half of the next.

module lbist_setting #(
    parameter BITS = 8
) (
    input  wire            clock,
    input  wire            reset_n,
    input  wire            announced,
    input  wire [BITS-1:0] data, // 0 in reset, and for a cycle after it.
    output reg  [BITS-1:0] value
);
    reg  due;
    wire open = !reset_n || due && !clock;

    always @(posedge clock or negedge reset_n)
        if (!reset_n) due <= 1'b0;
        else due <= announced;

    /* verilator lint_off LATCH */
    always @* if (open) value = data;
endmodule
