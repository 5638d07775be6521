"""The 12 V input, the energy for powering down, and the signals that say when to."""

from .. import chips, passives
from ..drawing import Sheet, tie
from ..passives import C_1U, C_100N, SCHOTTKY, resistor
from ..symbols import UP


def draw_input(sheet: Sheet) -> None:
    sheet.heading(8, 8, "Input and hold-up")
    jack = sheet.place(1, chips.JACK, 9, 17, legend="12 V")
    tie(jack.pens("SLEEVE", "SWITCH")).down(1).ground()
    fused = jack["CENTRE"].go(4).add(1, passives.FUSE).go(3).shunt(1, passives.SUPPRESSOR)
    fused.go(3).up(3).right(1).send("VJACK")
    rail = fused.go(11).add(2, SCHOTTKY, backwards=True).go(4).flag().go(4)
    rail.up(2).rail("+12V")
    store = rail.go(7).add(1, passives.CHARGER).go(6)
    rail.go(3).down(5).right(4).add(3, SCHOTTKY).to(store)
    store.go(4).shunt(1, passives.STORE).go(9).shunt(2, passives.STORE).go(8).send("VSTORE")
    sheet.note(8, 28, 40, """12 V +-5 %, 1.5 A, centre positive. A reversed supply, or one
        above 14.4 V, makes D101 conduct and trips F101. D102 keeps the store from the jack, so
        VJACK falls as soon as the plug is out.""")
    sheet.note(53, 28, 48, """The store charges through R101, so that the supply can start, and
        feeds the board through D103. After POWER_GOOD falls, the gateware needs 45 ms to leave
        every dot uncharged and switch the panel off. The store lasts over 50 ms with the
        capacitors 20 % low.""")


def draw_monitor(sheet: Sheet) -> None:
    sheet.heading(8, 40, "Power good")
    gates = [sheet.place(1, chips.COMPARATORS, 48, 52 + 14 * row, row + 1) for row in range(4)]
    dividers = (("VJACK", "4.22k", "1k", "The jack is above 10.7 V."),
                ("VSTORE", "39k", "10k", "The store is above 10.0 V."),
                ("+16V5", "64.9k", "10k", "The amplifiers' rail is above 15.3 V."))
    for row, (net, top, bottom, meaning) in enumerate(dividers):
        tap = gates[row]["+"].go(15).shunt(3 + 2 * row, resistor(bottom))
        end = tap.go(4).add(2 + 2 * row, resistor(top)).go(4)
        if net.startswith("+"):
            end.up(1).rail(net)
        else:
            end.take(net)
        gates[row]["-"].go(1).take("VREF")
        sheet.note(60, 51 + 14 * row, 30, meaning)
    for number, row, capacitor, pin in ((5, 0, C_1U, 5), (6, 2, C_100N, 9)):
        gates[row]["+"].go(10).shunt(number, capacitor, gates[row].pad(pin))
    gates[3]["+"].go(1).take("MID_SENSE")
    gates[3]["-"].go(1).take("MINUS_SENSE")
    sheet.note(60, 93, 30, """The negative rail is below -3.6 V, and VMID is above about 5 V.
        Without VMID, video would go below the panels' -1 V.""")
    tie([gate["~"].go(4) for gate in gates]).up(5).right(4).pull(
        8, resistor("10k"), "+3V3").go(5).send("POWER_GOOD")
    supply = sheet.place(1, chips.COMPARATORS, 14, 96, 5)
    supply["V+"].rail("+5V")
    supply["V-"].ground()
    sheet.decouple("+5V", 23, 93, 3, [(C_100N, supply.pad(3))])
    sheet.note(8, 103, 60, """The four open collectors are one AND. There is no hysteresis: the
        gateware acts on the first fall, and waits for 100 ms of quiet before it wakes. C105 and
        C106 keep the converters' ripple and the panel's inrush from counting as a fall.""")


def draw_reset(sheet: Sheet) -> None:
    sheet.heading(105, 40, "Reset")
    supervisor = sheet.place(2, chips.SUPERVISOR, 118, 50)
    supervisor["VDD"].go(7).shunt(4, C_100N, supervisor.pad(2)).up(2).rail("+5V")
    supervisor["VSS"].ground()
    supervisor[1].go(4).pull(9, resistor("10k"), "+3V3").go(5).send("RESET_N")
    sheet.note(105, 60, 45, """Low while 5 V is under 4.4 V, and for 350 ms after. It resets the
        FX2, and makes the gateware drop its enables while 3.3 V and 1.2 V are still good.""")


def draw_mechanics(sheet: Sheet) -> None:
    sheet.heading(105, 72, "Holes and fiducials")
    holes = [sheet.place(n + 1, passives.HOLE, 108 + 5 * n, 81, heading=UP)[1] for n in range(4)]
    tie(holes).ground()
    holes[3].go(1).right(4).flag()
    for index in range(3):
        sheet.place(index + 1, passives.FIDUCIAL, 133 + 6 * index, 80)


def draw() -> Sheet:
    sheet = Sheet("inlet", "Input, hold-up and monitors", 100)
    draw_input(sheet)
    draw_monitor(sheet)
    draw_reset(sheet)
    draw_mechanics(sheet)
    return sheet
