// The first 18 words of the bridge's memory. In a pair, polarity 0 has the low 12 bits.
// Video keeps only that one.
`include "protocol.vh"

module registers (
    input             clk,
    input             reset,
    input             memory_write,
    input      [12:0] memory_at,
    input      [15:0] memory_word,
    input             field_write,
    input      [12:0] field_straps,
    input      [11:0] field_com,

    output reg [15:0] program_name,
    output reg [ 2:0] channels,
    output reg [10:0] groups,
    output reg [13:0] line_words,  // the payload of a line with samples
    output reg [ 7:0] half_clock,
    output reg [10:0] clock_edges,
    output reg [10:0] lines,
    output reg [12:0] straps,
    output reg [11:0] com,
    output reg [11:0] centre,
    output reg [15:0] settle_gaps,
    output reg [ 7:0] black_fields,
    output reg [ 9:0] idle_fields,
    output reg [11:0] black_code,
    output reg [23:0] psig_pair,
    output reg [23:0] psig_black_pair
);
    wire [11:0] code = memory_word[11:0];

    always @(posedge clk) begin
        line_words <= (channels * groups + 14'd1) >> 1;
        if (memory_write)
            case (memory_at)
                0:  program_name           <= memory_word;
                1:  channels               <= memory_word[2:0] > 6 ? 3'd6 : memory_word[2:0];
                2:  groups                 <= memory_word[10:0];
                3:  half_clock             <= memory_word[7:0];
                4:  clock_edges            <= memory_word[10:0];
                5:  lines                  <= memory_word[10:0];
                6:  straps                 <= memory_word[12:0] & `STRAPS;
                7:  com                    <= code;
                8:  centre                 <= code;
                9:  settle_gaps            <= memory_word;
                10: black_fields           <= memory_word[7:0];
                11: idle_fields            <= memory_word[9:0];
                12: black_code             <= code;
                14: psig_pair[11:0]        <= code;
                15: psig_pair[23:12]       <= code;
                16: psig_black_pair[11:0]  <= code;
                17: psig_black_pair[23:12] <= code;
                default: ;
            endcase
        if (field_write) {straps, com} <= {field_straps & `STRAPS, field_com};
        if (reset) {program_name, com, centre} <= 0;
    end
endmodule
