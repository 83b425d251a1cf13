// The design of folder-2, built with --black-box ram --exclude skipped.
module second (input clock, slow, reset_n, scan, scan_in, input [3:0] a, output [3:0] y,
               output scan_out, inout pad);
    wire [5:0] q;

    CLKBUF_X1 root (.A(clock), .Z(trunk)), left (.A(trunk), .Z(c0));
    INV_X1 right (.A(trunk), .ZN(c1)), reset_tree (.A(reset_n), .ZN(reset));
    INV_X1 reset_leaf (.A(reset), .ZN(rn));
    CLKGATETST_X1 gate (.CK(trunk), .E(enable), .SE(scan), .GCK(c2));
    NAND2_X1 g0 (.A1(a[0]), .A2(q[0]), .ZN(enable)), g1 (.A1(q[1]), .A2(a[1]), .ZN(soft_n));
    AND2_X1 g2 (.A1(slow), .A2(q[2]), .ZN(c3));

    DFFR_X1 f0 (.CK(c0), .RN(rn), .D(a[2]), .Q(q[0]));
    DFFRS_X1 f1 (.CK(c1), .RN(rn), .SN(soft_n), .D(bus), .Q(q[1]));
    DFFS_X1 f2 (.CK(c2), .SN(1'b1), .D(held), .Q(q[2]));
    DFF_X1 f3 (.CK(c3), .D(ring), .Q(q[3]));
    SDFF_X1 f4 (.CK(c0), .SE(scan), .SI(scan_in), .D(stored), .Q(q[4]));
    SDFF_X1 f5 (.CK(c0), .SE(scan), .SI(q[4]), .D(apart), .Q(q[5]));

    DLH_X1 latch (.G(enable), .D(q[3]), .Q(held));
    TBUF_X1 t0 (.A(q[4]), .EN(a[3]), .Z(bus)), t1 (.A(q[5]), .EN(soft_n), .Z(bus));
    TBUF_X1 driver (.A(q[1]), .EN(q[2]), .Z(pad));
    NAND2_X1 n0 (.A1(a[0]), .A2(back), .ZN(ring)), n1 (.A1(pad), .A2(ring), .ZN(back));
    ram memory (.CK(c0), .A(ring), .Q(stored));
    INV_X1 skipped (.A(held), .ZN(apart));
    FILLCELL_X1 fill ();

    assign y = {q[3:1], q[0] | 1'bx};
    assign scan_out = q[5];
endmodule
