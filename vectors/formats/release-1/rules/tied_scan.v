// Scan enables that are tied on and off.
module tied_scan (input clk, si, a, output y, so);
  wire q;
  sky130_fd_sc_hd__sdfxtp_1 on (.CLK(clk), .D(a), .SCD(si), .SCE(1'b1), .Q(so));
  sky130_fd_sc_hd__sdfxtp_1 off (.CLK(clk), .D(so), .SCD(si), .SCE(1'b0), .Q(q));
  and (y, q, a);
endmodule
