// Turns a group of samples into DAC codes, two channels a tick, through the level tables.
// Channels 0 and 1 come out three ticks after `group`, then 2 and 3, then 4 and 5.
// The tables keep only the code above the centre.
`include "protocol.vh"

module video (
    input         clk,
    input         reset,
    input         memory_write,
    input  [12:0] memory_at,
    input  [11:0] memory_word,
    input  [ 2:0] channels,
    input  [11:0] centre,

    input         line_began,
    input         gap_began,
    input         offer_samples,
    input         group,
    input         last_group,
    input  [11:0] black,

    input  [15:0] pair,
    output [ 1:0] samples_taken,
    output        samples_done,

    output [23:0] codes
);
    localparam [1:0] NONE = 3;

    reg        has_samples;
    reg  [1:0] later_step, table_step;
    wire [1:0] step = group ? 2'd0 : later_step;  // which two channels are being fetched
    wire [1:0] in_use = {{step, 1'b1} < channels, {step, 1'b0} < channels};

    assign samples_taken = has_samples ? {in_use[1], in_use == 2'b01} : 2'd0;
    // A template without a video burst gives its samples back when it ends.
    assign samples_done = has_samples && ((step == 2 && last_group) || line_began || gap_began);

    always @(posedge clk) begin
        later_step <= step == NONE ? NONE : step + 1'b1;
        table_step <= step;
        if (samples_done) has_samples <= 0;
        if (line_began) has_samples <= offer_samples;
        if (reset) {has_samples, later_step} <= {1'b0, NONE};
    end

    genvar lane;
    generate
        for (lane = 0; lane < 2; lane = lane + 1) begin : lanes
            (* no_rw_check *) reg [11:0] tables[0:1023];
            reg [11:0] looked_up, code;
            reg [ 1:0] used, sampled;  // over the buffer's tick and the table's

            always @(posedge clk) begin
                if (memory_write && memory_at >= `LEVELS_AT && memory_at[9] == lane && !memory_at[0])
                    tables[{memory_at[11:10], memory_at[8:1]}] <= memory_word;
                looked_up <= tables[{table_step, pair[8*lane+:8]}];
                used      <= {used[0], in_use[lane]};
                sampled   <= {sampled[0], has_samples};
                code      <= !used[1] ? centre : sampled[1] ? looked_up : black;
            end
            assign codes[12*lane+:12] = code;
        end
    endgenerate
endmodule
