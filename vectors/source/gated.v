// A sensor hub with a clock gate on every small register. Four channels each track the extremes and
// a running mean of their samples, and queue those that cross a limit.

module gated (
    input  wire       clock,
    input  wire       reset_n,
    input  wire       sample_valid,
    input  wire [1:0] sample_channel,
    input  wire [7:0] sample,
    input  wire       write,
    input  wire [3:0] address,
    input  wire [7:0] written,
    input  wire       pop,
    output wire [7:0] read,
    output wire [9:0] event_word,
    output wire       event_ready
);
    wire       valid;
    wire [1:0] channel;
    wire [7:0] value;
    wire [3:0] crossed;
    wire [7:0] readings[0:3];

    state #(1) arrival (clock, reset_n, sample_valid || valid, sample_valid, valid);
    data #(10) held (clock, sample_valid, {sample_channel, sample}, {channel, value});

    genvar c;
    for (c = 0; c < 4; c = c + 1) begin : ch
        tracker t (
            .clock(clock), .reset_n(reset_n), .valid(valid && channel == c), .value(value),
            .write(write && address[3:2] == c), .index(address[1:0]), .written(written),
            .read(readings[c]), .crossed(crossed[c])
        );
    end
    assign read = readings[address[3:2]];

    queue events (
        .clock(clock), .reset_n(reset_n), .push(|crossed), .pushed({channel, value}), .pop(pop),
        .front(event_word), .ready(event_ready)
    );
endmodule

module tracker (
    input  wire       clock,
    input  wire       reset_n,
    input  wire       valid,
    input  wire [7:0] value,
    input  wire       write,
    input  wire [1:0] index,
    input  wire [7:0] written,
    output wire [7:0] read,
    output wire       crossed
);
    localparam CONTROL = 2'd0, LOW = 2'd1, HIGH = 2'd2, RESTART = 2'd3;

    wire        awake, enabled;
    wire [1:0]  weight;
    wire [7:0]  low, high, least, most, crossings;
    wire [11:0] mean;
    wire        take = valid && enabled;
    wire        restart = write && index == RESTART;
    wire [11:0] sample = {value, 4'd0};
    wire [11:0] blended = mean - (mean >> weight) + (sample >> weight);
    wire [31:0] readable = {crossings, mean[11:4], most, least};

    CLKGATE_X1 gate (.CK(clock), .E(valid || write), .GCK(awake));

    state #(3) control (awake, reset_n, write && index == CONTROL, written[2:0], {weight, enabled});
    data #(8) low_limit (awake, write && index == LOW, written, low);
    data #(8) high_limit (awake, write && index == HIGH, written, high);
    data #(8) minimum (awake, restart || take && value < least, restart ? 8'hff : value, least);
    data #(8) maximum (awake, restart || take && value > most, restart ? 8'h00 : value, most);
    data #(12) average (awake, restart || take, restart ? 12'd0 : blended, mean);
    state #(8) counter (awake, reset_n, crossed, crossings + 8'd1, crossings);

    assign crossed = take && (value < low || value > high);
    assign read = readable[8*index+:8];
endmodule

module queue (
    input  wire       clock,
    input  wire       reset_n,
    input  wire       push,
    input  wire [9:0] pushed,
    input  wire       pop,
    output wire [9:0] front,
    output wire       ready
);
    wire       filling;
    wire [3:0] head, tail;
    wire [9:0] words[0:7];
    wire       full = (head ^ tail) == 4'd8;

    CLKGATE_X1 gate (.CK(clock), .E(push && !full), .GCK(filling));

    state #(4) reader (clock, reset_n, pop && ready, head + 4'd1, head);
    state #(4) writer (clock, reset_n, push && !full, tail + 4'd1, tail);

    genvar w;
    for (w = 0; w < 8; w = w + 1) begin : slot
        data #(10) word (filling, tail[2:0] == w, pushed, words[w]);
    end

    assign front = words[head[2:0]];
    assign ready = head != tail;
endmodule

// A register behind its own clock gate.
module data #(parameter BITS = 1) (
    input  wire            clock,
    input  wire            enable,
    input  wire [BITS-1:0] d,
    output reg  [BITS-1:0] q
);
    wire gated_clock;
    CLKGATE_X1 gate (.CK(clock), .E(enable), .GCK(gated_clock));
    always @(posedge gated_clock) q <= d;
endmodule

// The same with an asynchronous reset.
module state #(parameter BITS = 1) (
    input  wire            clock,
    input  wire            reset_n,
    input  wire            enable,
    input  wire [BITS-1:0] d,
    output reg  [BITS-1:0] q
);
    wire gated_clock;
    CLKGATE_X1 gate (.CK(clock), .E(enable), .GCK(gated_clock));
    always @(posedge gated_clock or negedge reset_n)
        if (!reset_n) q <= 0;
        else q <= d;
endmodule

(* blackbox *)
module CLKGATE_X1 (input wire CK, input wire E, output wire GCK);
endmodule
