// For sized.lib. One input is unread, and one output is constant.
module top (input c, a, b, unread, output y, zero);
    ND_1 g (.A(q), .B(b), .Y(d));
    FF_1 first (.C(c), .D(a), .Q(q));
    FF_2 second (.C(c), .D(d), .Q(y));
    assign zero = 0;
endmodule
