// The core's clock, straight from the 48 MHz oscillator. `run` is high while that and the supply
// are good. The PLL makes no clock: it is there to lose its lock if the oscillator stops.
module clocks (
    input  osc,
    input  reset_n,
    output clk,
    output run
);
    wire locked;

    pad_clock pad (.pin(osc), .clk);
    SB_PLL40_CORE #(
        .FEEDBACK_PATH("SIMPLE"), .DIVR(0), .DIVF(15), .DIVQ(4), .FILTER_RANGE(4)
    ) pll (.REFERENCECLK(clk), .RESETB(1'b1), .BYPASS(1'b0), .LOCK(locked));

    assign run = locked && reset_n;
endmodule
