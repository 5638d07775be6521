"""An adapter: the socket underneath on the left, and both flex connectors on the right edge.

It overhangs the bridge's edge, so the panel's cable has a free run.
"""

from ..block import Block
from ..geometry import RIGHT, Box
from ..model import TOP, Board, Part
from .bridge import widths_of

WIDTH, HEIGHT = 48, 68


def place_flex(block: Block, name: str, y: float, capacitor: str) -> None:
    flex = block.put(name, 0, y, 90)
    block.put(name, round(WIDTH - 0.5 - flex.courtyard.right, 1), y, 90)
    body = flex.courtyard
    block.write("1", body.left - 1.2, flex.pad("1").at.y + 0.6, height=1.3)
    block.write("24", body.left - 1.8, flex.pad("24").at.y - 0.6, height=1.3)
    block.face(capacitor, body.left - 5.5, round(flex.pad_on("VPANEL").at.y, 1), RIGHT, "VPANEL")
    block.keep_quiet(flex.pad("1").box.right + 1.6, body.top, WIDTH, body.bottom, layers=TOP)


def floor_plan(name: str, parts: dict[str, Part]) -> Board:
    board = Board(f"paneld adapter for the {name.upper()}", parts, Box(0, 0, WIDTH, HEIGHT),
                  widths=widths_of(parts))
    block = Block(board)
    block.put("J1", 4, 8).is_underneath = True
    block.reference("J1", 5.3, 3.5)
    block.keep_lane(0, 0, 13, HEIGHT)
    block.keep_lane(30, 0, WIDTH, 62)
    place_flex(block, "J2", 54.05, "C1")
    place_flex(block, "J3", 22, "C2")
    block.write(name.upper(), 19, 3.6, height=2.2)
    block.write("Find the panel's pin 1 first", 17, 65)
    block.write("paneld adapter, revision A", 26, 3.6, is_underneath=True)
    return board
