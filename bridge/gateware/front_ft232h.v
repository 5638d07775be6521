// The FT232H's synchronous 245 FIFO, on its 60 MHz CLKOUT. It reads, and turns the bus round for
// each byte of status. Every pin has a register.
module front_ft232h (
    input         usb_clk,
    input         usb_reset,
    inout  [ 7:0] ft_d,
    input         ft_rxf_n,
    input         ft_txe_n,
    output        ft_rd_n,
    output        ft_wr_n,
    output        ft_oe_n,

    output        push,
    output [ 7:0] push_data,
    input         roomy,
    input  [15:0] reply_word,
    input         reply_valid,
    output        reply_take
);
    localparam [2:0] READ = 0, DRIVE = 2, WRITE = 3, CONFIRM = 5;

    reg [2:0] step = READ;
    reg [1:0] was_reading;  // through the strobe's pad and then the data's
    reg       was_enabled, high_byte;
    wire empty, full;

    wire replying = reply_valid && !full;
    wire enabled  = step == READ && !replying && !empty && !usb_reset;
    wire reading  = enabled && was_enabled && roomy;  // OE# falls a clock before RD#
    // A byte moves only on an edge at which its flag is low, and the pads bring that flag back.
    wire written  = step == CONFIRM && !full;

    assign push       = was_reading[1] && !empty;
    assign reply_take = written && high_byte;

    always @(posedge usb_clk or posedge usb_reset)
        if (usb_reset) begin
            {step, was_reading, was_enabled, high_byte} <= 0;
        end else begin
            if (step >= CONFIRM) step <= READ;
            else if (step != READ || replying) step <= step + 1'b1;
            {was_reading, was_enabled} <= {was_reading[0], reading, enabled};
            if (written) high_byte <= !high_byte;
        end

    pad_in #(.WIDTH(2), .AT_FALL(0)) flags (
        .clk(usb_clk), .pin({ft_rxf_n, ft_txe_n}), .in({empty, full}));
    pad_out #(.WIDTH(3), .INVERT(1)) strobes (
        .clk(usb_clk), .out({reading, step == WRITE, enabled}), .pin({ft_rd_n, ft_wr_n, ft_oe_n}));
    pad_inout #(.WIDTH(8), .AT_FALL(0)) data (
        .clk(usb_clk), .drive(step == DRIVE || step == WRITE),
        .out(high_byte ? reply_word[15:8] : reply_word[7:0]), .in(push_data), .pin(ft_d));
endmodule
