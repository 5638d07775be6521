"""All that stands between the board and the panel: switches, level shifters and the header."""

from .. import chips
from ..drawing import Sheet, tie
from ..header import ANALOGUE, HEADER, LOGIC, RAILS
from ..passives import C_1N, C_1U, C_4U7, C_10N, C_100N, precise, resistor

# In the header's order. HCK1 and HCK2 share a package, as they may be only 15 ns apart.
SHIFTED = (("HCK1", "HCK2", "HST", "VST", "VCK", "GATE", "PRECHARGE", "BLK"),
           ("RGT", "DWN", "MODE1", "MODE2", "MODE3"))


def draw_switches(sheet: Sheet, half: int) -> None:
    switches = sheet.place(1 + half, chips.SWITCHES, 20, 15 + 41 * half)
    for pin, rail in (("VDD", "+16V5"), ("VSS", "-5V"), ("GND", "GND")):
        switches[pin].rail(rail)
    tie(switches.pens("IN1", "IN2", "IN3", "IN4")).take("SIGNALS_EN")
    for pole in range(4):
        channel = 4 * half + pole
        net = ANALOGUE[channel]
        switches[f"S{pole + 1}"].go(1).take(f"DRIVE{channel}")
        pull_down = resistor("22k" if net == "PSIG" else "100k")
        switches[f"D{pole + 1}"].go(2).shunt(1 + channel, pull_down).go(5).send(net)
    sheet.decouple("+16V5", 10 + 14 * half, 96, 1 + 2 * half, [(C_100N, switches.pad(13))])
    sheet.decouple("-5V", 17 + 14 * half, 96, 2 + 2 * half, [(C_100N, switches.pad(4))])


def draw_shifter(sheet: Sheet, half: int) -> None:
    shifter = sheet.place(3 + half, chips.LEVEL_SHIFTER, 66, 17 + 37 * half)
    tie(shifter.pens("VCCA", "DIR")).rail("+3V3")
    tie(shifter.pens("VCCB")).rail("VLOGIC")
    tie(shifter.pens("GND", 22)).ground()
    for bit, net in enumerate(SHIFTED[half], 1):
        index = LOGIC.index(net)
        shifter[f"A{bit}"].go(1).take(f"PANEL{index}")
        shifter[f"B{bit}"].go(2).add(
            11 + index, resistor("33"), shifter.pad(22 - bit)).go(2).send(net)
    for bit in range(len(SHIFTED[half]) + 1, 9):
        shifter[f"A{bit}"].ground()
        shifter[f"B{bit}"].leave_open()
    sheet.decouple("+3V3", 58 + 15 * half, 88, 5 + 2 * half, [(C_100N, shifter.pad(1))])
    sheet.decouple("VLOGIC", 65 + 15 * half, 88, 6 + 2 * half, [(C_100N, shifter.pad(24))])


def draw_pull_downs(sheet: Sheet) -> None:
    for index, net in enumerate(LOGIC):
        sheet.source(net, 114, 13 + 2 * index).go(3).add(
            34 + index, resistor("4.7k"), f"R{811 + index}.2").go(2).ground()


def draw_header(sheet: Sheet) -> None:
    sheet.heading(108, 8, "To the adapter")
    header = sheet.place(1, chips.PANEL_HEADER, 146, 13, legend="ADAPTER")
    for pin, net in HEADER.items():
        if net in RAILS:
            header[pin].go(1).rail(net)
        elif net.startswith("ADAPTER_ID"):
            bit = int(net[-1])
            line = header[pin].go(12 + 5 * bit)
            line.up(1 + bit).pull(24 + bit, resistor("10k"), "+3V3")
            line.go(18 - 5 * bit).send(net)
        else:
            header[pin].go(1).share(net)
    sheet.note(108, 57, 45, """An adapter grounds exactly two of the four identity pins, so one bad
        contact gives a code that is refused. It also chooses both of the panel's voltages, by
        VSEL and VLOGIC_IN, so no program can.""")


def draw_trigger(sheet: Sheet) -> None:
    sheet.heading(108, 68, "Trigger and backlight")
    buffers = sheet.place(7, chips.BUFFERS, 119, 76)
    buffers["VCC"].rail("+3V3")
    buffers["GND"].ground()
    header = sheet.place(2, chips.TRIGGER_HEADER, 146, 79, legend="TRIG GND LAMP GND")
    for index, net in enumerate(("TRIGGER", "BACKLIGHT_EN")):
        buffers[f"{index + 1}A"].go(1).take(net)
        buffers[f"{index + 1}Y"].go(3).add(28 + index, resistor("100")).to(header[1 + 2 * index])
        header[2 + 2 * index].ground()
    sheet.decouple("+3V3", 153, 78, 9, [(C_100N, buffers.pad(5))])
    sheet.note(108, 91, 45, "Both are 3.3 V logic, and high when active.")


def draw() -> Sheet:
    sheet = Sheet("panel", "Switches, level shifters and connectors", 800)
    sheet.heading(8, 8, "Analogue switches")
    sheet.heading(56, 8, "Logic levels")
    for half in range(2):
        draw_switches(sheet, half)
        draw_shifter(sheet, half)
    sheet.note(8, 104, 42, """Closed by a high SIGNALS_EN. While they are open, the resistors hold
        the pins at 0 V. PSIG's is smaller, to empty its 34 nF before the supply falls.""")
    sheet.note(56, 97, 42, """VLOGIC is off and discharged until SUPPLY_EN, so a blank FPGA's
        pull-ups cannot reach the panel. The outputs are then open, and R834 to R846 hold the pins.
        Once it is on, the gateware drives them low until the signals start: the panels' inputs
        source up to 1 mA, and must stay under 0.3 V.""")
    draw_pull_downs(sheet)
    draw_header(sheet)
    draw_trigger(sheet)
    return sheet


def draw_supplies() -> Sheet:
    sheet = Sheet("panel_power", "The panel's supplies", 800, "A4")
    sheet.heading(8, 8, "12.0 V, or 15.5 V with VSEL grounded")
    regulator = sheet.place(5, chips.PANEL_REGULATOR, 24, 16)
    regulator["IN"].go(11).shunt(10, C_1U, regulator.pad(1)).up(1).rail("+16V5")
    regulator["EN"].go(1).take("SUPPLY_EN")
    regulator["GND"].ground()
    out = regulator["OUT"].go(7)
    tap = out.down(1).add(30, precise("100k"), regulator.pad(4)).go(2)
    regulator["FB"].go(1).name("PANEL_FB").to(tap).shunt(31, precise("11.5k"), regulator.pad(4))
    tap = out.go(8).down(1).add(11, C_10N, regulator.pad(4)).to(tap).right(8)
    tap.down(4).right(4).add(32, precise("35.7k"), regulator.pad(4)).go(4).take("VSEL")
    out.go(14).shunt(12, C_4U7, regulator.pad(5)).go(6).shunt(33, resistor("4.7k", "0805")).up(
        1).rail("VPANEL")
    sheet.note(72, 14, 36, """1.24 V x (1 + 100 / 11.5) = 12.02 V, or 15.50 V with 35.7k in
        parallel, both +-1.8 %. The ACX301AKM needs at least 11.5 V, which is 2 V above its video.
        A bad contact on VSEL gives the lower voltage.

        C811 makes the rail rise with a time constant of 1 ms, so that it does not drag 16.5 V
        down. R833 empties it.""")
    sheet.heading(8, 38, "3.3 V or 5 V, as the adapter straps VLOGIC_IN")
    switch = sheet.place(6, chips.LOAD_SWITCH, 34, 46)
    feed = switch["VIN"].go(5)
    feed.down(0.5).add(13, C_1N, switch.pad(4)).to(switch["CT"])
    feed.go(7).flag().shunt(14, C_1U, switch.pad(1)).go(3).take("VLOGIC_IN")
    switch["ON"].go(1).take("SUPPLY_EN")
    switch["GND"].ground()
    tie(switch.pens("VOUT", "QOD")).go(4).shunt(15, C_1U, switch.pad(6)).up(1).rail("VLOGIC")
    sheet.note(72, 45, 36, """C813 delays this rail by about 4 ms, so that it follows the panel's
        supply. QOD empties it at once when it is switched off.""")
    return sheet
