// Writes COM to a DAC8551, over and over, at 12 MHz. A new word reaches the DAC within 230 ticks.
module com_dac8551 (
    input        clk,
    input        reset,
    input [11:0] com_word,
    output       com_sync_n,
    output       com_sclk,
    output       com_din
);
    reg [ 6:0] ticks;
    reg [23:0] frame;

    // 32 ticks of rest, then 24 bits of 4. The DAC takes each as the clock falls, in its middle.
    wire sending = ticks >= 32;

    always @(posedge clk) begin
        ticks <= reset ? 7'd0 : ticks + 1'b1;
        if (!sending) frame <= {8'd0, com_word, 4'd0};
        else if (&ticks[1:0]) frame <= frame << 1;
    end

    pad_out #(.INVERT(1)) select (.clk, .out(sending && !reset), .pin(com_sync_n));
    pad_out #(2) serial (.clk, .out({sending && !ticks[1], frame[23]}), .pin({com_sclk, com_din}));
endmodule
