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
    reg [WIDTH-1:0] held_out;
    reg             driving = 0;

    always @(posedge clk) {held_out, driving} <= {out, drive};
    assign pin = driving ? held_out : {WIDTH{1'bz}};
    pad_in #(WIDTH, AT_FALL) pad_in (.*);
endmodule
