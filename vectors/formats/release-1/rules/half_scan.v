// The chain holds just half of the flip-flops, so the others are scanned too.
module top (input c, se, si, a, b, s, t, output y, z, w);
    SDFF_X1 f1 (.CK(c), .SE(se), .SI(si), .D(a), .Q(q1));
    SDFF_X1 f2 (.CK(c), .SE(se), .SI(q1), .D(b), .Q(w));
    and (pick, s, t);
    SDFF_X1 multiplexer (.CK(c), .SE(pick), .SI(b), .D(q1), .Q(y));
    LOGIC0_X1 tie (.Z(low));
    SDFF_X1 tied (.CK(c), .SE(low), .SI(b), .D(a), .Q(z));
endmodule
