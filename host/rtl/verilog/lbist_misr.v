// Compacts the responses. Each chain has its own inputs, open only while its bundle shifts.

module lbist_misr #(
    parameter BITS = 32,
    parameter [BITS-1:0] FEEDBACK = 0, // Without its top term.
    parameter CHAINS = 1,
    parameter [BITS*CHAINS-1:0] INPUTS = 1, // The bits that each chain enters, chain 0 lowest.
    parameter BUNDLES = 1,
    parameter [4*CHAINS-1:0] BUNDLE_OF = 0
) (
    input  wire               clock,
    input  wire               reset_n,
    input  wire               clear,
    input  wire               captured,
    input  wire               compact,
    input  wire [BUNDLES-1:0] clocked,
    input  wire               force_miscompare,
    input  wire [CHAINS-1:0]  scan_out,
    output reg  [BITS-1:0]    signature
);
    function [CHAINS-1:0] entering(input integer position);
        integer c;
        for (c = 0; c < CHAINS; c = c + 1) entering[c] = INPUTS[BITS*c+position];
    endfunction

    wire [CHAINS-1:0] leaving;
    wire [BITS-1:0]   inputs;

    genvar i;
    generate
        for (i = 0; i < CHAINS; i = i + 1) begin : chain
            localparam integer BUNDLE = {28'd0, BUNDLE_OF[4*i+:4]};
            assign leaving[i] = clocked[BUNDLE] && scan_out[i];
        end
        for (i = 0; i < BITS; i = i + 1) begin : stage
            localparam [CHAINS-1:0] MASK = entering(i);
            assign inputs[i] = ^(leaving & MASK);
        end
    endgenerate

    // The chains hold unknown values until an interval's first capture.
    reg unmasked, started;

    always @(posedge clock or negedge reset_n)
        if (!reset_n) {unmasked, started, signature} <= 0;
        else if (clear) {unmasked, started, signature} <= 0;
        else if (captured) unmasked <= 1'b1;
        else if (compact && unmasked) begin
            started <= 1'b1;
            signature <= {signature[BITS-2:0], force_miscompare && !started} ^ inputs ^
                         (signature[BITS-1] ? FEEDBACK : 0);
        end
endmodule
