"""Which pin of the iCE40HX4K-TQ144 carries each port of the gateware.

Pins 37 to 72 face the FX2 and 109 to 144 face the DACs. Each bus runs in the order of the pins at
its other end, so that its tracks need not cross. Any port may move, but for these: the two clocks
need their global inputs, and fx2_fd[0] and fx2_fd[1] are also the configuration port.
"""


def bus(name: str, *pins: int) -> dict[str, int]:
    """From bit 0."""
    return {f"{name}[{bit}]": pin for bit, pin in enumerate(pins)}


USB_PINS = {
    **bus("fx2_fd", 68, 70, 64, 63, 62, 61, 60, 56, 43, 42, 41, 39, 38, 37, 34, 33),
    "fx2_ifclk": 52, "fx2_flaga": 55, "fx2_flagb": 48, "fx2_slrd_n": 32, "fx2_slwr_n": 31,
    "fx2_sloe_n": 47, "fx2_pktend_n": 44, "fx2_fifoadr1": 45,
}
DAC_PINS = {
    **bus("dac_a", 4, 7, 8, 9, 10, 11, 12, 15, 16, 17, 18, 19),
    **bus("dac_b", 130, 134, 135, 136, 137, 138, 139, 141, 142, 143, 144, 1),
    **bus("dac_c", 113, 114, 115, 116, 117, 118, 119, 120, 121, 122, 124, 125),
    **bus("dac_clk", 20, 3, 2, 129, 128, 112, 110),
}
PANEL_PINS = {
    **bus("panel", 99, 98, 97, 96, 95, 94, 102, 101, 93, 91, 90, 88, 87),
    **bus("adapter_id", 85, 84, 83, 82),
    "supply_en": 81, "signals_en": 104, "backlight_en": 80, "trigger": 79,
}
CONTROL_PINS = {
    **bus("probe", 21, 22, 23),
    "com_sync_n": 24, "com_sclk": 25, "com_din": 26,
    "osc": 49, "reset_n": 74, "power_good": 28, "vbus": 29, "led": 73,
}
FPGA_PINS = USB_PINS | DAC_PINS | PANEL_PINS | CONTROL_PINS

BANKS = {
    0: (110, 112, 113, 114, 115, 116, 117, 118, 119, 120, 121, 122, 124, 125, 128, 129, 130, 134,
        135, 136, 137, 138, 139, 141, 142, 143, 144),
    1: (73, 74, 75, 76, 78, 79, 80, 81, 82, 83, 84, 85, 87, 88, 90, 91, 93, 94, 95, 96, 97, 98, 99,
        101, 102, 104, 105, 106, 107),
    2: (37, 38, 39, 41, 42, 43, 44, 45, 47, 48, 49, 52, 55, 56, 60, 61, 62, 63, 64, 67, 68, 70),
    3: (1, 2, 3, 4, 7, 8, 9, 10, 11, 12, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 28, 29, 31,
        32, 33, 34),
}
FPGA = "U401"


def net_of(port: str) -> str:
    return port.upper().replace("[", "").replace("]", "")


def pad_of(port: str) -> str:
    return f"{FPGA}.{FPGA_PINS[port]}"


def pin_file() -> str:
    """The constraints for nextpnr."""
    lines = [f"set_io {port} {pin}\n" for port, pin in FPGA_PINS.items()]
    return "# Written by bridge/board/draw, from design/fpga_pins.py.\n" + "".join(lines)
