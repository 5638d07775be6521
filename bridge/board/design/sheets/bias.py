"""The reference, and the steady voltages that come from it."""

from .. import chips
from ..drawing import Sheet, tie
from ..passives import C_1U, C_4U7, C_10N, C_22U, C_100N, precise, resistor


def draw_reference(sheet: Sheet) -> None:
    sheet.heading(8, 8, "2.048 V, and the DACs' 1.189 V")
    reference = sheet.place(2, chips.REFERENCE, 18, 15)
    reference["IN"].go(6).shunt(1, C_1U, reference.pad(1)).up(1).rail("+3V3A")
    reference["GND"].ground()
    out = reference["OUT"].go(2).shunt(2, C_100N, reference.pad(2)).go(5)
    out.up(3).right(1).send("VREF")
    buffer = sheet.place(1, chips.QUAD_AMPLIFIER, 58, 17, 4)
    out.go(5).add(1, precise("13k")).go(4).shunt(2, precise("18k")).to(buffer["+"])
    driven = buffer["~"].go(2)
    buffer["-"].go(1).down(3).right().to(driven)
    driven.go(4).add(3, resistor("10"), buffer.pad(14)).go(3).send("DAC_REF")
    sheet.note(85, 12, 30, """Every voltage on the panel's analogue pins comes from this one
        reference, so its error scales them together and adds no DC to speak of. DAC_REF overdrives
        each DAC's own reference, which is only good to 5 %.""")


def draw_middle(sheet: Sheet) -> None:
    sheet.heading(8, 28, "VMID, 6.144 V")
    amplifier = sheet.place(1, chips.QUAD_AMPLIFIER, 28, 38, 1)
    amplifier["+"].go(4).take("VREF")
    follower = sheet.place(1, chips.FOLLOWER, 48, 38)
    out = amplifier["~"].go(3)
    out.go(4).add(4, resistor("100"), follower.pad(1)).to(follower["B"])
    follower["C"].pull(5, resistor("100", "1206"), "+16V5")
    minus = amplifier["-"].go(2).down(4)
    minus.right(4).add(3, C_10N, amplifier.pad(2)).to(out)
    rail = minus.go(4).shunt(6, precise("10k"), amplifier.pad(2)).right(12).add(
        7, precise("20k"), amplifier.pad(2)).to(follower["E"])
    rail.down(7).right(6).flag().shunt(4, C_22U, follower.pad(3)).go(6).up(2).rail("VMID")
    sheet.note(85, 34, 30, """Three times the reference. The seven channels draw a nearly steady
        40 mA from it, which the transistor supplies. C603 slows the loop to 1 kHz, below the pole
        of the transistor and C604.""")


def draw_com(sheet: Sheet) -> None:
    sheet.heading(8, 54, "COM, 3 mV a code")
    dac = sheet.place(3, chips.COM_DAC, 20, 61)
    for pin, net in ((5, "COM_SYNC_N"), (6, "COM_SCLK"), (7, "COM_DIN"), (2, "VREF")):
        dac[pin].go(1).take(net)
    dac["VDD"].rail("+3V3A")
    dac["GND"].ground()
    amplifier = sheet.place(1, chips.QUAD_AMPLIFIER, 48, 66, 2)
    tie(dac.pens("VOUT", "VFB")).to(amplifier["+"])
    out = amplifier["~"].go(4)
    amplifier["-"].go(2).down(4).shunt(8, precise("2k"), amplifier.pad(6)).right(5).add(
        9, precise("10k"), amplifier.pad(6)).to(out)
    drive = out.go(3).add(10, resistor("10"), amplifier.pad(7)).go(3).shunt(5, C_4U7, "U802.6")
    drive.go(7).add(12, resistor("12"), "U802.6").go(2).send("DRIVE7")
    drive.up(4).right(4).add(11, resistor("10k")).go(3).send("SENSE7")
    sheet.note(85, 56, 30, """The DAC starts at 0 V. C605 takes the charge that each precharge
        couples into COM. R612 keeps it from driving more than 0.5 A through the switch as that
        closes. With R610 it nearly equals a video channel's resistor, so the pull-downs at the
        header drop the same millivolt in both.""")


def draw() -> Sheet:
    sheet = Sheet("bias", "Reference, VMID and COM", 600)
    draw_reference(sheet)
    draw_middle(sheet)
    draw_com(sheet)
    supply = sheet.place(1, chips.QUAD_AMPLIFIER, 12, 88, 5)
    supply["V+"].rail("+16V5")
    supply["V-"].ground()
    sheet.decouple("+16V5", 23, 85, 6, [(C_100N, supply.pad(4))])
    sheet.decouple("+3V3A", 31, 85, 7, [(C_100N, "U603.1")])
    sheet.note(40, 86, 30, "U601C is the read-back's buffer.")
    return sheet
