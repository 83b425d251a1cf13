// The queue of commands, and the slice register that stored bits pass through.
// A command keeps its place at the front until its last cycle.

module lbist_stream_buffer #(
    parameter CHAINS = 1
) (
    input  wire              clock,
    input  wire              reset_n,
    input  wire              clear,
    input  wire              stop,

    input  wire              push,
    input  wire [31:0]       pushed,
    input  wire              pop,
    output wire [31:0]       command,
    output wire              queued,
    output wire [3:0]        room,

    input  wire              shift_slice,
    input  wire              serial,
    output reg  [CHAINS-1:0] slice
);
    `include "registers.vh"
    localparam INDEX_BITS = $clog2(QUEUE_DEPTH);

    // One bit more than an index tells a full queue from an empty one.
    reg [INDEX_BITS:0] front, back;
    reg [31:0]         commands[0:QUEUE_DEPTH-1];

    assign command = commands[front[INDEX_BITS-1:0]];
    assign queued = front != back;
    assign room = QUEUE_DEPTH - (back - front);

    always @(posedge clock)
        if (push) commands[back[INDEX_BITS-1:0]] <= pushed;

    always @(posedge clock or negedge reset_n)
        if (!reset_n) {front, back} <= 0;
        else if (stop) {front, back} <= 0;
        else begin
            if (push) back <= back + 1'b1;
            if (pop) front <= front + 1'b1;
        end

    always @(posedge clock or negedge reset_n)
        if (!reset_n) slice <= 0;
        else if (clear) slice <= 0;
        else if (shift_slice) begin
            slice <= slice >> 1;
            slice[CHAINS-1] <= serial;
        end
endmodule
