// Everything that makes scan insertion hard, in one small netlist.

module awkward (clock, other_clock, reset_n, scan, a, \<script>alert(1)</script> , \=1+1 , y,
                \lbist_test , \reg , bus);
    input clock, other_clock, reset_n, scan, \<script>alert(1)</script> , \=1+1 ;
    input [0:3] a;
    output [3:0] y;
    output \lbist_test , \reg ;
    inout bus;
    wire [7:0] q;
    wire [1:0] stored;

    // Nested gates, one with a test pin, behind buffers and inverters.
    CLKBUF_X1 root (.A(clock), .Z(c0));
    CLKGATETST_X1 outer (.CK(c0), .E(e0), .SE(scan), .GCK(c1));
    CLKGATE_X1 inner (.CK(c1), .E(e1), .GCK(c2));
    INV_X1 turn (.A(c2), .ZN(c2_n));
    OR2_X1 g0 (.A1(a[0]), .A2(q[7]), .ZN(e0));
    NAND2_X1 g1 (.A1(q[0]), .A2(q[2]), .ZN(e1));

    DFFR_X1 f0 (.CK(c1), .D(d0), .RN(reset_n), .Q(q[0]), .QN(q0_n));
    DFFS_X1 f1 (.CK(c2), .D(d1), .SN(reset_n), .QN(q[1]));
    DFF_X1 f2 (.CK(c2_n), .D(\a`b"c//d/*e ), .Q(q[2]));
    SDFF_X1 f3 (.CK(other_clock), .D(sum), .SE(scan), .SI(q[2]), .Q(q[3]));
    SDFF_X1 f4 (.CK(q[3]), .D(carry), .SE(q[1]), .SI(a[2]), .Q(q[4]));
    sky130_fd_sc_hd__edfxtp_1 f5 (.CLK(c1), .D(from_latch), .DE(q[4]), .Q(q[5]));
    DFFRS_X1 f6 (.CK(c0), .D(from_bus), .RN(e1), .SN(q[5]), .Q(q[6]));
    falling f7 (.c(clock), .clear(q[6]), .load(a[1]), .d(stored[0]), .q(q[7]));
    DFF_X1 unread (.CK(c2), .D(q0_n));

    XOR2_X1 g2 (.A(\<script>alert(1)</script> ), .B(q[1]), .Z(d0));
    AOI21_X1 g3 (.A(\=1+1 ), .B1(q0_n), .B2(stored[1]), .ZN(d1));
    MUX2_X1 g4 (.A(q[6]), .B(a[3]), .S(q[5]), .Z(\a`b"c//d/*e ));
    FA_X1 g5 (.A(q[0]), .B(q[3]), .CI(q[7]), .S(sum), .CO(carry));
    nand g6 (nearly, q[2], q[4], reset_n);
    AND2_X1 g7 (.A1(nearly), .A2(1'b1), .ZN(\reg ));

    DLH_X1 latch (.G(c0), .D(sum), .Q(from_latch));
    TBUF_X1 driver (.A(q[1]), .EN(q[2]), .Z(bus));
    INV_X1 receiver (.A(bus), .ZN(from_bus));
    memory #(.WORDS(4)) ram (.clock(clock), .address(q[1:0]), .data(stored));

    assign y = {q[3], q[3], a[0] ? sum : q[5], 1'b1};
    assign \lbist_test = a[1];
endmodule

module falling (input c, input clear, input load, input d, output reg q);
    always @(negedge c)
        if (clear) q <= 0;
        else if (load) q <= d;
endmodule

module memory #(parameter WORDS = 1) (input clock, input [1:0] address, output [1:0] data);
endmodule
