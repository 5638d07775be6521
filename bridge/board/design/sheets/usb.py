"""The FX2, which carries the stream, loads the FPGA and reads the self-test's converters."""

from .. import chips
from ..drawing import Placed, Sheet, tie
from ..passives import C_4U7, C_12P, C_100N, resistor


def draw_socket(sheet: Sheet, fx2: Placed) -> None:
    socket = sheet.place(1, chips.USB_SOCKET, 9, 27, legend="USB")
    tie(socket.pens("GND", "SHIELD")).down(3).ground()
    clamp = sheet.place(2, chips.USB_CLAMP, 42, 26)
    clamp["VBUS"].rail("+3V3")
    clamp["GND"].ground()
    for name, near_pin, far_pin, side in (("D-", 1, 6, -1), ("D+", 3, 4, 1)):
        for start, end in ((socket[name], clamp[near_pin]), (clamp[far_pin], fx2[name])):
            start.to(end)
            start.go(8).down(side).right(1).share(f"USB_{name}")
    sense = socket["VBUS"].go(2).up(11).right(3).add(1, resistor("3.3k")).go(3)
    sense.shunt(2, resistor("4.7k")).go(5).shunt(1, C_100N).go(4).send("VBUS")
    sheet.note(46, 13, 26, """The board takes no power from USB. The clamp goes to 3.3 V, since on
        VBUS it would let the D+ pull-up pose as a cable. R302 is small enough that a blank FPGA's
        pull-up cannot either.""")


def draw_crystal(sheet: Sheet, fx2: Placed) -> None:
    crystal = sheet.place(1, chips.CRYSTAL, 74, 42, near=fx2.pad(5))
    for side in crystal.pens("GND"):
        side.down(1).ground()
    for number, name, end in ((2, "XTALIN", 1), (3, "XTALOUT", 3)):
        fx2[name].to(crystal[end])
        fx2[name].go(13).add(number, C_12P, f"Y301.{end}").go(1).ground()


def draw_reset(sheet: Sheet, fx2: Placed) -> None:
    gate = sheet.place(3, chips.AND_GATE, 42, 50)
    gate["IN0"].go(1).take("VBUS")
    gate["IN2"].go(1).take("RESET_N")
    gate["IN1"].go(1).ground()
    gate["VCC"].rail("+3V3")
    gate["GND"].ground()
    gate["Y"].go(6).name("FX2_RESET_N").to(fx2[42])
    fx2["WAKEUP"].go(3).add(3, resistor("10k")).go(2).rail("+3V3")
    sheet.note(8, 48, 22, """A device with its own supply must not pull D+ up without VBUS. A blank
        FX2 would, so it is held in reset. With IN1 low, U303 is an AND gate whose Schmitt inputs
        suit VBUS's slow edges.""")


def draw_eeprom(sheet: Sheet, fx2: Placed) -> None:
    eeprom = sheet.place(4, chips.EEPROM, 42, 72)
    tie(eeprom.pens("A0", "A2")).rail("+3V3")
    tie(eeprom.pens("A1", "WP")).ground()
    eeprom["VCC"].rail("+3V3")
    eeprom["GND"].ground()
    for index, name in enumerate(("SCL", "SDA")):
        line = eeprom[name].go(4 + 6 * index)
        line.up(2 + index).pull(4 + index, resistor("2.2k"), "+3V3")
        corner = fx2[name].go(8 - 2 * index).down().to(line)
        corner.down(5 - 3 * index).right(12 - 6 * index).share(name)
    sheet.note(8, 72, 22, """At address 0x55, from which the FX2 does not boot, so nothing in it can
        stop the board from starting. Its answer tells paneld that this is the bridge. It stores
        the self-test's trims.""")


def draw_fifo(sheet: Sheet, fx2: Placed) -> None:
    for bit, pin in enumerate((*range(18, 26), *range(45, 53))):
        fx2[pin].go(2).share(f"FX2_FD{bit}")
    for pin, net in ((1, "FX2_SLRD_N"), (2, "FX2_SLWR_N"), (35, "FX2_SLOE_N"), (39, "FX2_PKTEND_N"),
                     (38, "FX2_FIFOADR1"), (36, "CDONE"), (40, "VBUS")):
        fx2[pin].go(2).take(net)
    fx2["PA0"].go(2).send("CRESET_N")
    fx2["PA1"].go(2).send("SPI_SS_N")
    for index, (pin, net) in enumerate(((13, "FX2_IFCLK"), (29, "FX2_FLAGA"), (30, "FX2_FLAGB"))):
        line = fx2[pin].go(28 - 5 * index)
        line.down(3 - index).shunt(6 + index, resistor("4.7k"))
        line.go(3 + 5 * index).send(net)
    fx2[37].go(13).shunt(9, resistor("10k"))
    fx2["CTL2"].leave_open()
    fx2["CLKOUT"].leave_open()
    sheet.note(118, 27, 36, """A 16-bit slave FIFO at 30 MHz. Before that, as plain ports, FD0 and
        FD1 are the data and clock that load the FPGA, with PA0, PA1 and PA3.

        The pull-downs show the FPGA no clock, no data and no room while the FX2 is in reset.""")


def draw() -> Sheet:
    sheet = Sheet("usb", "USB", 300)
    sheet.heading(8, 8, "USB socket and FX2")
    fx2 = sheet.place(1, chips.FX2, 82, 26)
    tie(fx2.pens("VCC", "AVCC")).rail("+3V3")
    tie(fx2.pens("GND", "AGND", "EP", "RESERVED")).ground()
    for step in (draw_socket, draw_crystal, draw_reset, draw_eeprom, draw_fifo):
        step(sheet, fx2)
    pads = [fx2.pad(pin) for pin in (3, 7, 11, 17, 27, 32, 43, 55)] + ["U302.5", "U303.5", "U304.8"]
    sheet.decouple("+3V3", 10, 96, 4, [(C_100N, pad) for pad in pads] + [(C_4U7, fx2.pad(3))])
    return sheet
