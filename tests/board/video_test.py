"""The gateware's lines, through the schematic's analogue stage, into each panel's worst load."""

import functools

import numpy as np
import pytest

from circuit import gateware, netlist, trimming
from circuit.panels import LOGIC_BITS, PANELS
from circuit.spice import ANALOGUE_SHEETS, Deck, Nominal, node, quantity
from circuit.trimming import VOLTS_PER_CODE

MOST_ERROR_VOLTS = 0.020
PSIG_TOLERANCE_VOLTS = 0.2
MOST_EDGE_SECONDS = 30e-9
MOST_AMPS = 0.35  # assumed to be the THS3091's absolute limit
DAC_SECONDS = 3e-9
PSIG = 6
BOTH_POLARITIES = ("mac17", "ntsc")
# Whole lines in the fastest mode. Elsewhere, and with other cables, each line's two ends.
CASES = [(panel.name, mode, 60, mode == "mac17") for panel in PANELS.values()
         for mode in panel.modes]
CASES += [("lcx016al", "mac17", nanohenries, False) for nanohenries in (20, 120)]


@functools.cache
def trims_of(name):
    panel = PANELS[name]
    return trimming.trimmed_words(
        panel, trimming.meter_volts(panel, Nominal(), [trimming.CODES] * 8))


def without_middles(outputs, first_edges=14, last_edges=4):
    """Cuts an even number of HCK edges out of each line, and closes the gap."""
    edges = outputs.changes_of(gateware.HCK1)
    gaps = np.diff(outputs.times[edges])
    keep = np.ones(len(outputs.times), bool)
    times = outputs.times.copy()
    for burst in np.split(edges, np.flatnonzero(gaps > 1.5 * np.median(gaps)) + 1):
        start, end = burst[first_edges], burst[-last_edges]
        keep[start:end] = False
        moves = np.diff(outputs.words[end:], axis=0, append=-1).any(axis=1)
        outputs.words[end:end + moves.argmax() + 1] = outputs.words[start]  # until a DAC next moves
        times[end:] -= outputs.times[end] - outputs.times[start]
    outputs.times = times
    return outputs.rows(keep)


def series_resistors():
    return [netlist.export("bridge")[f"R5{channel}7"] for channel in range(PSIG + 1)]


def peak_amps(volts):
    """Of each amplifier."""
    return [abs(np.subtract(*(volts[node(net)] for net in part.nets.values()))).max()
            / quantity(part.value) for part in series_resistors()]


def simulate(panel, outputs, cable_henries):
    sheets = set(ANALOGUE_SHEETS) - {"readback"}
    deck = Deck(panel, sheets, cable_henries=cable_henries)
    deck.hold_rails()
    words = np.take_along_axis(trims_of(panel.name).T, outputs.words, axis=0)
    deck.add(f"Vsignals {node('SIGNALS_EN')} 0 3.3", *outputs.sources(words, DAC_SECONDS))
    return deck.run(
        f".options chgtol=1e-9 abstol=1e-6\n.tran 5n {outputs.times[-1] + 1e-6} 0 100n",
        panel.driven + [node(net) for part in series_resistors() for net in part.nets.values()])


def crossings(times, volts, level):
    before = np.flatnonzero(np.diff(volts > level))
    part = (level - volts[before]) / (volts[before + 1] - volts[before])
    return times[before] + part * (times[before + 1] - times[before])


def worst_video_errors(panel, outputs, times, volts):
    """Over all groups, and over the rows' first. Each is taken when HCK1 leaves the FPGA, and again
    when it arrives, since a faster shifter than this one would sample in between."""
    edges = outputs.changes_of(gateware.HCK1)
    arrivals = crossings(times, volts["HCK1"], volts["HCK1"].max() / 2)
    assert len(arrivals) == len(edges)
    errors, firsts = [], []
    for channel, pin in enumerate(panel.video):
        targets = outputs.words[edges, channel] * VOLTS_PER_CODE
        error = np.max([abs(np.interp(when, times, volts[pin]) - targets)
                        for when in (outputs.times[edges], arrivals)], axis=0)
        steps = abs(np.diff(targets, prepend=targets[0]))
        turns = steps > 2 * panel.black - 0.01
        assert turns.any(), "no row began with the largest step"
        assert steps[~turns].max() > panel.black - 0.6, "no step from black to white"
        errors.append(error.max())
        firsts.append(error[turns].max())
    return max(errors), max(firsts)


def psig_ramps(outputs):
    """The first and last row of each."""
    rows = np.flatnonzero(np.diff(outputs.words[:, PSIG])) + 1
    ramps = np.split(rows, np.flatnonzero(np.diff(outputs.times[rows]) > 0.5e-6) + 1)
    return [(ramp[0], ramp[-1]) for ramp in ramps]


def slowest_psig_seconds(outputs, times, volts):
    ramps = psig_ramps(outputs)
    starts = [outputs.times[first] for first, _ in ramps]
    waits = []
    for (_, last), start, end in zip(ramps, starts, [*starts[1:], times[-1]]):
        error = abs(volts["PSIG"] - outputs.words[last, PSIG] * VOLTS_PER_CODE)
        late = np.flatnonzero((error > PSIG_TOLERANCE_VOLTS) & (times <= end))[-1]
        waits.append(times[late + 1] - start)
    return max(waits)


def check_logic(panel, outputs, times, volts):
    """Each pin follows its own bit, within its levels. Returns HCK1's slowest edge."""
    rows = np.flatnonzero(np.diff(outputs.times) > 40e-9)
    for pin in panel.logic:
        levels = np.interp(outputs.times[rows] + 40e-9, times, volts[pin])
        is_high = outputs.logic[rows] >> LOGIC_BITS[pin] & 1 == 1
        assert (levels[is_high] >= panel.high_range[0]).all(), pin
        assert (levels[~is_high] <= panel.highest_low).all(), pin
    low, high = (crossings(times, volts["HCK1"], part * volts["HCK1"].max()) for part in (0.1, 0.9))
    return abs(high - low).max()


@pytest.mark.parametrize("name, mode, nanohenries, whole", CASES)
def test_video_and_psig_settle_in_time(tmp_path, name, mode, nanohenries, whole):
    panel = PANELS[name]
    outputs = gateware.picture_lines(tmp_path, panel, mode, 2 if mode in BOTH_POLARITIES else 1)
    outputs = outputs if whole else without_middles(outputs)
    times, volts = simulate(panel, outputs, nanohenries * 1e-9)

    error, first_error = worst_video_errors(panel, outputs, times, volts)
    psig_seconds = slowest_psig_seconds(outputs, times, volts)
    edge_seconds = check_logic(panel, outputs, times, volts)
    amps = peak_amps(volts)
    print(f"\n{name} {mode}, {nanohenries} nH: video {error * 1e3:.1f} mV, first group "
          f"{first_error * 1e3:.1f} mV, {max(amps[:PSIG]):.2f} A; "
          f"PSIG {psig_seconds * 1e6:.2f} us, {amps[PSIG]:.2f} A; "
          f"HCK edge {edge_seconds * 1e9:.0f} ns")
    assert max(amps) <= MOST_AMPS
    assert error <= MOST_ERROR_VOLTS
    assert psig_seconds <= panel.psig_seconds
    assert edge_seconds <= MOST_EDGE_SECONDS
    for pin in panel.driven:
        low, high = panel.absolute_limits(pin)
        assert low <= volts[pin].min() and volts[pin].max() <= high, pin


def test_psig_makes_its_largest_step_into_the_black_bands_in_time(tmp_path):
    panel = PANELS["acx301akm"]
    whole = gateware.play(tmp_path, gateware.write_quick_panel(tmp_path, panel, 1), "ntsc-wide",
                          "pattern:black", 2)
    psig = whole.words[:, PSIG] * VOLTS_PER_CODE
    steps = {abs(psig[last] - psig[first - 1]): (first, last) for first, last in psig_ramps(whole)
             if whole.signals_en[first - 1:last + 1].all() and psig[first - 1] > 1}
    first, last = steps[max(steps)]
    outputs = whole.rows(slice(first - 1, last + 2))
    outputs.times = np.maximum(outputs.times - whole.times[first] + 1e-6, 0)
    outputs.times[-1] = outputs.times[-2] + panel.psig_seconds
    outputs.words[-1] = outputs.words[-2]
    times, volts = simulate(panel, outputs, 60e-9)

    seconds, amps = slowest_psig_seconds(outputs, times, volts), peak_amps(volts)[PSIG]
    print(f"\nacx301akm bands: PSIG {max(steps):.1f} V in {seconds * 1e6:.2f} us, {amps:.2f} A")
    assert max(steps) > panel.black + 2, "that is only a precharge"
    assert seconds <= panel.psig_seconds and amps <= MOST_AMPS
