"""The first sheet: the block diagram, whose boxes are the other sheets."""

from ..drawing import Block, Sheet
from ..symbols import Point
from . import bias, channels, fpga, inlet, panel, readback, supplies, usb


def add_block(root: Sheet, sheet: Sheet, at: Point, size: Point, text: str) -> None:
    root.blocks.append(Block(sheet, at, size))
    root.note(at[0] + 1, at[1] + 1, size[0] - 2, f"{sheet.title}\n\n{text}")


def add_arrow(root: Sheet, text: str, *corners: Point) -> None:
    (from_x, from_y), (x, y) = corners[-2:]
    length = abs(x - from_x) + abs(y - from_y)
    across, down = (x - from_x) / length, (y - from_y) / length
    barbs = [(x - across + side * down, y - down + side * across) for side in (-0.4, 0.4)]
    root.lines += [corners, (barbs[0], (x, y), barbs[1])]
    root.note(min(corners[0][0], corners[1][0]) + 0.7, (corners[0][1] + corners[1][1]) / 2 - 1,
              20, text)


def draw() -> Sheet:
    root = Sheet("bridge", "The paneld bridge")
    root.heading(8, 8, "A USB bridge for Sony's ACX301AKM, ACX306AK and LCX016AL panels")
    add_block(root, inlet.draw(), (10, 86), (22, 12), "12 V jack, 20 mF store, LM339, MCP120")
    add_block(root, supplies.draw(), (46, 86), (22, 12), "5, 3.3, 1.2, 16.5 and -5 V")
    add_block(root, usb.draw(), (10, 24), (22, 54), "CY7C68013A, 24LC64")
    add_block(root, fpga.draw(), (46, 18), (22, 48), "iCE40HX4K, 48 MHz")
    for row, bus in enumerate(channels.BUSES):
        y = 24 + 11 * row
        add_block(root, channels.draw(bus), (82, y), (22, 8), "An AD9744 and a THS3091 each")
        add_arrow(root, f"DAC_{bus.upper()}, DAC_CLK", (68, y + 4), (82, y + 4))
        add_arrow(root, "DRIVE", (104, y + 4), (126, y + 4))
    add_block(root, bias.draw(), (82, 57), (22, 8), "REF3020, DAC8551, OPA4197")
    add_block(root, readback.draw(), (82, 70), (22, 8), "ADG1408, two ADS1115")
    add_block(root, panel.draw(), (126, 18), (26, 48), "Two ADG1412, two 74LVC8T245, the header")
    add_block(root, panel.draw_supplies(), (126, 76), (26, 10), "TPS7A2401, TPS22917")
    add_arrow(root, "FIFO", (32, 34), (46, 34))
    add_arrow(root, "Configuration", (32, 44), (46, 44))
    add_arrow(root, "PANEL, SIGNALS_EN", (68, 20), (126, 20))
    add_arrow(root, "COM's code", (68, 61), (82, 61))
    add_arrow(root, "DRIVE7", (104, 61), (126, 61))
    add_arrow(root, "SENSE", (112, 74), (104, 74))
    root.lines.append(((112, 28), (112, 74)))
    add_arrow(root, "PROBE", (62, 66), (62, 72), (82, 72))
    add_arrow(root, "I2C", (82, 76), (32, 76))
    add_arrow(root, "12 V", (32, 92), (46, 92))
    add_arrow(root, "POWER_GOOD", (28, 86), (28, 82), (52, 82), (52, 66))
    add_arrow(root, "16.5 V", (68, 92), (139, 92), (139, 86))
    add_arrow(root, "VPANEL, VLOGIC", (139, 76), (139, 66))
    root.note(10, 102, 90, """Every pin of the panel is at 0 V until the gateware raises SUPPLY_EN
        and then SIGNALS_EN. Resistors are 1 % unless marked. docs/board/circuit.md has the
        simulation's results, and docs/board/parts.md says which facts are confirmed.""")
    return root
