// The end of a port list: the FPGA's pins that both variants have.
    input         osc,
    input         reset_n,
    input         power_good, vbus,
    input  [ 3:0] adapter_id,
    output [12:0] panel,  // in the protocol's order of pins
    output        supply_en, signals_en, backlight_en, trigger, led,
    output [11:0] dac_a, dac_b, dac_c,
    output [ 6:0] dac_clk,
    output        com_sync_n, com_sclk, com_din,
    output [ 2:0] probe
