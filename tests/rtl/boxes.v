// The black boxes of isolation_bench.v, for Yosys.

module iopad (inout PAD, input A, OE, output Y);
endmodule
module ram #(parameter DEPTH = 0, INIT = "") (input clk, we, input [1:0] a, input d, VDD, output q, to_other);
endmodule
module other (input in, clk);
endmodule
module regulator (input [1:0] vdd_sel, input en, output ready);
endmodule
