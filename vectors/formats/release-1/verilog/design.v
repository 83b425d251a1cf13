// Clock gates, resets, a latch and a black box around a key that random patterns seldom hit.
module keyed (input clock, reset_n, scan, write, input [15:0] data, output open, output [1:0] word);
    wire [15:0] key;
    wire [1:0] stored;

    CLKBUF_X1 root (.A(clock), .Z(trunk));
    CLKGATETST_X1 outer (.CK(trunk), .E(write), .SE(scan), .GCK(gated));
    CLKGATE_X1 inner (.CK(gated), .E(armed), .GCK(twice_gated));

    DFFS_X1 arm (.CK(trunk), .D(data[0] ^ held), .SN(reset_n), .Q(armed));
    byte_register low (.clock(gated), .reset_n(reset_n), .d(data[7:0]), .q(key[7:0]));
    byte_register high (.clock(twice_gated), .reset_n(reset_n), .d(data[15:8]), .q(key[15:8]));

    NAND2_X1 soft_reset (.A1(write), .A2(held), .ZN(relock_n));
    DFFR_X1 lock (.CK(trunk), .D(key == data), .RN(relock_n), .Q(open));
    DLH_X1 latch (.G(trunk), .D(key[3] & open), .Q(held));
    memory ram (.clock(trunk), .address(key[1:0]), .data(stored));
    assign word = open ? stored : key[9:8];
endmodule

module byte_register (input clock, reset_n, input [7:0] d, output reg [7:0] q);
    always @(posedge clock or negedge reset_n)
        if (!reset_n) q <= 0;
        else q <= d;
endmodule

module memory (input clock, input [1:0] address, output [1:0] data);
endmodule
