`timescale 1ns/1ps
`define WIDTH 4
`ifdef POWER
`else
module part #(parameter W = `WIDTH) (input [W-1:0] a, input s, output [0:W-1] y);
    assign #1 y = s ? ~a : {2{a[1 +: 2]}} ^ 4'hA;
endmodule
`endif
(* top = 1 *)
module top(.p({\p[1] , \p[0] }), a, y, z, pad);
    input \p[1] , \p[0] ;
    input [3:0] a;
    output [3:0] y;
    output z;
    inout pad;
    supply1 one;
    wire w = &a[3:2] | (a == 4'd9) && !pad;
    part u(a, \p[1] , y);
    nand #(1, 2) g(z, w, one, \p[0] );
    assign pad = w ? a[0] : 1'bz;
    bufif0 (pad, a[1], w);
endmodule
