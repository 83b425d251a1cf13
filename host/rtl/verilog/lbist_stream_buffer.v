// The queue of commands and seed words. A command keeps its place at the front until its last cycle.

module lbist_stream_buffer #(
    parameter DEPTH = 8, // A power of two, from 2.
    parameter BITS = 32
) (
    input  wire            clock,
    input  wire            reset_n,
    input  wire            test,
    input  wire            stop,

    input  wire            push,
    input  wire [BITS-1:0] pushed,
    input  wire            pop,
    output wire [BITS-1:0] command,
    output wire            queued,
    output reg  [3:0]      room
);
    localparam INDEX_BITS = $clog2(DEPTH);

    // One bit more than an index tells a full queue from an empty one.
    reg  [INDEX_BITS:0] front, back;
    wire [BITS-1:0]     commands[0:DEPTH-1];

    assign command = commands[front[INDEX_BITS-1:0]];
    assign queued = front != back;

    always @* begin
        room = 0;
        room[INDEX_BITS:0] = DEPTH[INDEX_BITS:0] - (back - front);
    end

    // Latches take half the area of flip-flops with an enable. The next free word follows the bus
    // while the clock is low, and a push moves on to the one after it.
    genvar i;
    generate
        for (i = 0; i < DEPTH; i = i + 1) begin : place
            wire           is_next = test && room != 0 && back[INDEX_BITS-1:0] == i;
            wire           open = is_next && !clock;
            reg [BITS-1:0] word;
            /* verilator lint_off LATCH */
            always @* if (open) word = pushed;
            /* verilator lint_on LATCH */
            assign commands[i] = word;
        end
    endgenerate

    always @(posedge clock or negedge reset_n)
        if (!reset_n) {front, back} <= 0;
        else if (stop) {front, back} <= 0;
        else begin
            if (push) back <= back + 1'b1;
            if (pop) front <= front + 1'b1;
        end
endmodule
