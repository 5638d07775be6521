"""The bridge: data runs from the USB socket on the left to the adapter's header on the right.

The supplies lie along the bottom edge, and the reference in the far corner from them.
"""

import re

from .. import rules
from ..block import Block
from ..geometry import LEFT, RIGHT, Box, Point
from ..model import BOTTOM, Board, Part
from . import channel, logic, power, usb

WIDTH, HEIGHT = 178, 120
HEADER_X, HEADER_Y, HEADER_PITCH = 169.0, 48.0, 2.54
NET_WIDTHS = (
    (r"USB_D[+-]", rules.USB_WIDTH),
    (r".*_SW|Net-\(J101-CENTRE\)", rules.HEAVY),
    (r"[+-]\dV?\d?.*|VPANEL|VLOGIC.*|DRIVE6|PSIG|DRIVE7|COM", rules.SUPPLY),
    (r"VMID|VSTORE|VJACK|DRIVE\d|VID\d|VREF|DAC_REF", rules.ANALOGUE),
)


def widths_of(parts: dict[str, Part]) -> dict[str, float]:
    nets = {net for part in parts.values() for net in part.nets.values()}
    return {net: width for pattern, width in reversed(NET_WIDTHS) for net in nets
            if re.fullmatch(pattern, net)}


def place_fpga(board: Board) -> None:
    block = Block(board, 66.05, 42.05)  # which puts its pins on the router's grid
    block.put("U401", 0, 0, 270)
    block.keep_lane(-12.3, -12.3, 12.3, 12.3)
    block.keep_fan_out(-14, -16.5, 17, 18)
    block.put("X401", -17.05, -17.05)


def place_shifter(block: Block, name: str, middle: float, outputs: int) -> None:
    """A row for each output: its series resistor, its pull-down, and their references."""
    near = {part.fields.get("Near"): part.reference for part in block.board.parts.values()}
    block.put(name, -26, middle)
    for row in range(outputs):
        pin, y = f"{name}.{21 - row}", middle - 4.6 + 1.6 * row
        series = near[pin]
        output = block.far_end(series, pin)
        block.tie(series, -17.8, y, LEFT, pin, rules.SIGNAL)
        block.tie(near[output], -14.6, y, LEFT, output, rules.SIGNAL)
        block.reference(series, -10.4, y)
        block.reference(near[output], -6.8, y)
    block.keep_lane(-22.2, middle - 2.8, -3, middle + 4)


def place_header(board: Board) -> None:
    block = Block(board, HEADER_X, HEADER_Y)
    block.put("J801", 0, 0)
    for row in range(8):
        name, y = f"R{801 + row}", round(HEADER_PITCH * row, 1)
        block.tie(name, -5.4, y + 1.2, RIGHT, f"J801.{1 + 2 * row}", rules.SIGNAL)
    block.put("U801", -25, 1)
    block.put("U802", -25, 13)
    place_shifter(block, "U803", 29, 8)
    place_shifter(block, "U804", 42, 5)
    block.put("U806", -23, 53)
    block.put("U805", -17, 63)


def place_other_chips(block: Block) -> None:
    for name, x, y, angle in (
            ("U601", 150, 19, 0), ("U602", 138, 14, 0), ("U603", 139, 24, 0), ("Q601", 153, 6, 180),
            ("U701", 141, 36, 0), ("U702", 161, 31, 0), ("U703", 56, 96, 0), ("U101", 46, 12, 0),
            ("U102", 56.5, 69.5, 0), ("U807", 62, 108, 0), ("J802", 58, 116, 90),
            ("R703", 158, 36.5, 0), ("R704", 158, 40, 180)):
        block.put(name, x, y, angle)
    block.more_vias("Q601", 4, "+16V5")  # its heat leaves by the tab


def place_fittings(block: Block) -> None:
    for index, corner in enumerate(block.board.outline.grown(-4.5).corners()):
        block.put(f"H{101 + index}", *corner)
    for index, place in enumerate(((12, 5), (172, 107), (5, 106))):
        block.put(f"FID{101 + index}", *place)
    test_points = ((78, 110), (78, 116.5), (83, 113), (68, 103), (99, 107.5), (54, 61), (146, 117),
                   (117, 107.5), (142, 3.5))
    for index, (x, y) in enumerate(test_points):
        block.put(f"TP{201 + index}", x, y)
    block.put("D203", 8, 62)
    block.put("D401", 8, 67)


def keep_lanes(block: Block) -> None:
    """Room for the DACs' buses, the panel's logic, and the channels' outputs."""
    block.keep_lane(88, 1, 96, 104)
    block.keep_lane(68, 62, 96, 100)
    block.keep_lane(70, 97, 138, 105)
    block.keep_lane(130, 8, 134, 104)
    block.keep_lane(130, 66, 138, 104)


def draw_trunks(block: Block) -> None:
    """Whatever has to pass the channels goes round the ends of their column."""
    serial = [block.pad(f"U401.{pin}").net for pin in range(26, 20, -1)]
    block.trunk(serial, [Point(62.6, 26), Point(62.6, 12), Point(72.8, 1.8), Point(131, 1.8)])
    block.trunk(["SDA", "SCL"], [Point(60, 1.8), Point(131, 1.8)], 0.7, layers=BOTTOM)
    block.trunk(["MINUS_SENSE", "MID_SENSE", "VREF", "+16V5"],
                [Point(60, 3.2), Point(131, 3.2)], 0.7, BOTTOM)
    block.trunk(["+3V3", "VPANEL"], [Point(96, 99), Point(134, 99)], 0.8, BOTTOM)
    block.trunk(["VJACK", "VSTORE", "+5V"], [Point(3, 69), Point(3, 29)], 0.7, BOTTOM)
    block.trunk(["DRIVE5"], [Point(130.4, 76), Point(130.4, 69)])
    block.trunk(["DRIVE6"], [Point(131.4, 89), Point(131.4, 69)])
    block.trunk(["SENSE6"], [Point(129, 91), Point(129, 44)], layers=BOTTOM)


def floor_plan(name: str, parts: dict[str, Part]) -> Board:
    board = Board(f"paneld {name}", parts, Box(0, 0, WIDTH, HEIGHT), widths=widths_of(parts))
    for step in (usb.place, place_fpga, channel.place, place_header, logic.place, power.place):
        step(board)
    block = Block(board)
    for other_step in (place_other_chips, place_fittings, keep_lanes, draw_trunks):
        other_step(block)
    block.write("paneld bridge", 20, 13, height=2.2)
    block.write("revision A", 20, 17, height=1.3)
    block.write("centre +", 6.5, 87.5)
    block.write("Switch off to change the adapter", 176.3, 53, 90)
    return board
