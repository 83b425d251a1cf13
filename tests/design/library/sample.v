// A design for Yosys to synthesize. One clock with `clear` makes all of its state known.

module sample_alu(input [1:0] op, input [7:0] a, b, output reg [7:0] y);
    always @*
        case (op)
            0: y = a + b;
            1: y = a[3:0] * b[3:0];
            2: y = a ^ b >> a[1:0];
            default: y = a < b ? b - a : ~a;
        endcase
endmodule

module sample(input clock, reset_n, clear, write, input [1:0] op, input [7:0] data,
              output reg [7:0] total, output reg [2:0] phase, output [7:0] result, output odd);
    reg [7:0] operand;

    sample_alu alu(op, total, operand, result);
    assign odd = ^{total, phase};

    always @(posedge clock)
        if (clear) operand <= 8'h5a;
        else if (write) operand <= data;

    always @(posedge clock or negedge reset_n)
        if (!reset_n) total <= 0;
        else if (clear) total <= 1;
        else if (phase != 3) total <= result;

    always @(posedge clock or negedge reset_n)
        if (!reset_n) phase <= 5;
        else phase <= clear ? 3'd0 : phase + 3'd1 + write;
endmodule
