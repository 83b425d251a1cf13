// Compacts the responses. Each chain has its own inputs, open only while its bundle shifts.

module lbist_misr #(
    parameter BITS = 32,
    parameter [BITS-1:0] FEEDBACK = 0, // Without its top term.
    parameter CHAINS = 1,
    parameter [BITS*CHAINS-1:0] INPUTS = 1, // The bits that each chain enters, chain 0 lowest.
    parameter BUNDLES = 1,
    parameter [4*CHAINS-1:0] BUNDLE_OF = 0,
    parameter LINES = 1
) (
    input  wire               clock,
    input  wire               clear,
    input  wire               captured,
    input  wire               compact,
    input  wire [BUNDLES-1:0] clocked,
    input  wire               force_miscompare,
    input  wire [CHAINS-1:0]  scan_out,
    input  wire               watch, // In each `running` cycle it takes `lines` instead.
    input  wire               running,
    input  wire [LINES-1:0]   lines,
    output wire [BITS-1:0]    signature
);
    function [CHAINS-1:0] entering(input integer position);
        integer c;
        for (c = 0; c < CHAINS; c = c + 1) entering[c] = INPUTS[BITS*c+position];
    endfunction

    wire [BUNDLES-1:0] open = watch ? 0 : clocked;
    wire [CHAINS-1:0]  leaving;
    wire [BITS-1:0]    inputs;
    reg  [BITS-1:0]    watched;
    integer            line;

    always @* begin
        watched = 0;
        for (line = 0; line < LINES; line = line + 1)
            watched[line%BITS] = watched[line%BITS] ^ (watch && lines[line]);
    end

    genvar i;
    generate
        for (i = 0; i < CHAINS; i = i + 1) begin : chain
            localparam integer BUNDLE = {28'd0, BUNDLE_OF[4*i+:4]};
            assign leaving[i] = open[BUNDLE] && scan_out[i];
        end
        for (i = 0; i < BITS; i = i + 1) begin : stage
            localparam [CHAINS-1:0] MASK = entering(i);
            assign inputs[i] = ^(leaving & MASK);
        end
    endgenerate

    // The chains hold unknown values until an interval's first capture.
    reg  unmasked, started;
    wire steps = watch ? running : compact && unmasked;

    always @(posedge clock) begin
        unmasked <= !clear && (unmasked || captured);
        started <= !clear && (started || steps);
    end

    lbist_bank #(.BITS(BITS)) bank (
        .clock(clock), .enable(clear || steps), .value(signature),
        .next(clear ? {BITS{1'b0}} :
              {signature[BITS-2:0], force_miscompare && !started} ^ inputs ^ watched ^
              (FEEDBACK & {BITS{signature[BITS-1]}}))
    );
endmodule
