// A chain through an inverting output and a lock-up latch, and one flip-flop left out of it.
module top (input c, sen, si, a, output so, y);
    INV_X1 e (.A(sen), .ZN(se));
    SDFF_X1 f3 (.CK(c), .SE(se), .SI(held), .D(a), .Q(q3));
    SDFF_X1 f1 (.CK(c), .SE(se), .SI(si), .D(a), .Q(q1), .QN(n1));
    SDFF_X1 f2 (.CK(c), .SE(se), .SI(n1), .D(q1), .QN(n2));
    DLL_X1 l (.GN(c), .D(n2), .Q(held));
    INV_X1 o (.A(q3), .ZN(so));
    DFF_X1 left (.CK(c), .D(q3), .Q(y));
endmodule
