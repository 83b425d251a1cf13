// Tests a chip twice, with the lock open and closed, while its inputs keep changing.
// case.vh connects `chip`, and defines IN_USE and ISOLATED as what must hold in those phases.

module isolation_bench;
    reg        pclk = 0, presetn = 0, psel = 0, penable = 0, pwrite = 0, clk = 0;
    reg [11:0] paddr = 0;
    reg [31:0] pwdata = 0;
    reg [7:0]  in = 0;
    wire       alarm, feed;
    reg        in_use = 0, isolated = 0;
    integer    wrong = 0, checked = 0, box_changes = 0;

    `define CONTROLLER .lbist_pclk(pclk), .lbist_presetn(presetn), .lbist_psel(psel), \
        .lbist_penable(penable), .lbist_pwrite(pwrite), .lbist_paddr(paddr), \
        .lbist_pwdata(pwdata), .lbist_alarm(alarm), .lbist_feed(feed)
    `include "case.vh"

    always #10 pclk = !pclk;
    always #14 clk = !clk;
    always #22 in = $random;

    initial forever begin
        #1 checked = checked + (in_use || isolated);
        wrong = wrong + (in_use && (`IN_USE) !== 1 || isolated && (`ISOLATED) !== 1);
        #1;
    end

    task write(input [11:0] offset, input [31:0] value);
        begin
            @(negedge pclk) {psel, pwrite, paddr, pwdata} = {2'b11, offset, value};
            @(negedge pclk) penable = 1;
            @(negedge pclk) {psel, penable} = 0;
        end
    endtask

    task write_with_key(input [11:0] offset, input [31:0] value);
        begin
            write('h60, 'hb4);
            write('h60, 'h4b);
            write(offset, value);
        end
    endtask

    task run;
        begin
            isolated = 1;
            write('h14, 'hf01);
            write('h1c, 0);
            repeat (2) write('h20, 'h389e3779);
            #1000 write('h20, 'h40000032);
            #20000;
        end
    endtask

    initial begin
        #105 @(negedge pclk) presetn = 1;
        #200 in_use = 1;

        // As the first release does it: no key, and the design is back when test mode ends.
        #200 in_use = 0;
        write('h0c, 1);
        run;
        isolated = 0;
        write('h0c, 0);
        #200 in_use = 1;
        wrong = wrong + (alarm !== 0) + (feed !== 0);

        write_with_key('h64, 3);
        write('h0c, 1);
        #1000 wrong = wrong + (alarm !== 1);
        in_use = 0;
        write_with_key('h0c, 1);
        wrong = wrong + (feed !== `HAS_FEED);
        run;
        write('h0c, 0);
        #1000 isolated = 0;
        write_with_key('h64, 1);
        #200 in_use = 1;
        #1000 $display("%0d wrong, alarm %b, %s", wrong, alarm, checked > 20000 ? "checked" : "idle");
        $finish;
    end
endmodule

// It counts what happens on its pins while the design is isolated.
module pins #(parameter BITS = 1) (input [BITS-1:0] seen);
    always @(seen) if (isolation_bench.isolated) isolation_bench.box_changes = isolation_bench.box_changes + 1;
endmodule

module iopad (inout PAD, input A, OE, output Y);
    assign PAD = OE ? A : 1'bz, Y = PAD;
    pins #(2) watch ({A, OE});
endmodule

module ram #(parameter DEPTH = 0, INIT = "") (input clk, we, input [1:0] a, input d, VDD, output q, to_other);
    assign {q, to_other} = 0;
    pins #(5) watch ({clk, we, a, d});
endmodule

module other (input in, clk);
    pins watch (clk);
endmodule

module regulator (input [1:0] vdd_sel, input en, output ready);
    assign ready = 0;
    pins #(3) watch ({vdd_sel, en});
endmodule

// Yosys's own tri-state driver.
module driver (input A, E, output Y);
    assign Y = E ? A : 1'bz;
endmodule
