"""The seven channels: six of video, and PSIG. Channel n has the references from 501 + 10n."""

from .. import chips
from ..drawing import Placed, Sheet, tie
from ..fpga_pins import pad_of
from ..passives import C_4U7, C_100N, precise, resistor

PSIG = 6
BUSES = {"a": (0, 1), "b": (2, 3), "c": (4, 5, PSIG)}


def draw_dac(sheet: Sheet, channel: int, bus: str, y: float) -> Placed:
    base = 10 * channel
    dac = sheet.place(base + 1, chips.VIDEO_DAC, 26, y)
    for bit in range(12):
        dac[f"D{bit + 2}"].go(1).take(f"DAC_{bus.upper()}{bit}")
    dac["CLK"].go(2).add(base + 1, resistor("33"), pad_of(f"dac_clk[{channel}]")).go(2).take(
        f"DAC_CLK{channel}")
    dac["DVDD"].rail("+3V3")
    dac["AVDD"].rail("+3V3A")
    tie(dac.pens("D1", "D0", "MODE", "SLEEP", "REFLO", "AGND", "DGND")).ground()
    dac["FS_ADJ"].go(1).shunt(base + 2, precise("6.19k"), dac.pad(18))
    dac["REFIO"].go(9).shunt(base + 1, C_100N, dac.pad(17)).go(1).take("DAC_REF")
    sheet.decouple("+3V3", 66, y + 19, base + 2, [(C_100N, dac.pad(27))])
    sheet.decouple("+3V3A", 72, y + 19, base + 3, [(C_100N, dac.pad(24))])
    return dac


def draw_amplifier(sheet: Sheet, channel: int, dac: Placed, y: float) -> None:
    base = 10 * channel
    amplifier = sheet.place(base + 2, chips.VIDEO_AMPLIFIER, 72, y + 5)
    amplifier["V+"].rail("+16V5")
    amplifier["V-"].rail("-5V")
    amplifier["EP"].ground()
    plus = dac["IOUTA"].go(1).name(f"PLUS{channel}").go(7)
    plus.shunt(base + 3, precise("90.9"), amplifier.pad(3)).go(9).pull(
        base + 4, precise("1k", "0805"), "VMID", amplifier.pad(3)).to(amplifier["+"])
    minus = dac["IOUTB"].go(1).name(f"MINUS{channel}").go(17)
    minus = minus.shunt(base + 5, precise("90.9"), amplifier.pad(2)).go(8)
    amplifier["-"].to(minus)
    out = amplifier["~"].go(4)
    minus.go(5).add(base + 6, precise("1k", "0805"), amplifier.pad(2)).to(out)
    series = resistor("3.3" if channel == PSIG else "18", "0805")
    drive = out.name(f"AMP{channel}").go(6).add(base + 7, series, amplifier.pad(6)).go(3)
    drive.go(9).send(f"DRIVE{channel}")
    drive.down(4).right(3).add(base + 8, resistor("10k"), f"R{507 + base}.2").go(3).send(
        f"SENSE{channel}")
    for rail, x, first, pin in (("+16V5", 80, 4, 7), ("-5V", 92, 6, 4)):
        sheet.decouple(rail, x, y + 19, base + first,
                       [(C_100N, amplifier.pad(pin)), (C_4U7, amplifier.pad(pin))])


def draw(bus: str) -> Sheet:
    names = ["PSIG" if channel == PSIG else f"Video {channel}" for channel in BUSES[bus]]
    sheet = Sheet(f"channels_{bus}", ", ".join(names), 500)
    for row, channel in enumerate(BUSES[bus]):
        y = 12 + 33 * row
        sheet.heading(8, y - 4, names[row])
        draw_amplifier(sheet, channel, draw_dac(sheet, channel, bus, y), y)
    sheet.heading(115, 8, "A code is 3 mV")
    sheet.note(115, 12, 43, """out = VMID + 1k x (IOUTA - IOUTB). Full scale is
        32 x 1.189 V / 6.19k = 6.148 mA, so codes 0 to 4095 give 0 to 12.29 V. No code can pass a
        panel's absolute limits, which are -1 V and 13 V at the tightest.

        The DACs of this sheet share a bus, and each has its own clock. A DAC takes the bus as its
        clock rises, and holds while the clock is stopped. MODE is low for straight binary. The two
        lowest bits are not used.

        The swing is about VMID, which is near every panel's centre, so an error in a DAC's gain
        leaves little DC. The self-test measures the rest through SENSE, whose 10k keeps the track
        to the multiplexer off the amplifier.

        The 90.9 ohm pair holds the DAC's outputs below 1.03 V, and at this current they comply to
        about 1.05 V. That makes the noise gain 12, which costs a current-feedback amplifier little
        speed. Put no capacitor across its 1k.

        The series resistor isolates the load: about 420 pF for video, with the switch, and up to
        34 nF for PSIG. The amplifier has no current limit of its own, so the gateware
        ramps PSIG.""")
    return sheet
