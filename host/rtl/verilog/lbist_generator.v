// The PRPG: UNITS self-checking units, and perhaps a spare with its switch.

module lbist_generator #(
    parameter UNITS = 1,
    parameter UNIT_BITS = 8,
    parameter [0:0] SPARE = 0,
    parameter [UNITS*UNIT_BITS-1:0] FEEDBACK = 0, // Slot 0 in the lowest bits.
    parameter CODE_DEGREE = 1,                    // 0: no checkers.
    parameter [31:0] CODE = 3,
    parameter SEED_WORDS = 1                      // An entry at every so many bits.
) (
    input  wire                       clock,
    input  wire                       clear,
    input  wire                       step,
    input  wire                       check,
    input  wire                       shift,
    input  wire                       load, // Overrules `step` and `shift`.
    input  wire [31:0]                word,
    input  wire                       serial_in,
    output wire                       serial_out,
    input  wire                       force_checkers,
    input  wire                       spare_on,
    input  wire [4:0]                 spare_slot,
    input  wire [UNIT_BITS-1:0]       spare_taps,
    output wire [UNITS*UNIT_BITS-1:0] slots,
    output wire [UNITS:0]             errors
);
    localparam BUILT = SPARE ? UNITS + 1 : UNITS;

    wire [BUILT*UNIT_BITS-1:0] states, feedbacks;
    wire [BUILT-1:0]           serial_inputs, in_use;
    wire [UNITS:0]             path;
    reg  [BUILT*UNIT_BITS-1:0] loads, entering;
    integer                    place;

    // The spare has the entries of the slot that it is in.
    always @* begin
        loads = 0;
        entering = 0;
        for (place = 0; place < UNITS * UNIT_BITS; place = place + SEED_WORDS) begin
            loads[place] = load;
            entering[place] = load && word[place/SEED_WORDS];
            if (SPARE && load && !in_use[place/UNIT_BITS]) begin
                loads[(BUILT-1)*UNIT_BITS+place%UNIT_BITS] = 1'b1;
                if (word[place/SEED_WORDS]) entering[(BUILT-1)*UNIT_BITS+place%UNIT_BITS] = 1'b1;
            end
        end
    end

    assign path[0] = serial_in;
    assign serial_out = path[UNITS];

    genvar u;
    generate
        for (u = 1; u <= UNITS; u = u + 1) begin : link
            assign path[u] = slots[u*UNIT_BITS-1];
        end

        if (SPARE) begin : repairable
            wire spare_input;
            lbist_switch #(.UNITS(UNITS), .UNIT_BITS(UNIT_BITS)) switch (
                .on(spare_on), .slot(spare_slot), .states(states), .slot_inputs(path[UNITS-1:0]),
                .slots(slots), .spare_input(spare_input), .in_use(in_use)
            );
            assign serial_inputs = {spare_input, path[UNITS-1:0]};
            assign feedbacks = {spare_taps, FEEDBACK};
        end else begin : fixed
            wire unused = ^{spare_on, spare_slot, spare_taps};
            assign slots = states;
            assign in_use = {UNITS{1'b1}};
            assign serial_inputs = path[UNITS-1:0];
            assign feedbacks = FEEDBACK;
            assign errors[UNITS] = 1'b0;
        end

        for (u = 0; u < BUILT; u = u + 1) begin : unit
            lbist_lfsr #(.BITS(UNIT_BITS)) lfsr (
                .clock(clock), .step(step && !load && in_use[u]), .shift((shift || load) && in_use[u]),
                .loads(loads[u*UNIT_BITS+:UNIT_BITS]), .entering(entering[u*UNIT_BITS+:UNIT_BITS]),
                .serial_in(serial_inputs[u]), .feedback(feedbacks[u*UNIT_BITS+:UNIT_BITS]),
                .state(states[u*UNIT_BITS+:UNIT_BITS])
            );
            if (CODE_DEGREE > 0) begin : checked
                lbist_checker #(.BITS(UNIT_BITS), .DEGREE(CODE_DEGREE), .CODE(CODE)) guard (
                    .clock(clock), .clear(clear), .check(check && in_use[u]),
                    .force_error(force_checkers), .state(states[u*UNIT_BITS+:UNIT_BITS]),
                    .error(errors[u])
                );
            end else begin : unchecked
                wire unused = ^{clear, check, force_checkers};
                assign errors[u] = 1'b0;
            end
        end
    endgenerate
endmodule
