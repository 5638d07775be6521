// Input pins from a USB chip, as they were just before the last rise of its clock.
module pad_in #(
    parameter WIDTH   = 1,
    parameter AT_FALL = 1
) (
    input              clk,
    input  [WIDTH-1:0] pin,
    output [WIDTH-1:0] in
);
    wire [WIDTH-1:0] direct, fallen;

    // The FX2's flags are pulled down on the board.
    SB_IO #(.PIN_TYPE({5'b0000_0, !AT_FALL}), .PULLUP(!AT_FALL)) pads[WIDTH-1:0] (
        .PACKAGE_PIN(pin), .INPUT_CLK(clk), .D_IN_0(direct), .D_IN_1(fallen));
    capture #(AT_FALL) captures[WIDTH-1:0] (.clk(clk), .direct(direct), .fallen(fallen), .in(in));
endmodule
