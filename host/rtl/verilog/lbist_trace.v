// A CRC of the PRPG states that leave the seed path. What the PRPG held before its first step of an
// interval is left out. Fed seeds push no state out, so after one each step adds the slots' top bits.

module lbist_trace #(
    parameter UNITS = 1,
    parameter UNIT_BITS = 8,
    parameter [0:0] FEED = 0
) (
    input  wire                       clock,
    input  wire                       clear,
    input  wire                       watch,
    input  wire                       step,
    input  wire                       shift,
    input  wire                       load,
    input  wire                       leaving,
    input  wire [UNITS*UNIT_BITS-1:0] slots,
    output wire [31:0]                trace
);
    `include "registers.vh"

    reg        stepped, fed;
    reg [31:0] tops;
    integer    u;
    wire       unused = ^slots;
    wire       wraps = trace[31] ^ (shift && leaving);

    always @* begin
        tops = 0;
        for (u = 0; u < UNITS; u = u + 1) tops[u] = step && fed && slots[(u+1)*UNIT_BITS-1];
    end

    always @(posedge clock) begin
        stepped <= !clear && (stepped || step);
        fed <= FEED && !clear && (fed || load);
    end

    lbist_bank #(.BITS(32)) bank (
        .clock(clock), .enable(clear || shift && stepped || step && fed), .value(trace),
        .next({32{watch}} | (clear ? 0 : trace << 1 ^ tops ^ (wraps ? TRACE_FEEDBACK : 0)))
    );
endmodule
