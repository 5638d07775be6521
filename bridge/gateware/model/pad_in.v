// Input pins from a USB chip, as they were just before the last rise of its clock. With AT_FALL
// they are taken half a cycle sooner.
module pad_in #(
    parameter WIDTH   = 1,
    parameter AT_FALL = 1
) (
    input                  clk,
    input      [WIDTH-1:0] pin,
    output reg [WIDTH-1:0] in
);
    generate
        if (AT_FALL) begin : at_fall
            reg [WIDTH-1:0] fallen;
            always @(negedge clk) fallen <= pin;
            always @(posedge clk) in <= fallen;
        end else begin : at_rise
            always @(posedge clk) in <= pin;
        end
    endgenerate
endmodule
