// A pad's register needs its input held for 2.4 ns after the clock, and neither USB chip promises
// any hold. If the chip's outputs are ready by mid-cycle, the pad takes them AT_FALL. If not, a
// logic cell takes them at the rise, through look-up tables that serve as a delay.
module capture #(
    parameter AT_FALL = 1
) (
    input      clk,
    input      direct,
    input      fallen,
    output reg in
);
    localparam DELAYS = 3;

    generate
        if (AT_FALL) begin : at_fall
            always @(posedge clk) in <= fallen;
        end else begin : at_rise
            wire [DELAYS:0] taps;
            assign taps[0] = direct;
            (* keep *) SB_LUT4 #(.LUT_INIT(16'hAAAA)) hold_delay[DELAYS-1:0] (
                .O(taps[DELAYS:1]), .I0(taps[DELAYS-1:0]), .I1(1'b0), .I2(1'b0), .I3(1'b0));
            always @(posedge clk) in <= taps[DELAYS];
        end
    endgenerate
endmodule
