// Yosys has no model of the PLL. This one is always locked, which is all that the bridge uses.
module SB_PLL40_CORE #(
    parameter FEEDBACK_PATH = "", DIVR = 0, DIVF = 0, DIVQ = 0, FILTER_RANGE = 0
) (
    input  REFERENCECLK, RESETB, BYPASS,
    output LOCK
);
    assign LOCK = 1;
endmodule
