// A bus whose output and direction are registered in the pad. Its input is as in pad_in.
module pad_inout #(
    parameter WIDTH   = 1,
    parameter AT_FALL = 1
) (
    input              clk,
    input              drive,
    input  [WIDTH-1:0] out,
    output [WIDTH-1:0] in,
    inout  [WIDTH-1:0] pin
);
    wire [WIDTH-1:0] direct, fallen;

    SB_IO #(.PIN_TYPE({5'b1101_0, !AT_FALL}), .PULLUP(1)) pads[WIDTH-1:0] (
        .PACKAGE_PIN(pin), .INPUT_CLK(clk), .OUTPUT_CLK(clk), .OUTPUT_ENABLE(drive),
        .D_OUT_0(out), .D_IN_0(direct), .D_IN_1(fallen));
    capture #(AT_FALL) captures[WIDTH-1:0] (.clk(clk), .direct(direct), .fallen(fallen), .in(in));
endmodule
