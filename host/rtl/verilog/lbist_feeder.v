// Has the sequencer run a fed seed as a RUN, and loads its words meanwhile. A load comes one cycle
// before the shift that sees it, since the sequencer's actions are registered and these are not.

module lbist_feeder #(
    parameter WORDS = 1, // Of a seed.
    parameter DEPTH = 8  // Of the queue.
) (
    input  wire       clock,
    input  wire       stop,
    input  wire       queued,
    input  wire       is_word, // The front of the queue came through FEED.
    input  wire [3:0] room,
    input  wire [2:0] tick,    // The sequencer's.
    input  wire       ends,    // This is the last cycle of what the sequencer runs.
    output wire       ready,   // It may run.
    output wire       seeding,
    output wire       load,
    output wire       taken,   // The word leaves the queue. The last one stays until the end.
    output reg        partial  // The PRPG holds only a part of the seed.
);
    localparam LAST_WORD = WORDS - 1, MOST_ROOM = DEPTH - WORDS;

    reg  begun;
    wire whole = room <= MOST_ROOM[3:0];

    assign seeding = begun || is_word;
    assign ready = queued && (begun || !is_word || whole);
    assign load = ready && (begun ? partial : is_word);
    assign taken = load && tick != LAST_WORD[2:0];

    // An empty queue brings both to rest.
    always @(posedge clock) begin
        begun <= ready && seeding && !stop && !ends;
        partial <= taken && !stop;
    end
endmodule
