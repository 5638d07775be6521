// A signed level and an offset make a DAC's word, two ticks later. It stops at both ends.
module add_trim (
    input             clk,
    input      [13:0] level,
    input      [ 7:0] offset,
    output reg [11:0] word
);
    reg [13:0] sum;

    always @(posedge clk) begin
        sum  <= level + {{6{offset[7]}}, offset};
        word <= sum[13] ? 12'd0 : sum[12] ? 12'hFFF : sum[11:0];
    end
endmodule
