"""The whole board, from plugging its supply in to well after pulling it out."""

import numpy as np
import pytest

from circuit import gateware, netlist, trimming
from circuit.panels import PANELS
from circuit.spice import ANALOGUE_SHEETS, POWER_SHEETS, Deck, Nominal, node, waveform

PLUGGED, LOADED, WOKEN = 0.01, 1.0, 3.0
PULLED = WOKEN + 0.046  # early in the first picture field, which is the longest to finish
SLOT_SECONDS, EDGE_SECONDS = 8e-3, 2e-6
NOTICE_SECONDS, HOLD_UP_SECONDS = 0.5e-3, 0.050
ZERO_VOLTS = 0.05
# The lowest supply at which the board runs leaves it least in store. The highest tries the limits.
LOW_JACK, HIGH_JACK = 10.95, 12.6
SLOWEST_MODES = {"acx301akm": "pal-wide", "acx306ak": "pal", "lcx016al": "pal"}
# A pulled USB cable starts the same power-down as a stop, so one panel will do for that.
ENDINGS = [(name, cable) for name in PANELS for cable in ("usb", "supply")] + [("acx306ak", "stop")]
# By the self-test's names for them.
RAILS = {"12 V input": "+12V", "5 V rail": "+5V", "1.2 V rail": "+1V2", "+16.5 V rail": "+16V5",
         "centre": "VMID", "-5 V rail": "-5V", "panel supply": "VPANEL"}


class Extreme(Nominal):
    """A small store, and the regulators at one end of their ranges."""

    def __init__(self, sign):
        self.sign = sign

    def scale(self, component):
        return 0.8 if component.symbol == "C_Polarized" else 1.0

    def parameters(self, component):
        if component.symbol == "THS3091":
            return {"slow": 300}  # nanoseconds would only hinder a run of seconds
        limit = {"LMR62014": 0.036, "TPS7A2401": 0.018}.get(component.symbol)
        return {"gain": self.sign * limit} if limit else {}


def envelope(outputs):
    """Milliseconds of video are too long for SPICE. Slots take each output's lowest and highest
    value in turn, and the enables keep their exact times."""
    enables = np.flatnonzero(np.diff(outputs.supply_en + outputs.signals_en)) + 1
    slots = np.searchsorted(outputs.times, np.arange(0, outputs.times[-1], SLOT_SECONDS))
    first_com = np.flatnonzero(outputs.words[:, 7])[:1]
    starts = np.unique([*slots, *enables, *first_com])
    slow = outputs.rows(starts)
    is_high = np.arange(len(starts)) % 2 == 1
    slow.words = np.where(is_high[:, None], np.maximum.reduceat(outputs.words, starts),
                          np.minimum.reduceat(outputs.words, starts))
    slow.logic = np.where(is_high, np.bitwise_or.reduceat(outputs.logic, starts),
                          np.bitwise_and.reduceat(outputs.logic, starts))
    return slow


def after_a_blank_fpga(outputs):
    """Until it is loaded, its pins are pulled high and the DACs hold anything."""
    blank = gateware.Outputs(np.array([0, LOADED]), np.full((2, 8), 4095), np.array([0x1FFF, 0]),
                             np.zeros(2, int), np.zeros(2, int))
    outputs.times = outputs.times + WOKEN
    return gateware.Outputs(*(np.concatenate(pair) for pair in
                              zip(vars(blank).values(), vars(outputs).values())))


def meter_inputs():
    board = netlist.export("bridge")
    return [board[meter].nets[pin] for meter in ("U702", "U703") for pin in range(4, 8)]


def simulate(panel, outputs, jack_volts, unplugged, *faults):
    deck = Deck(panel, ANALOGUE_SHEETS + POWER_SHEETS, Extreme(1 if jack_volts > 12 else -1))
    jack, io, reset = node(deck.board["J101"].nets[1]), node("+3V3"), node("RESET_N")
    deck.add(*outputs.sources(outputs.words, EDGE_SECONDS),
             f"Vplug plug 0 {waveform([0, PLUGGED, unplugged], [0, 1, 0], 20e-6)}",
             f"Bjack 0 {jack} I = V(plug) * ({jack_volts} - V({jack})) / 0.1",
             f"Vloaded loaded 0 {waveform([0, LOADED], [0, 1], EDGE_SECONDS)}",
             f"Rlogic {io} 0 {3.3 / 0.17}", f"Rcore {node('+1V2')} 0 {1.2 / 0.04}",
             # What the fastest video would add, by charging its load and PSIG's.
             f"Bvideo {node('+16V5')} {node('-5V')} I = 45m * V({node('SIGNALS_EN')}) / 3.3")
    for net, levels in (("SUPPLY_EN", outputs.supply_en), ("SIGNALS_EN", outputs.signals_en)):
        pin = node(net)
        deck.add(f"Vwant{net} want{net} 0 {waveform(outputs.times, levels, EDGE_SECONDS)}",
                 f"Rweak{net} {io} {pin} {3.3 / 128e-6}",
                 f"B{net} 0 {pin} I = V(loaded) * (V(want{net}) * V({reset}) - V({pin})) / 50")
    deck.add(*faults)
    nets = ["POWER_GOOD", "RESET_N", *RAILS.values(), *meter_inputs()]
    times, volts = deck.run(f".options method=gear reltol=1e-3\n.tran 1m {unplugged + 1.5} 0 5m",
                            panel.driven + [node(net) for net in nets])
    return times, volts | {net: volts[node(net)] for net in nets}


def span(outputs, levels):
    rise, fall = np.flatnonzero(np.diff(levels)) + 1
    return outputs.times[rise], outputs.times[fall]


def within(volts, low, high):
    return (low <= volts) & (volts <= high)


def check_working(panel, outputs, times, volts):
    """From the signals' rise to their fall, the panel has all that its datasheet asks."""
    start, end = span(outputs, outputs.signals_en)
    on = {pin: values[within(times, start + 1e-5, end)] for pin, values in volts.items()}
    assert on["RESET_N"].min() > 3
    for pin in panel.supplies:
        assert within(on[pin], *panel.supply_range).all(), pin
    assert within(on["HCK1"].max(), *panel.high_range)
    assert within(on["COM"], panel.com - 0.05, panel.com + 0.05).all()
    rows = np.flatnonzero((outputs.signals_en[:-1] == 1) & (np.diff(outputs.times) > 1e-4))
    for dac, pin in (*enumerate(panel.video), (6, "PSIG")):
        levels = np.interp(outputs.times[rows + 1], times, volts[pin])
        assert abs(levels - outputs.words[rows, dac] * 0.003).max() < 0.1, pin
    if "CEXT" in panel.pins:
        supply = next(iter(panel.supplies))
        assert (on[supply] - on["CEXT"]).max() <= 3.4
        assert np.ptp(times[volts[supply] - volts["CEXT"] > 7]) > 1e-3
        assert abs(on["REF"] - on["HCK1"].max() / 2).max() <= 0.3
    if "VDDG" in panel.pins:
        assert volts["VDDG"].max() <= 16.3 and (volts["VDDG"] - volts["VDD"]).min() >= -1.0


def check_selftest_of_rails(times, volts):
    """Its scales are the schematic's dividers, and it passes a board at either extreme."""
    now = np.searchsorted(times, WOKEN - 0.1)
    reported = trimming.reported_rails([volts[net][now] for net in meter_inputs()])
    assert reported == pytest.approx({name: volts[net][now] for name, net in RAILS.items()},
                                     abs=0.01)


@pytest.mark.parametrize("name, ending", ENDINGS)
def test_no_pin_leaves_its_limits(tmp_path, name, ending):
    panel = PANELS[name]
    pull = () if ending == "stop" else ("--pull", f"{ending}@{(PULLED - WOKEN) * 1e6:.0f}")
    outputs = after_a_blank_fpga(envelope(gateware.play(
        tmp_path, gateware.write_quick_panel(tmp_path, panel, 20), SLOWEST_MODES[name],
        "pattern:black", 3 if pull else 1, *pull)))
    supplied, rested = span(outputs, outputs.supply_en)
    jack_volts = LOW_JACK if ending == "supply" else HIGH_JACK
    unplugged = PULLED - NOTICE_SECONDS if ending == "supply" else rested + 1
    times, volts = simulate(panel, outputs, jack_volts, unplugged)

    is_good = volts["POWER_GOOD"] > 1.5
    assert is_good[within(times, WOKEN - 0.1, unplugged)].all()
    assert not is_good[within(times, unplugged + NOTICE_SECONDS, unplugged + HOLD_UP_SECONDS)].any()
    check_working(panel, outputs, times, volts)
    check_selftest_of_rails(times, volts)
    for pin in panel.driven:
        assert within(volts[pin], *panel.absolute_limits(pin)).all(), pin
        assert abs(volts[pin][times < supplied]).max() < ZERO_VOLTS, pin
    for pin in (*panel.video, "PSIG", "COM", *panel.logic, *panel.supplies):
        assert abs(volts[pin][times > rested + 0.3]).max() < ZERO_VOLTS, pin
    if ending == "supply":
        print(f"\n{name}: off {(rested - PULLED) * 1e3:.0f} ms after the supply was pulled")


def steady_black():
    """The LCX016AL, left on at its highest level."""
    words = np.array([[3833] * 7 + [2200]] * 2)
    return after_a_blank_fpga(gateware.Outputs(
        np.array([0, 0.02]), words, np.zeros(2, int), np.ones(2, int), np.array([0, 1])))


def test_the_store_keeps_the_hungriest_panel_working_for_50_ms():
    panel = PANELS["lcx016al"]
    times, volts = simulate(panel, steady_black(), LOW_JACK, PULLED)
    working = (volts["HVDD"] >= panel.supply_range[0]) & (volts["SIG1"] >= 11.4)
    seconds = times[(times > PULLED) & ~(working & (volts["RESET_N"] > 3))][0] - PULLED
    print(f"\nThe store lasts {seconds * 1e3:.0f} ms")
    assert seconds >= HOLD_UP_SECONDS


@pytest.mark.parametrize("rail", ("VMID", "-5V"))
def test_power_is_not_good_without_a_rail_that_video_needs(rail):
    short = f"Bshort {node(rail)} 0 I = V({node(rail)}) * above(time * 1k, {(WOKEN - 0.5) * 1e3})"
    times, volts = simulate(PANELS["lcx016al"], steady_black(), HIGH_JACK, WOKEN, short)
    before, after = np.interp([WOKEN - 0.51, WOKEN - 0.49], times, volts["POWER_GOOD"])
    assert before > 3 and after < 0.4
