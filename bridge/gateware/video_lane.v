// From a code above the centre to a DAC's word in either polarity, in seven ticks. Both polarities
// come from one amplitude, so no table and no gain can leave DC.
module video_lane (
    input         clk,
    input  [11:0] code,
    input  [11:0] centre,
    input         code_is_below,  // only in a self-test
    input         polarity,
    input  [ 5:0] gain,           // a tick after the code
    input  [ 7:0] offset,         // five ticks after it
    output [11:0] word
);
    localparam [10:0] MOST_AMPLITUDE = 1638;

    reg        [12:0] distance;
    reg        [10:0] amplitude, late_amplitude, trimmed;
    reg signed [ 5:0] late_gain;
    reg        [ 6:0] correction;
    reg        [13:0] level;

    wire signed [12:0] product = $signed({1'b0, amplitude[10:4]}) * late_gain + 13'sd32;
    wire        [ 5:0] unused_fraction = product[5:0];

    always @(posedge clk) begin
        distance <= {1'b0, code ^ {12{code_is_below}}} - {1'b0, centre ^ {12{code_is_below}}};
        amplitude <= distance[12] ? 11'd0 :
                     distance[11:0] > {1'b0, MOST_AMPLITUDE} ? MOST_AMPLITUDE : distance[10:0];
        {late_gain, late_amplitude, correction} <= {gain, amplitude, product[12:6]};
        trimmed <= late_amplitude + {{4{correction[6]}}, correction};
        level   <= {2'd0, centre} + ({3'd0, trimmed} ^ {14{polarity}}) + {13'd0, polarity};
    end
    add_trim add_trim (.*);
endmodule
