// A Yosys techmap from its flip-flops to Nangate45's.

module \$_DFF_P_ (input C, input D, output Q);
    DFF_X1 _TECHMAP_REPLACE_ (.CK(C), .D(D), .Q(Q));
endmodule

module \$_DFF_PN0_ (input C, input R, input D, output Q);
    DFFR_X1 _TECHMAP_REPLACE_ (.CK(C), .RN(R), .D(D), .Q(Q));
endmodule
