    // For `lbist run --rtl` only. Line i of the design is ANDed with lbist_keep[i] and ORed with
    // lbist_set[i]. Each 32 bits of +stuck=HEX name one line: 2 * (line + 1) + level.
    reg          lbist_keep[0:LBIST_LINES-1], lbist_set[0:LBIST_LINES-1];
    reg [2047:0] lbist_stuck;
    integer      lbist_line;

    initial begin
        for (lbist_line = 0; lbist_line < LBIST_LINES; lbist_line = lbist_line + 1) begin
            lbist_keep[lbist_line] = 1;
            lbist_set[lbist_line] = 0;
        end
        if ($value$plusargs("stuck=%h", lbist_stuck))
            while (lbist_stuck != 0) begin
                lbist_keep[lbist_stuck[31:1]-1] = 0;
                lbist_set[lbist_stuck[31:1]-1] = lbist_stuck[0];
                lbist_stuck = lbist_stuck >> 32;
            end
    end
