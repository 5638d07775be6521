// In simulation the oscillator never fails.
module clocks (
    input  osc,
    input  reset_n,
    output clk,
    output run
);
    assign {clk, run} = {osc, reset_n};
endmodule
