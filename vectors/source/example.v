// A small 8-bit microcontroller: a core, a timer with a compare unit, a keyed watchdog and a serial
// transmitter. Its wide comparisons hide faults from random patterns.

module example (
    input  wire        clock,
    input  wire        reset,
    input  wire [15:0] instruction,
    input  wire [7:0]  pins_in,
    output wire [9:0]  pc,
    output reg  [7:0]  pins_out,
    output wire        pwm,
    output wire        bark,
    output wire        tx
);
    localparam PINS = 4'd0, TIMER = 2'd1, WATCHDOG = 2'd2, SERIAL = 2'd3;

    wire [3:0] port;
    wire [7:0] written, from_timer, from_serial;
    wire       write, alarm;
    wire [7:0] read = port[3] ? from_serial : port[2] ? from_timer : pins_in;

    core core (
        .clock(clock), .reset(reset), .instruction(instruction), .pc(pc), .alarm(alarm),
        .port(port), .write(write), .written(written), .read(read)
    );
    timer timer (
        .clock(clock), .reset(reset), .write(write && port[3:2] == TIMER), .index(port[1:0]),
        .written(written), .read(from_timer), .alarm(alarm), .pwm(pwm)
    );
    watchdog watchdog (
        .clock(clock), .reset(reset), .write(write && port[3:2] == WATCHDOG), .written(written),
        .bark(bark)
    );
    serial serial (
        .clock(clock), .reset(reset), .write(write && port[3:2] == SERIAL), .index(port[1:0]),
        .written(written), .read(from_serial), .tx(tx)
    );

    always @(posedge clock)
        if (reset) pins_out <= 0;
        else if (write && port == PINS) pins_out <= written;
endmodule

// One instruction per clock: operation, target register, and a source register or a constant.
module core (
    input  wire        clock,
    input  wire        reset,
    input  wire [15:0] instruction,
    input  wire        alarm,
    input  wire [7:0]  read,
    output reg  [9:0]  pc,
    output wire [3:0]  port,
    output wire        write,
    output wire [7:0]  written
);
    localparam MOVE = 4'd0, ADD = 4'd1, ADC = 4'd2, SUB = 4'd3, AND = 4'd4, OR = 4'd5, XOR = 4'd6,
               ROTATE = 4'd7, MUL = 4'd8, MULH = 4'd9, IN = 4'd10, OUT = 4'd11, BRANCH = 4'd12,
               CALL = 4'd13, RETURN = 4'd14, RESUME = 4'd15;
    localparam ALARM_VECTOR = 10'd4;

    reg [7:0] r[0:7];
    reg [9:0] link, interrupted;
    reg       carry, zero, in_alarm;

    wire [3:0]  operation = instruction[15:12];
    wire [2:0]  target = instruction[10:8];
    wire [7:0]  a = r[target];
    wire [7:0]  b = instruction[11] ? instruction[7:0] : r[instruction[2:0]];
    wire [15:0] product = a * b;
    wire [15:0] rotated = {a, a} << b[2:0];
    wire [3:0]  conditions = {carry, !zero, zero, 1'b1};
    wire [9:0]  following = pc + 10'd1;

    assign port = b[3:0];
    assign write = operation == OUT;
    assign written = a;

    reg [8:0] result;
    always @* case (operation)
        MOVE:    result = {carry, b};
        ADD:     result = a + b;
        ADC:     result = a + b + carry;
        SUB:     result = a - b;
        AND:     result = {carry, a & b};
        OR:      result = {carry, a | b};
        XOR:     result = {carry, a ^ b};
        ROTATE:  result = {carry, rotated[15:8]};
        MUL:     result = {|product[15:8], product[7:0]};
        MULH:    result = {1'b0, product[15:8]};
        default: result = {carry, read};
    endcase

    reg [9:0] next;
    always @* case (operation)
        BRANCH:  next = conditions[instruction[11:10]] ? instruction[9:0] : following;
        CALL:    next = instruction[9:0];
        RETURN:  next = link;
        RESUME:  next = interrupted;
        default: next = following;
    endcase

    always @(posedge clock) begin
        if (operation <= IN) begin
            {carry, r[target]} <= result;
            zero <= result[7:0] == 0;
        end
        if (operation == CALL) link <= following;
        if (operation == RESUME) in_alarm <= 0;
        pc <= next;
        if (alarm && !in_alarm) {in_alarm, interrupted, pc} <= {1'b1, next, ALARM_VECTOR};
        if (reset) {in_alarm, pc} <= 0;
    end
endmodule

// Counts to `period`, which is written a byte at a time.
module timer (
    input  wire       clock,
    input  wire       reset,
    input  wire       write,
    input  wire [1:0] index,
    input  wire [7:0] written,
    output wire [7:0] read,
    output reg        alarm,
    output reg        pwm
);
    localparam PERIOD = 2'd0, DUTY = 2'd1, ACKNOWLEDGE = 2'd2;

    reg  [23:0] count, period;
    reg  [15:0] duty;
    wire [31:0] readable = {7'd0, alarm, count};

    assign read = readable[8*index+:8];

    always @(posedge clock) begin
        count <= count + 24'd1;
        pwm <= count[15:0] < duty;
        if (write && index == PERIOD) period <= {period[15:0], written};
        if (write && index == DUTY) duty <= {duty[7:0], written};
        if (write && index == ACKNOWLEDGE) alarm <= 0;
        if (count == period) {alarm, count} <= {1'b1, 24'd0};
        if (reset) {alarm, count} <= 0;
    end
endmodule

// Barks unless the four bytes of the key arrive in the second half of each period.
module watchdog (
    input  wire       clock,
    input  wire       reset,
    input  wire       write,
    input  wire [7:0] written,
    output reg        bark
);
    localparam KEY = 32'hc0de5afe;

    reg  [31:0] entered;
    reg  [19:0] count;
    wire        fed = entered == KEY;

    always @(posedge clock) begin
        count <= count + 20'd1;
        if (write) entered <= {entered[23:0], written};
        if (fed) {entered, count} <= 0;
        if (&count || fed && !count[19]) bark <= 1;
        if (reset) {bark, count} <= 0;
    end
endmodule

// Sends bytes, and keeps their CRC-16.
module serial (
    input  wire       clock,
    input  wire       reset,
    input  wire       write,
    input  wire [1:0] index,
    input  wire [7:0] written,
    output wire [7:0] read,
    output wire       tx
);
    localparam DATA = 2'd0, DIVISOR = 2'd1;

    reg  [15:0] divisor, phase, crc;
    reg  [8:0]  frame;
    reg  [3:0]  left;
    wire [31:0] readable = {crc, divisor[7:0], 4'd0, left};

    assign read = readable[8*index+:8];
    assign tx = frame[0];

    function [15:0] crc_after(input [15:0] state, input [7:0] data);
        integer i;
        begin
            crc_after = state ^ {data, 8'd0};
            for (i = 0; i < 8; i = i + 1)
                crc_after = crc_after << 1 ^ (crc_after[15] ? 16'h1021 : 16'd0);
        end
    endfunction

    always @(posedge clock) begin
        phase <= phase + 16'd1;
        if (phase == divisor && left != 0)
            {frame, left, phase} <= {1'b1, frame[8:1], left - 4'd1, 16'd0};
        if (write && index == DIVISOR) divisor <= {divisor[7:0], written};
        if (write && index == DATA && left == 0) begin
            {frame, left, phase} <= {written, 1'b0, 4'd10, 16'd0};
            crc <= crc_after(crc, written);
        end
        if (reset) {frame, left, crc} <= {9'h1ff, 4'd0, 16'hffff};
    end
endmodule
