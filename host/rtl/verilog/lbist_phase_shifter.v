// Gives each chain the XOR of its taps.

module lbist_phase_shifter #(
    parameter BITS = 8,
    parameter CHAINS = 1,
    parameter TAP_COUNT = 1,
    // Nine bits for each tap, chain 0 lowest. A chain with fewer taps fills up with BITS.
    parameter [9*TAP_COUNT*CHAINS-1:0] TAPS = 0
) (
    input  wire [BITS-1:0]   state,
    output wire [CHAINS-1:0] outputs
);
    wire [BITS:0] sources = {1'b0, state};
    wire          unused = ^sources; // Not every bit need have a tap.

    genvar c, t;
    generate
        for (c = 0; c < CHAINS; c = c + 1) begin : chain
            wire [TAP_COUNT-1:0] tapped;
            for (t = 0; t < TAP_COUNT; t = t + 1) begin : tap
                assign tapped[t] = sources[TAPS[9*(TAP_COUNT*c+t)+:$clog2(BITS+1)]];
            end
            assign outputs[c] = ^tapped;
        end
    endgenerate
endmodule
