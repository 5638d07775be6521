"""The panel's logic: one flat ribbon from the FPGA, round the channels, to the level shifters."""

import re

from .. import rules
from ..block import Block
from ..geometry import UP, Point
from ..model import Board

PITCH = 0.4
# From the FPGA's pin 104 downwards. The gaps are for its decoupling capacitors.
COLUMNS = (72.8, 72.0, 71.6, 70.0, 69.6, 69.2, 68.8, 68.4, 68.0, 67.6, 66.0, 65.6, 64.0, 63.6,
           63.2, 62.8, 62.3, 61.8, 61.3)
CAPACITORS = (("C413", 100, 70.8), ("C407", 92, 66.8), ("C412", 89, 64.8))
FIRST_ROW, FIRST_RISER = 97.6, 132.8


def foot(index: int) -> float:
    return FIRST_RISER - 2 + 0.2 * index


def way_across(index: int, pin: Point) -> list[Point]:
    """Down from the pin and along the bottom of the channels, to the foot of the riser."""
    column, row = COLUMNS[index], FIRST_ROW + PITCH * index
    slant = 13.4 + 0.6 * index  # y - x, along the diagonal
    jog = [Point(pin.x, 53.7), Point(column, 53.7 + abs(column - pin.x))]
    return [*(jog if abs(column - pin.x) > 0.01 else []), Point(column, column + slant),
            Point(row - slant, row), Point(foot(index), row)]


def riser(index: int, x: float) -> Point:
    """Where the diagonal after way_across reaches x."""
    return Point(x, FIRST_ROW + PITCH * index - (x - foot(index)))


def place(board: Board) -> None:
    block = Block(board)
    for name, number, x in CAPACITORS:
        block.tie(name, x, 55.9, UP, f"U401.{number}", rules.SIGNAL)
    pins = [f"U401.{number}" for number in range(104, 80, -1)
            if re.match(r"PANEL|ADAPTER_ID|S\w+_EN", block.pad(f"U401.{number}").net)]
    inputs = {pad.net: pad for name in ("U803", "U804") for pad in block.part(name).pads}
    for index, pin in enumerate(pins):
        start = block.pad(pin)
        way, x = way_across(index, start.at), FIRST_RISER + PITCH * index
        if end := inputs.get(start.net):
            way += [riser(index, x), Point(x, end.at.y + 0.6), Point(x + 0.6, end.at.y)]
            block.draw(pin, way, f"{end.part.reference}.{end.land.number}", rules.SIGNAL)
        elif start.net == "SIGNALS_EN":
            block.lead(pin, [*way, riser(index, x), Point(x, 69)])
        elif start.net == "SUPPLY_EN":
            block.lead(pin, [*way, Point(138, way[-1].y)])
        else:
            turn = riser(index, 141.4)
            block.lead(pin, [*way, turn, Point(150, turn.y)])
