// The cells of tests/support/tangle.c, for proofs in Yosys. What stores takes one step of the proof
// to change: a flip-flop that feeds its own clock would otherwise be a loop with two solutions.

module sky130_fd_sc_hd__buf_1 (input A, output X);
    assign X = A;
endmodule
module sky130_fd_sc_hd__inv_1 (input A, output Y);
    assign Y = !A;
endmodule
module sky130_fd_sc_hd__conb_1 (output HI);
    assign HI = 1;
endmodule
module sky130_fd_sc_hd__and2_1 (input A, B, output X);
    assign X = A & B;
endmodule
module sky130_fd_sc_hd__nand2_1 (input A, B, output Y);
    assign Y = !(A & B);
endmodule
module sky130_fd_sc_hd__xor2_1 (input A, B, output X);
    assign X = A ^ B;
endmodule
module sky130_fd_sc_hd__mux2_1 (input A0, A1, S, output X);
    assign X = S ? A1 : A0;
endmodule
module store (input D, LOAD, CLK, output Q);
    reg [1:0] state;
    always @($global_clock) state <= {CLK, LOAD || (CLK && !state[1]) ? D : state[0]};
    assign Q = state[0];
endmodule
module sky130_fd_sc_hd__dlxtp_1 (input D, GATE, output Q);
    store held (D, GATE, 1'b0, Q);
endmodule
module sky130_fd_sc_hd__dlxtn_1 (input D, GATE_N, output Q);
    store held (D, !GATE_N, 1'b0, Q);
endmodule
module sky130_fd_sc_hd__dlrtp_1 (input D, GATE, RESET_B, output Q);
    store held (D && RESET_B, GATE || !RESET_B, 1'b0, Q);
endmodule
module sky130_fd_sc_hd__dlclkp_1 (input CLK, GATE, output GCLK);
    wire open;
    store held (GATE, !CLK, 1'b0, open);
    assign GCLK = CLK & open;
endmodule
module sky130_fd_sc_hd__sdlclkp_1 (input CLK, GATE, SCE, output GCLK);
    wire open;
    store held (GATE || SCE, !CLK, 1'b0, open);
    assign GCLK = CLK & open;
endmodule
module sky130_fd_sc_hd__dfxtp_1 (input D, CLK, output Q);
    store held (D, 1'b0, CLK, Q);
endmodule
module sky130_fd_sc_hd__dfxbp_1 (input D, CLK, output Q_N);
    store held (!D, 1'b0, CLK, Q_N);
endmodule
module sky130_fd_sc_hd__dfrtp_1 (input D, CLK, RESET_B, output Q);
    store held (D && RESET_B, !RESET_B, CLK, Q);
endmodule
module sky130_fd_sc_hd__dfstp_1 (input D, CLK, SET_B, output Q);
    store held (D || !SET_B, !SET_B, CLK, Q);
endmodule
module sky130_fd_sc_hd__dfrtn_1 (input D, CLK_N, RESET_B, output Q);
    store held (D && RESET_B, !RESET_B, !CLK_N, Q);
endmodule
module sky130_fd_sc_hd__dfbbp_1 (input D, CLK, RESET_B, SET_B, output Q);
    store held (!SET_B || (D && RESET_B), !SET_B || !RESET_B, CLK, Q);
endmodule
module sky130_fd_sc_hd__edfxtp_1 (input D, CLK, DE, output Q);
    store held (DE ? D : Q, 1'b0, CLK, Q);
endmodule
module sky130_fd_sc_hd__sdfxtp_1 (input D, CLK, SCE, SCD, output Q);
    store held (SCE ? SCD : D, 1'b0, CLK, Q);
endmodule
module sky130_fd_sc_hd__sdfxbp_1 (input D, CLK, SCE, SCD, output Q_N);
    store held (!(SCE ? SCD : D), 1'b0, CLK, Q_N);
endmodule
module sky130_fd_sc_hd__sdfrtp_1 (input D, CLK, SCE, SCD, RESET_B, output Q);
    store held ((SCE ? SCD : D) && RESET_B, !RESET_B, CLK, Q);
endmodule
