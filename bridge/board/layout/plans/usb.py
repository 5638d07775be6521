"""The USB socket, its clamp and the FX2, in a straight line, and the FX2's crystal."""

from .. import rules
from ..block import Block
from ..geometry import DOWN, RIGHT, Point
from ..model import Board

FX2_X, AXIS_Y = 35.05, 42.55  # which puts the FX2's pins on the router's grid
SOCKET_X, CLAMP_X = 15.4, 22.4
HALF_PITCH = (rules.USB_WIDTH + rules.USB_GAP) / 2
SOCKET_Y = 1.4 - HALF_PITCH  # of its data pins, from the pair's axis


def draw_pair(board: Board) -> None:
    """D+ has to go round the socket's D- pin. A loop in D- makes up that length."""
    block = Block(board, 0, AXIS_Y)
    block.put("J301", SOCKET_X, SOCKET_Y + 2.5, 180)
    block.put("U302", CLAMP_X, 0, 180)
    round_the_pin = [Point(-0.6, -1.4)]
    loop = [Point(1.2, 1.2), Point(1.8, 1.2), Point(2.2, 0.8), Point(2.2, -0.6),
            Point(2.58, 2 * HALF_PITCH - 1.4)]
    for side, lead, socket, before, after, fx2 in ((-1, round_the_pin, 3, 4, 3, 8),
                                                   (1, loop, 2, 6, 1, 9)):
        paired, apart, spread = side * HALF_PITCH, side * 0.95, 0.95 - HALF_PITCH
        way_in = [point.plus(SOCKET_X, SOCKET_Y) for point in lead]
        way_in += [Point(CLAMP_X - 2.7 - spread, paired), Point(CLAMP_X - 2.7, apart)]
        way_out = [Point(CLAMP_X + 2.7, apart), Point(CLAMP_X + 2.7 + spread, paired),
                   Point(FX2_X - 5 + HALF_PITCH, paired), Point(FX2_X - 4.75, side * 0.25)]
        block.draw(f"J301.{socket}", way_in, f"U302.{before}", rules.USB_WIDTH)
        block.draw(f"U302.{before}", [], f"U302.{after}", rules.USB_WIDTH)
        block.draw(f"U302.{after}", way_out, f"U301.{fx2}", rules.USB_WIDTH)
    board.bare.append(block.box(SOCKET_X - 3, -1.5, FX2_X - 4.5, 1.5))
    block.keep_lane(SOCKET_X, -1.5, FX2_X, 1.5)
    block.keep_quiet(SOCKET_X - 3, -1.5, FX2_X - 8, 1.5)


def place_crystal(block: Block) -> None:
    block.put("Y301", -8.8, -3.9)
    block.link("U301.5", "Y301", rules.SIGNAL)
    block.link("U301.4", "Y301", rules.SIGNAL)
    block.tie("C302", -11.8, -3.8, DOWN, "Y301.1", rules.SIGNAL)
    block.tie("C303", -8.5, -6.5, RIGHT, "Y301.3", rules.SIGNAL)
    block.keep_quiet(-13, -7.5, -6.5, -1.5)


def place(board: Board) -> None:
    block = Block(board, FX2_X, AXIS_Y - 0.5)
    block.put("U301", 0, 0)
    block.ground_exposed_pad("U301")
    block.keep_lane(-5.0, -5.0, 5.0, 5.0)
    block.keep_fan_out(-5, -10.5, 20, 11)
    draw_pair(board)
    place_crystal(block)
    block.tie("C304", -5.9, -3.7, DOWN, "U301.3")
    block.tie("C305", -6.6, -0.7, RIGHT, "U301.7")
    block.tie("C306", -6.6, 1.8, RIGHT, "U301.11")
    block.tie("C310", 3.9, -6.2, DOWN, "U301.43")
    block.face("C312", -14.5, -2.2, RIGHT, "+3V3")  # the pair bars its way to the clamp's pin
    block.put("U303", -10, -15)
    block.put("U304", -11, 13)
