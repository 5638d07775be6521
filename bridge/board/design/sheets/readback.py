"""What the self-test measures with."""

from dataclasses import replace

from .. import chips
from ..drawing import Part, Pen, Placed, Sheet
from ..passives import C_100N, precise, resistor


def draw_adc(sheet: Sheet, number: int, y: float, address_rail: str) -> Placed:
    adc = sheet.place(number, chips.ADC, 100, y)
    adc["VDD"].rail("+3V3")
    adc["GND"].ground()
    adc["SCL"].go(1).take("SCL")
    adc["SDA"].go(1).share("SDA")
    adc["ALERT"].leave_open()
    adc["ADDR"].go(1).rail(address_rail)
    sheet.decouple("+3V3", 124, y + 3, number, [(C_100N, adc.pad(8))])
    return adc


def divider(tap: Pen, number: int, top: Part, bottom: Part) -> Pen:
    """Draws leftwards from a converter's input, and returns the divider's upper end."""
    return tap.go(9).shunt(number + 1, bottom).go(4).add(number, top).go(4)


def draw_probe(sheet: Sheet, adc: Placed) -> None:
    mux = sheet.place(1, chips.MULTIPLEXER, 20, 15)
    for channel in range(8):
        mux[f"S{channel + 1}"].go(1).take(f"SENSE{channel}")
    for bit in range(3):
        mux[f"A{bit}"].go(1).take(f"PROBE{bit}")
    for pin, rail in (("EN", "+3V3"), ("VDD", "+16V5"), ("VSS", "-5V"), ("GND", "GND")):
        mux[pin].rail(rail)
    buffer = sheet.place(1, chips.QUAD_AMPLIFIER, 48, 20, 3)
    sheet.placed[-1] = replace(buffer, reference="U601")
    mux["D"].go(3).name("PROBED").to(buffer["+"])
    out = buffer["~"].go(2)
    buffer["-"].go(1).down(3).right().to(out)
    divider(adc["AIN0"], 1, precise("10k"), precise("2k")).to(out)
    sheet.decouple("+16V5", 36, 40, 1, [(C_100N, mux.pad(13))])
    sheet.decouple("-5V", 44, 40, 4, [(C_100N, mux.pad(3))])
    sheet.note(33, 27, 30, """DC on the glass is a difference between a channel and COM. All eight
        pass through one buffer and one divider, whose errors then cancel. They are taken ahead of
        the switches, so the panel sees nothing of a test.""")


def draw() -> Sheet:
    sheet = Sheet("readback", "Read-back", 700)
    sheet.heading(8, 8, "The channels and COM")
    first, second = draw_adc(sheet, 2, 16, "GND"), draw_adc(sheet, 3, 61, "+3V3")
    draw_probe(sheet, first)
    divider(first["AIN1"], 3, precise("10k"), precise("2k")).rail("VMID")
    first["AIN1"].go(9).up(2.5).left(11).send("MID_SENSE")
    tenth = (resistor("100k"), resistor("10k"))
    divider(first["AIN2"], 5, *tenth).rail("+16V5")
    minus = first["AIN3"].go(9)
    minus.go(4).add(7, resistor("45.3k")).go(4).rail("-5V")
    minus.down(4).left(4).add(8, resistor("10k")).go(4).take("VREF")
    minus.down(7).left(11).send("MINUS_SENSE")
    divider(second["AIN0"], 9, *tenth).rail("+12V")
    divider(second["AIN1"], 11, resistor("10k"), resistor("10k")).rail("+5V")
    second["AIN2"].go(13).add(13, resistor("1k")).go(4).rail("+1V2")
    divider(second["AIN3"], 14, *tenth).rail("VPANEL")
    sheet.note(122, 40, 30, "I2C address 0x48.")
    sheet.note(122, 85, 30, "I2C address 0x49.")
    sheet.note(33, 66, 30, """The rails go straight to the converters, and those to the FX2, so a
        dead rail can be named even if the multiplexer or the FPGA is dead with it.""")
    return sheet
