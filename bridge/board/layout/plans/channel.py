"""One DAC and its amplifier. All seven are alike, so that their errors are alike too."""

from .. import rules
from ..block import Block
from ..geometry import DOWN, LEFT, RIGHT, UP, Point
from ..model import BOTTOM, TOP, Board, Track, Via, tap

COUNT = 7
DAC_X, FIRST_Y, PITCH = 100.0, 11.5, 13.0
BUSES = ((0, 1), (2, 3), (4, 5, 6))
BITS, BUS_PITCH, BUS_X = 12, 0.6, DAC_X - 10.8


def place_dac(block: Block, base: int) -> None:
    dac = f"U{base + 1}"
    block.put(dac, 0, 0)
    block.reference(dac, 0, 6.0)
    for name, y, pin in ((f"C{base + 2}", -3.6, 27), (f"C{base + 3}", -1.9, 24),
                         (f"R{base + 2}", 2.0, 18), (f"C{base + 1}", 3.6, 17)):
        block.tie(name, 5.6, y, LEFT, f"{dac}.{pin}")
        block.reference(name, 9.3, y)


def place_inputs(block: Block, base: int) -> None:
    """The inverting input cannot bear capacitance, so its copper is short and has no via.

    The DAC's outputs come in the wrong order for the amplifier. The other input crosses under.
    """
    minus, plus = f"U{base + 2}.2", f"U{base + 2}.3"
    block.tie(f"R{base + 5}", 12.9, -0.6, DOWN, minus, rules.SIGNAL)
    block.link(block.near_end(f"R{base + 5}", minus), f"U{base + 1}", rules.SIGNAL)
    block.tie(f"R{base + 6}", 15.5, -2.8, LEFT, minus, rules.SIGNAL)
    block.tie(f"R{base + 3}", 13.9, 2.5, UP, plus, rules.SIGNAL)
    block.tie(f"R{base + 4}", 12.0, 2.7, UP, block.near_end(f"R{base + 3}", plus), rules.SIGNAL)
    block.reference(f"R{base + 5}", 12.7, -3.8, 90)
    block.reference(f"R{base + 6}", 15.5, -4.6)
    block.reference(f"R{base + 3}", 13.9, 6.0, 90)
    block.reference(f"R{base + 4}", 12.0, 6.2, 90)
    block.board.bare.append(block.box(3.7, -3.8, 16.9, 1.0))


def place_amplifier(block: Block, base: int) -> None:
    amplifier = f"U{base + 2}"
    block.put(amplifier, 18.5, 0.95)
    block.reference(amplifier, 20.0, -3.8)
    block.ground_exposed_pad(amplifier)
    for first, pin, x, small_y, large_y in ((4, 7, 24.0, 0.2, -1.6), (6, 4, 16.8, 4.6, 6.4)):
        small, large, supply = f"C{base + first}", f"C{base + first + 1}", f"{amplifier}.{pin}"
        block.tie(small, x, small_y, LEFT, supply, rules.SUPPLY)
        block.tie(large, x, large_y, LEFT, block.near_end(small, supply), rules.SUPPLY)
        block.reference(small, x + 4.0, small_y)
        block.reference(large, x + 4.0, large_y)


def place_output(block: Block, base: int) -> None:
    output, series, sense = f"U{base + 2}.6", f"R{base + 7}", f"R{base + 8}"
    block.tie(series, 24.0, 2.1, LEFT, output, rules.SUPPLY)
    block.link(block.near_end(series, output), f"R{base + 6}", rules.SIGNAL)
    block.tie(sense, 24.1, 3.9, RIGHT, block.far_end(series, output), rules.SIGNAL)
    block.reference(series, 28.0, 2.1)
    block.reference(sense, 28.0, 3.9)


def draw_bus(board: Board, channels: tuple[int, ...]) -> None:
    """Each bit comes in on top to the first DAC, and runs on underneath to the others."""
    for row in range(BITS):
        pins = [board.pad(f"U{501 + 10 * channel}.{row + 1}") for channel in channels]
        net = pins[0].net
        vias = [Point(round(BUS_X + BUS_PITCH * row, 1), round(pin.at.y, 1)) for pin in pins]
        entry = tap(net, Point(BUS_X - 0.8, vias[0].y), TOP)
        ways = [(TOP, entry.at, vias[0])]
        ways += [(TOP, via, Point(pin.at.x, via.y)) for via, pin in zip(vias, pins)]
        ways += [(BOTTOM, *pair) for pair in zip(vias, vias[1:])]
        board.tracks += [Track(net, *way, rules.SIGNAL) for way in ways]
        board.vias += [Via(net, via) for via in vias]
        board.taps.append(entry)
        board.joined += [(entry, pin) for pin in pins]


def place(board: Board) -> None:
    for channel in range(COUNT):
        block = Block(board, DAC_X, FIRST_Y + PITCH * channel)
        for step in (place_dac, place_amplifier, place_inputs, place_output):
            step(block, 500 + 10 * channel)
        block.write("PSIG" if channel == COUNT - 1 else f"VID{channel}", 27.6, -3.8, height=1.3)
        block.keep_lane(-4, -6.5, 30, 7.5)
        block.keep_quiet(7.5, -6.5, 23, 6.5)
    for channels in BUSES:
        draw_bus(board, channels)
