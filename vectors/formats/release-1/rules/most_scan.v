// Three of five flip-flops are chained: just over half.
module most_scan (input clk, se, si, a, output y, so);
  wire q0, q1, q3, q4;
  sky130_fd_sc_hd__sdfxtp_1 f0 (.CLK(clk), .D(a), .SCD(si), .SCE(se), .Q(q0));
  sky130_fd_sc_hd__sdfxtp_1 f1 (.CLK(clk), .D(q0), .SCD(q0), .SCE(se), .Q(q1));
  sky130_fd_sc_hd__sdfxtp_1 f2 (.CLK(clk), .D(q4), .SCD(q1), .SCE(se), .Q(so));
  sky130_fd_sc_hd__dfxtp_1 f3 (.CLK(clk), .D(q1), .Q(q3));
  sky130_fd_sc_hd__dfxtp_1 f4 (.CLK(clk), .D(q3), .Q(q4));
  and (y, q4, q0);
endmodule
