"""The rails that are always on."""

from .. import chips, passives
from ..drawing import Part, Sheet
from ..passives import C_1U, C_4U7, C_10U, C_22U, C_100N, SMALL_SCHOTTKY, resistor
from ..symbols import UP


def draw_buck(sheet: Sheet) -> None:
    sheet.heading(8, 8, "5 V, 0.5 A")
    buck = sheet.place(1, chips.BUCK, 26, 15)
    feed = buck["IN"].go(2)
    buck["EN"].to(feed)
    feed.go(6).shunt(1, C_100N, buck.pad(3)).go(6).shunt(2, C_10U, buck.pad(3)).up(1).rail("+12V")
    buck["GND"].ground()
    node = buck["SW"].go(1).name("BUCK_SW").go(7)
    buck["BST"].go(2).add(3, C_100N, buck.pad(6)).to(node)
    out = node.go(2).add(1, passives.L_4U7, buck.pad(5)).go(3)
    buck["FB"].to(out)
    out.go(3).flag().shunt(4, C_22U, "L201.2").go(6).shunt(5, C_22U, "L201.2").up(2).rail("+5V")
    sheet.note(8, 31, 55, "It regulates down to about 6 V in.")


def draw_boost(sheet: Sheet) -> None:
    sheet.heading(8, 38, "16.5 V, 0.23 A")
    boost = sheet.place(2, chips.BOOST, 26, 54)
    feed = boost["VIN"].go(2)
    boost["EN"].to(feed)
    feed.go(6).shunt(6, C_1U, boost.pad(5)).up(1).rail("+5V")
    boost["GND"].ground()
    node = boost["SW"].go(1).name("BOOST_SW").go(6)
    inductor = sheet.supply("+12V", 10, 44).go(1).shunt(7, C_10U, "L202.1").right(18)
    inductor.add(2, passives.L_10U, boost.pad(1)).to(node)
    out = node.go(3).add(1, SMALL_SCHOTTKY, boost.pad(1), backwards=True).go(3)
    tap = out.down(1).add(1, resistor("165k"), boost.pad(3)).go(2)
    boost["FB"].go(1).name("BOOST_FB").to(tap).shunt(2, resistor("13.3k"), boost.pad(3))
    out.go(5).down(1).add(8, passives.C_120P, boost.pad(3)).to(tap)
    out.go(10).flag().shunt(9, C_10U, "D201.1").go(5).shunt(10, C_10U, "D201.1").up(2).rail("+16V5")
    sheet.note(8, 70, 60, """1.23 V x (1 + 165 / 13.3) = 16.5 V, and 15.9 to 17.1 V over
        tolerances: room for the LCX016AL's 15.5 V regulator, and for the amplifiers to reach
        11.5 V. The chip runs from 5 V, as its VIN pin takes 14 V at most. C208 is the zero near
        8 kHz that its loop needs.""")


def draw_inverter(sheet: Sheet) -> None:
    sheet.heading(8, 80, "-5 V, 0.1 A")
    pump = sheet.place(3, chips.INVERTER, 26, 87)
    feed = pump["VIN"].go(2)
    pump["EN"].to(feed)
    feed.go(6).shunt(11, C_4U7, pump.pad(3)).up(1).rail("+5V")
    pump["GND"].ground()
    pump["C1+"].go(2).down().add(12, C_1U, pump.pad(5)).to(pump["C1-"])
    out = pump["VOUT"].go(9).shunt(13, C_10U, pump.pad(1)).go(6)
    out.shunt(2, SMALL_SCHOTTKY, backwards=True).go(7).rail("-5V")
    sheet.note(8, 103, 60, """Unregulated: about -4.7 V under load. The amplifiers see 12 V before
        this pump starts, and D202 keeps them from pulling its output above ground.""")


def draw_regulator(sheet: Sheet, row: int, part: Part, enable: str, rail: str) -> None:
    regulator = sheet.place(4 + row, part, 112, 15 + 17 * row)
    regulator["IN"].go(12).shunt(14 + 2 * row, C_1U, regulator.pad(1)).up(1).rail("+5V")
    regulator["EN"].go(1).rail(enable)
    regulator["GND"].ground()
    regulator["OUT"].go(4).shunt(15 + 2 * row, C_4U7, regulator.pad(5)).up(1).rail(rail)


def draw_test_points(sheet: Sheet) -> None:
    sheet.heading(95, 76, "Test points, and the power light")
    rails = ("GND", "+12V", "+5V", "+3V3", "+3V3A", "+1V2", "+16V5", "-5V", "VMID")
    for index, rail in enumerate(rails):
        point = sheet.place(index + 1, passives.test_point(rail), 97 + 5 * index, 85, heading=UP,
                            legend=rail)
        point[1].go(1).rail(rail)
    sheet.supply("+3V3", 147, 81).add(3, resistor("1k")).go(1).add(
        3, passives.GREEN_LED, backwards=True, legend="POWER").ground()


def draw() -> Sheet:
    sheet = Sheet("supplies", "Supplies", 200)
    draw_buck(sheet)
    draw_boost(sheet)
    draw_inverter(sheet)
    sheet.heading(95, 8, "1.2 V, 3.3 V for logic, and 3.3 V for the converters")
    draw_regulator(sheet, 0, chips.REGULATOR_1V2, "+5V", "+1V2")
    draw_regulator(sheet, 1, chips.REGULATOR_3V3, "+1V2", "+3V3")
    draw_regulator(sheet, 2, chips.REGULATOR_3V3, "+1V2", "+3V3A")
    sheet.note(95, 64, 55, """The FPGA's core comes up first: 1.2 V enables the other two, whose EN
        is high from 1.0 V. They carry about 40, 170 and 120 mA.""")
    draw_test_points(sheet)
    return sheet
