// One bit in two flip-flops of opposite sense. Synthesis must keep both.

module lbist_pair #(
    parameter [0:0] RESET = 0
) (
    input  wire clock,
    input  wire reset_n,
    input  wire next,
    output wire both,
    output wire either
);
    (* keep *) reg high, low;

    always @(posedge clock or negedge reset_n)
        if (!reset_n) {high, low} <= {RESET, !RESET};
        else {high, low} <= {next, !next};

    assign both = high && !low;
    assign either = high || !low;
endmodule
