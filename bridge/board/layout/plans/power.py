"""The input, the converters, and the power layer's planes.

Each switcher's loop of pulsed current is closed on the top layer, by the nearest capacitor.
"""

from .. import rules
from ..block import Block
from ..geometry import DOWN, LEFT, RIGHT, UP, Box
from ..model import GROUND, Board, Plane
from ..rules import HEAVY, SUPPLY

# The analogue rails run as strips under the column of channels. What is left is ground.
PLANES = (
    Plane("+3V3", (Box(0, 0, 100.3, 68.5), Box(66, 60, 100.3, 101))),
    Plane("+1V2", (Box(57.7, 33.7, 74.3, 50.3),)),
    Plane("+12V", (Box(27, 72, 50, 120), Box(40, 114, 134, 120))),
    Plane("+5V", (Box(24, 62, 32, 72), Box(41, 62, 48, 72), Box(24, 68.5, 66, 75.5),
                  Box(48, 70, 66, 87), Box(50, 70, 66, 114), Box(50, 108.5, 134, 114))),
    Plane("VSTORE", (Box(12, 84, 27, 100), Box(12, 95, 42, 105.5))),
    Plane("+3V3A", (Box(100.3, 0, 110, 101), Box(100.3, 95, 104, 108.5), Box(86, 101, 104, 108.5))),
    Plane("-5V", (Box(113.5, 0, 120, 108.5), Box(104, 101, 120, 108.5))),
    Plane("+16V5", (Box(120, 0, 130, 108.5), Box(120, 0, 178, 44), Box(120, 103, 160, 108.5),
                    Box(134, 103, 160, 120))),
    Plane("VMID", (Box(110, 0, 113.5, 101), Box(110, 0, 160, 5))),
)


def place_inlet(board: Board) -> None:
    block = Block(board, 13.2, 78)
    block.put("J101", 1, 0, 270)
    block.tie("F101", 6.0, 0, LEFT, "J101.1", HEAVY)
    fused = block.far_end("F101", "J101.1")
    block.tie("D101", 12.0, 2.2, UP, fused, HEAVY)
    block.tie("D102", 18.5, 0, LEFT, block.near_end("D101", fused), HEAVY)
    block.face("R101", 14, 10, RIGHT, "+12V")
    block.face("D103", 14, 15, RIGHT, "+12V")
    block.put("C101", 6, 24.5, 270)
    block.put("C102", 26, 24.5, 270)
    for name, net in (("D101", GROUND), ("D102", "+12V"), ("R101", None), ("D103", None)):
        block.more_vias(name, 3, net)


def place_buck(board: Board) -> None:
    block = Block(board, 44, 76)
    block.put("U201", 0, 0)
    block.tie("C201", 0, 2.5, LEFT, "U201.3", SUPPLY)
    block.link("U201.4", "C201", SUPPLY)
    block.tie("C202", 0, 4.5, LEFT, block.near_end("C201", "U201.3"), HEAVY)
    block.link(block.near_end("C201", "U201.4"), "C202", HEAVY)
    block.tie("C203", 2.9, -0.9, UP, "U201.6")
    block.tie("L201", 7.3, 0, LEFT, "U201.5", HEAVY)
    block.link("U201.5", "C203", SUPPLY)
    block.tie("C204", 7.9, 4.6, RIGHT, block.far_end("L201", "U201.5"), HEAVY)
    block.tie("C205", 7.9, 7.1, RIGHT, block.near_end("C204", "U201.1"), HEAVY)
    block.link(block.near_end("C202", "U201.4"), "C204", HEAVY)
    for name in ("C202", "C204", "C205"):
        block.more_vias(name, 2)
    block.keep_quiet(1, -3.5, 11, 3.5)


def place_boost(board: Board) -> None:
    block = Block(board, 130, 110.2)
    block.put("U202", 0, 0, 180)
    block.tie("D201", 3.9, 2.9, LEFT, "U202.1", HEAVY)
    block.tie("L202", -2.2, 5.1, RIGHT, block.near_end("D201", "U202.1"), HEAVY)
    block.tie("C209", 4.5, 0.4, LEFT, "U202.2", SUPPLY)
    output = block.far_end("C209", "U202.2")
    block.link(output, "D201", HEAVY)
    block.tie("C210", 8.2, 1.9, UP, output, HEAVY)
    block.tie("C207", -7.1, 3.7, DOWN, block.far_end("L202", "U202.1"), HEAVY)
    block.tie("C206", -3.2, 0, DOWN, "U202.5", SUPPLY)
    block.tie("R201", 3.8, -1.7, LEFT, "U202.3", rules.SIGNAL)
    block.tie("C208", 3.8, -3.3, LEFT, block.near_end("R201", "U202.3"), rules.SIGNAL)
    block.tie("R202", 0.4, -2.6, RIGHT, "U202.3", rules.SIGNAL)
    for name in ("C207", "C209", "C210"):
        block.more_vias(name, 2)
    block.keep_quiet(-6, -4, 7, 8.5)


def place_inverter(board: Board) -> None:
    block = Block(board, 110, 110.5)
    block.put("U203", 0, 0)
    block.tie("C212", 3.2, -0.5, UP, "U203.6", SUPPLY)
    block.link("U203.5", "C212", SUPPLY)
    block.tie("C213", -4.5, -1.3, RIGHT, "U203.1", SUPPLY)
    block.tie("C211", -3.9, 1.1, RIGHT, "U203.3", SUPPLY)
    block.link(block.far_end("C211", "U203.3"), "C213", SUPPLY)
    block.face("D202", -4.5, -3.8, RIGHT, "-5V")
    block.more_vias("C213", 2)


def place_regulator(board: Board, index: int, x: float, y: float) -> None:
    block, name = Block(board, x, y), f"U{204 + index}"
    block.put(name, 0, 0)
    block.tie(f"C{214 + 2 * index}", -3.2, 0, UP, f"{name}.1", SUPPLY)
    block.tie(f"C{215 + 2 * index}", 3.2, 0, UP, f"{name}.5", SUPPLY)
    block.more_vias(f"C{215 + 2 * index}", 2)
    block.board.via_counts[block.pad(f"{name}.2")] = 3  # its heat leaves by this pin


def place(board: Board) -> None:
    board.planes += PLANES
    for step in (place_inlet, place_buck, place_boost, place_inverter):
        step(board)
    for index, (x, y) in enumerate(((48, 66), (32, 66), (91, 110))):
        place_regulator(board, index, x, y)
