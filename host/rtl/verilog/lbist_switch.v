// Puts the spare, which is unit number UNITS, in one slot: for the outputs and for the seed path.

module lbist_switch #(
    parameter UNITS = 1,
    parameter UNIT_BITS = 8
) (
    input  wire                           on,
    input  wire [4:0]                     slot,
    input  wire [(UNITS+1)*UNIT_BITS-1:0] states,
    input  wire [UNITS-1:0]               slot_inputs, // The seed path on its way into each slot.
    output wire [UNITS*UNIT_BITS-1:0]     slots,
    output wire                           spare_input,
    output wire [UNITS:0]                 in_use
);
    wire [UNITS-1:0] replaced;

    genvar u;
    generate
        for (u = 0; u < UNITS; u = u + 1) begin : route
            assign replaced[u] = on && slot == u;
            assign slots[u*UNIT_BITS+:UNIT_BITS] =
                replaced[u] ? states[UNITS*UNIT_BITS+:UNIT_BITS] : states[u*UNIT_BITS+:UNIT_BITS];
        end
    endgenerate

    assign spare_input = |(replaced & slot_inputs);
    assign in_use = {on, ~replaced};
endmodule
