// The 8192-byte buffer. It shows the oldest packet's first six words, then drops the packet,
// stores its payload in the bridge's memory, or lends its samples to the video path.
`include "protocol.vh"

module packet_buffer (
    input             clk,
    input             reset,
    input             write,
    input      [11:0] write_at,
    input      [15:0] write_word,
    input      [12:0] whole_end,
    output reg [12:0] oldest,

    output            ready,
    output reg [95:0] head,
    input             drop,   // each of these three only while ready
    input             store,
    input             lend,
    input             listening,  // the bridge is off, so LEVELS is for the board's words

    output reg        memory_write,
    output reg        board_write,
    output reg [12:0] memory_at,
    output reg [15:0] memory_word,

    output     [15:0] pair,   // the two bytes at the place that was reached a tick ago
    input      [ 1:0] samples_taken,
    input             samples_done
);
    localparam EMPTY = 3'd0, READING = 3'd1, READY = 3'd2, STORING = 3'd3, LENT = 3'd4;

    reg  [ 2:0] stage;
    reg  [12:0] at;       // in bytes
    reg  [ 9:0] fetched;  // words asked for in this stage
    reg  [16:0] address;
    reg         for_board;

    wire [ 9:0] words   = head[17:8];
    wire [11:0] payload = oldest[11:0] + 12'd2;
    wire [16:0] lowest  = head[2:0] == `TYPE_LEVELS ? `LEVELS_AT : 0;
    wire        done    = drop || (stage == STORING && fetched == words) ||
                          (stage == LENT && samples_done);
    assign ready = stage == READY;

    // Even and odd bytes lie in separate RAMs, so a pair may start on either.
    (* no_rw_check *) reg [7:0] even_bytes[0:4095];
    (* no_rw_check *) reg [7:0] odd_bytes [0:4095];
    reg [7:0] even, odd;
    reg       odd_first;
    assign pair = odd_first ? {even, odd} : {odd, even};

    always @(posedge clk) begin
        if (write) {odd_bytes[write_at], even_bytes[write_at]} <= write_word;
        even      <= even_bytes[at[12:1] + {11'd0, at[0]}];
        odd       <= odd_bytes[at[12:1]];
        odd_first <= at[0];
    end

    always @(posedge clk) begin
        at           <= at + 13'd2;
        fetched      <= fetched + 1'b1;
        {memory_write, board_write} <= 0;
        case (stage)
            READING: begin
                head <= {pair, head[95:16]};
                if (fetched == 6) stage <= READY;
            end
            READY: begin
                at      <= {payload, 1'b0};
                fetched <= 0;
                address <= {1'b0, head[47:32]};
                for_board <= listening && head[2:0] == `TYPE_LEVELS;
                if (store) stage <= STORING;
                if (lend) stage <= LENT;
            end
            STORING: if (fetched >= 2) begin  // past the RAM's delay and the address word
                memory_write <= !for_board && address >= lowest && address < `MEMORY_WORDS;
                board_write  <= for_board && address >> 5 == `BOARD_AT >> 5;
                memory_at    <= address[12:0];
                memory_word  <= pair;
                address      <= address + 1'b1;
            end
            LENT: at <= at + {11'd0, samples_taken};
            default: begin
                at      <= {oldest[11:0], 1'b0};
                fetched <= 0;
                if (oldest != whole_end) stage <= READING;
            end
        endcase

        if (done) begin
            oldest <= oldest + {3'd0, words} + 13'd2;
            stage  <= EMPTY;
        end
        if (reset) begin
            stage <= EMPTY;
            {oldest, memory_write, board_write} <= 0;
        end
    end
endmodule
