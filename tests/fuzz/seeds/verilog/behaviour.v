module dff(CK, Q, D);
    input CK, D;
    output Q;
    trireg NQ, M;
    nmos (M, D, NCK), (NQ, NM, CK);
    not (NM, M), (Q, NQ), (NCK, CK);
endmodule
module ram1(input c, input [1:0] a, output reg [1:0] q);
    reg [1:0] m [0:3];
    always @(posedge c) q <= m[a];
endmodule
module top(input c, r, e, input [1:0] d, output reg [1:0] q, output [1:0] m, output t);
    reg l;
    initial begin q = 0; end
    always @(posedge c or negedge r)
        if (!r) q <= 2'b01;
        else if (e) begin q <= d; end
    always @* if (e) l = d[0];
    dff f(c, t, l);
    ram1 #(.N(2)) u(.c(c), .a(q), .q(m));
endmodule
