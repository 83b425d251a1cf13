// Undriven nets, an open pin, an unread input, dangling logic and a clock gate that clocks nothing.
module top (input c, a, unread, output y, z, gated, constant);
    AND3_X1 u (.A1(ghost), .A2(a), .ZN(y));
    INV_X1 dangling (.A(nowhere), .ZN(unused));
    CLKGATE_X1 g (.CK(c), .E(a), .GCK(gated));
    DFF_X1 f (.CK(c), .D(y), .QN(z));
    assign constant = 1'b0;
endmodule
