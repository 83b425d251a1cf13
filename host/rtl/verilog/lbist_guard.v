// Decides when the design is in test mode and when it is isolated. Behind a closed lock no single
// write and no single flipped flip-flop can start either.

module lbist_guard #(
    parameter [0:0] LOCKED = 0
) (
    input  wire clock,
    input  wire reset_n,

    input  wire written,     // Any write, refused or not.
    input  wire refused,
    input  wire first_key,   // These four are writes that were taken.
    input  wire second_key,
    input  wire set_control,
    input  wire set_guard,
    input  wire new_test,
    input  wire new_lock,
    input  wire new_hold,
    input  wire new_alarm,

    output wire locked,
    output reg  half_keyed,
    output wire admits,
    output reg  hold,
    output reg  alarm,
    output wire split,       // Some pair disagrees.
    output wire test,
    output wire design_test, // A cycle later, so that black boxes are held before anything moves.
    output wire isolate
);
    reg  keyed, settled;
    wire lock_both, test_either, held, held_either;
    wire next_test = set_control ? new_test : test;

    // A pair that disagrees goes back to its safe side.
    lbist_pair #(.RESET(LOCKED)) lock (
        .clock(clock), .reset_n(reset_n), .next(locked || set_guard && new_lock), .both(lock_both),
        .either(locked)
    );
    lbist_pair testing (
        .clock(clock), .reset_n(reset_n), .next(next_test), .both(test), .either(test_either)
    );
    lbist_pair holding (
        .clock(clock), .reset_n(reset_n), .next(next_test || held && hold), .both(held),
        .either(held_either)
    );

    assign split = locked != lock_both || test != test_either || held != held_either;
    assign admits = !locked || half_keyed && keyed;
    assign design_test = test && settled;
    assign isolate = test || held;

    always @(posedge clock or negedge reset_n)
        if (!reset_n) begin
            {half_keyed, keyed, hold, alarm, settled} <= 0;
        end else begin
            if (written) {half_keyed, keyed} <= {first_key || second_key, second_key};
            if (set_guard) hold <= new_hold;
            alarm <= split || written && refused || alarm && !(set_guard && !new_alarm);
            settled <= test;
        end
endmodule
