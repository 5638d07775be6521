// Puts either variant behind the same ports, and joins the two drivers of the USB chip's bus.
module rig (
    input         usb_clk,
    input         data_flag,  // FLAGA or RXF#
    input         room_flag,  // FLAGB or TXE#
    input  [15:0] chip_data,
    output [15:0] bus_data,
    output        read_n, write_n, enable_n, commit_n, address,

    `include "board_ports.vh"
);
    wire [15:0] bus = enable_n ? 16'bz : chip_data;
    assign bus_data = bus;

`ifdef CHIP_fx2
    bridge_fx2 fpga (
        .fx2_ifclk(usb_clk), .fx2_fd(bus), .fx2_flaga(data_flag), .fx2_flagb(room_flag),
        .fx2_slrd_n(read_n), .fx2_slwr_n(write_n), .fx2_sloe_n(enable_n), .fx2_pktend_n(commit_n),
        .fx2_fifoadr1(address), .*);
`else
    assign {commit_n, address} = 2'b10;
    bridge_ft232h fpga (
        .ft_clkout(usb_clk), .ft_d(bus[7:0]), .ft_rxf_n(data_flag), .ft_txe_n(room_flag),
        .ft_rd_n(read_n), .ft_wr_n(write_n), .ft_oe_n(enable_n), .*);
`endif
endmodule
