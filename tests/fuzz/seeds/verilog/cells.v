module top(clk, rn, se, si, a, so, y);
    input clk, rn, se, si, a;
    output so, y;
    CLKGATETST_X1 g(.CK(clk), .E(a), .SE(se), .GCK(k));
    SDFFR_X1 f1(.CK(k), .RN(rn), .SE(se), .SI(si), .D(n), .QN(q1));
    DLL_X1 l(.GN(clk), .D(q1), .Q(h));
    sky130_fd_sc_hd__sedfxtp_1 f2(.CLK(clk), .SCE(se), .SCD(h), .DE(a), .D(q1), .Q(so));
    AOI21X1_RVT u(.A1(q1), .A2(so), .A3(1'b0), .Y(n));
    FAx1_ASAP7_75t_R s(.A(a), .B(n), .CI(), .SN(m));
    \$_DFFE_PN0P_ f3(.C(clk), .R(rn), .E(a), .D(m), .Q(y));
endmodule
