// The APB3 register block. It has no wait states. A refused access changes nothing but MISUSE.

module lbist_registers #(
    parameter [63:0] IDENTITY = 0,
    parameter UNITS = 1,
    parameter UNIT_BITS = 8,
    parameter [0:0] SPARE = 0,
    parameter BUNDLES = 1,
    parameter MISR_BITS = 32
) (
    input  wire                 clock,
    input  wire                 reset_n,

    input  wire                 psel,
    input  wire                 penable,
    input  wire                 pwrite,
    input  wire [11:0]          paddr,
    input  wire [31:0]          pwdata,
    output reg  [31:0]          prdata,
    output wire                 pready,
    output wire                 pslverr,
    output wire                 irq,

    output reg                  test,
    output reg                  force_miscompare,
    output reg                  force_checkers,
    output reg  [1:0]           capture,
    output reg  [2:0]           extra,
    output reg  [3:0]           together,
    output reg  [3:0]           threshold,
    output reg                  spare_on,
    output reg  [4:0]           spare_slot,
    output reg  [UNIT_BITS-1:0] spare_taps,

    output wire                 clear,
    output wire                 stop,
    output wire                 push,

    input  wire                 queued,
    input  wire                 running,
    input  wire [3:0]           room,
    input  wire [UNITS:0]       checkers,
    input  wire [31:0]          trace,
    input  wire [MISR_BITS-1:0] signature,
    input  wire [15:0]          sensor_value,
    input  wire                 sensor_valid
);
    `include "registers.vh"

    reg        irq_enabled, misuse;
    reg [31:0] cycles;

    wire       busy = queued || running;
    wire [2:0] taps_word = paddr[4:2];
    wire       at_taps = {paddr[11:5], 3'd0, paddr[1:0]} == REG_SPARE_TAPS;

    // ---- Reads

    reg                          readable;
    reg [63:0]                   wide_signature;
    reg [32*SPARE_TAPS_WORDS-1:0] wide_taps;

    always @* begin
        wide_signature = 0;
        wide_signature[MISR_BITS-1:0] = signature;
        wide_taps = 0;
        wide_taps[UNIT_BITS-1:0] = spare_taps;

        readable = 1'b1;
        prdata = 0;
        case (paddr)
            REG_ID:            prdata = ID_VALUE;
            REG_CHIP:          prdata = IDENTITY[31:0];
            REG_CHIP + 4:      prdata = IDENTITY[63:32];
            REG_CHECKERS:      prdata[UNITS:0] = checkers;
            REG_TRACE:         prdata = trace;
            REG_SIGNATURE:     prdata = wide_signature[31:0];
            REG_SIGNATURE + 4: prdata = wide_signature[63:32];
            REG_CYCLES:        prdata = cycles;
            REG_CONTROL: begin
                prdata[CONTROL_TEST] = test;
                prdata[CONTROL_IRQ] = irq_enabled;
                prdata[CONTROL_FORCE_MISCOMPARE] = force_miscompare;
                prdata[CONTROL_FORCE_CHECKERS] = force_checkers;
            end
            REG_STATUS: begin
                prdata[STATUS_BUSY] = busy;
                prdata[STATUS_MISUSE] = misuse;
                prdata[STATUS_ROOM+:STATUS_ROOM_WIDTH] = room;
            end
            REG_MODE: begin
                prdata[MODE_CAPTURE+:MODE_CAPTURE_WIDTH] = capture;
                prdata[MODE_EXTRA+:MODE_EXTRA_WIDTH] = extra;
                prdata[MODE_TOGETHER+:MODE_TOGETHER_WIDTH] = together;
                prdata[MODE_THRESHOLD+:MODE_THRESHOLD_WIDTH] = threshold;
            end
            REG_SWITCH: begin
                prdata[SWITCH_SLOT+:SWITCH_SLOT_WIDTH] = spare_slot;
                prdata[SWITCH_ON] = spare_on;
            end
            REG_SENSOR: begin
                prdata[SENSOR_VALUE+:SENSOR_VALUE_WIDTH] = sensor_value;
                prdata[SENSOR_VALID] = sensor_valid;
            end
            default: begin
                readable = at_taps;
                if (at_taps) prdata = wide_taps[32*taps_word+:32];
            end
        endcase
    end

    // ---- Which writes are allowed

    wire [COMMAND_BITS_WIDTH-1:0] bit_count = pwdata[COMMAND_BITS+:COMMAND_BITS_WIDTH];
    wire [SWITCH_SLOT_WIDTH-1:0]  slot = pwdata[SWITCH_SLOT+:SWITCH_SLOT_WIDTH];
    wire valid_switch = pwdata[SWITCH_ON] ? SPARE && slot < UNITS : SPARE || slot == 0;
    reg  valid_command, writable;

    always @* begin
        case (pwdata[COMMAND_OP+:COMMAND_OP_WIDTH])
            OP_SEED, OP_SLICE:     valid_command = bit_count != 0 && bit_count <= COMMAND_DATA_WIDTH;
            OP_RUN:                valid_command = pwdata[COMMAND_DATA+:COMMAND_DATA_WIDTH] != 0;
            OP_SHIFT:              valid_command = pwdata[COMMAND_CLOCKS+:COMMAND_CLOCKS_WIDTH] != 0 &&
                                       pwdata[COMMAND_BUNDLES+:COMMAND_BUNDLES_WIDTH] >> BUNDLES == 0;
            OP_CAPTURE, OP_UNLOAD: valid_command = 1'b1;
            default:               valid_command = 1'b0;
        endcase

        case (paddr)
            REG_CONTROL:         writable = !busy || !pwdata[CONTROL_TEST];
            REG_MODE, REG_CLEAR: writable = !busy;
            REG_SWITCH:          writable = !busy && valid_switch;
            REG_COMMAND:         writable = test && room != 0 && valid_command;
            default:             writable = !busy && at_taps;
        endcase
    end

    // ---- Writes

    wire access = psel && penable;
    wire write = access && pwrite && writable;

    assign pready = 1'b1;
    assign pslverr = access && !(pwrite ? writable : readable);
    assign irq = irq_enabled && test && !busy;
    assign clear = write && paddr == REG_CLEAR;
    assign stop = write && paddr == REG_CONTROL && !pwdata[CONTROL_TEST];
    assign push = write && paddr == REG_COMMAND;

    always @(posedge clock or negedge reset_n)
        if (!reset_n) begin
            {test, irq_enabled, force_miscompare, force_checkers} <= 0;
            {capture, extra, together, threshold} <= 0;
            {spare_on, spare_slot} <= 0;
        end else if (write && paddr == REG_CONTROL) begin
            test <= pwdata[CONTROL_TEST];
            irq_enabled <= pwdata[CONTROL_IRQ];
            force_miscompare <= pwdata[CONTROL_FORCE_MISCOMPARE];
            force_checkers <= pwdata[CONTROL_FORCE_CHECKERS];
        end else if (write && paddr == REG_MODE) begin
            capture <= pwdata[MODE_CAPTURE+:MODE_CAPTURE_WIDTH];
            extra <= pwdata[MODE_EXTRA+:MODE_EXTRA_WIDTH];
            together <= pwdata[MODE_TOGETHER+:MODE_TOGETHER_WIDTH];
            threshold <= pwdata[MODE_THRESHOLD+:MODE_THRESHOLD_WIDTH];
        end else if (write && paddr == REG_SWITCH && SPARE) begin
            spare_slot <= slot;
            spare_on <= pwdata[SWITCH_ON];
        end

    genvar i;
    generate
        for (i = 0; i < UNIT_BITS; i = i + 1) begin : tap
            localparam WORD = i / 32;
            always @(posedge clock or negedge reset_n)
                if (!reset_n) spare_taps[i] <= 1'b0;
                else if (write && at_taps && taps_word == WORD[2:0] && SPARE)
                    spare_taps[i] <= pwdata[i%32];
        end
    endgenerate

    always @(posedge clock or negedge reset_n)
        if (!reset_n) {misuse, cycles} <= 0;
        else if (clear) {misuse, cycles} <= 0;
        else begin
            if (pslverr) misuse <= 1'b1;
            if (running) cycles <= cycles + 1;
        end
endmodule
