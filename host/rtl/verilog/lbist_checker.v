// Holds an error once a unit's state is no multiple of the code's polynomial g(x).

module lbist_checker #(
    parameter BITS = 8,
    parameter DEGREE = 1,
    parameter [31:0] CODE = 3 // g(x) with its top term.
) (
    input  wire            clock,
    input  wire            clear,
    input  wire            check,
    input  wire            force_error,
    input  wire [BITS-1:0] state,
    output reg             error
);
    // The powers of x whose remainder modulo g(x) has the given term.
    function [BITS-1:0] feeding(input integer term);
        reg [31:0] remainder;
        integer power;
        begin
            remainder = 1;
            for (power = 0; power < BITS; power = power + 1) begin
                feeding[power] = (remainder & 1 << term) != 0;
                remainder = remainder << 1 ^ (remainder[DEGREE-1] ? CODE : 0);
            end
        end
    endfunction

    wire [BITS-1:0]   seen = {state[BITS-1:1], state[0] ^ force_error};
    wire [DEGREE-1:0] syndrome;

    genvar i;
    generate
        for (i = 0; i < DEGREE; i = i + 1) begin : parity
            localparam [BITS-1:0] MASK = feeding(i);
            assign syndrome[i] = ^(seen & MASK);
        end
    endgenerate

    always @(posedge clock) error <= !clear && (error || check && syndrome != 0);
endmodule
