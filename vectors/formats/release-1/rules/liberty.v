// One instance of each kind of cell in cells.lib.
module top (input c, r, s, tm, t, a, b, e, output y, z);
    GATE g (.CK(c), .E(e), .T(tm), .G(gated));
    SCAN f (.CK(gated), .D(n), .E(b), .R(r), .S(s), .T(t), .TM(tm), .QN(q));
    AOI u (.A(a), .B(q), .C(l), .Y(n), .Z(z));
    LATCH h (.G(c), .D(q), .Q(l));
    assign y = q;
endmodule
