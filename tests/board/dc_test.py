"""DC on the glass, over the parts' tolerances, once paneld's self-test has trimmed the board."""

import zlib

import numpy as np

from circuit import trimming
from circuit.panels import PANELS
from circuit.trimming import CODES, VOLTS_PER_CODE

MOST_DC_VOLTS = 0.010
BOARDS = 60
WARMING_KELVIN = 5  # between the self-test and the picture
# The datasheets' limits. A name that starts with d is a drift for each kelvin. The THS3091's drift
# has no limit, so it is twice the typical figure.
LIMITS = {
    "AD9744": {"gain": 0.005, "dgain": 50e-6},
    "THS3091": {"offset": 4e-3, "doffset": 38e-6, "biasp": 20e-6, "biasn": 20e-6, "dbias": 40e-9},
    "OPA4197": {f"offset{unit}": 0.1e-3 for unit in (1, 2, 3, 4)},
    "REF3020": {"gain": 0.002, "dgain": 50e-6},
    "DAC8551": {"gain": 0.0015, "offset": 12e-3, "doffset": 5e-6},
}
CROOKED_CODES = (*[5 / 4] * 7, 8 / 16)  # 5 steps of 14 bits, and 8 of 16
METER_GAIN, METER_OFFSET_VOLTS, METER_NOISE_VOLTS = 0.0015, 375e-6, 125e-6


class Unlucky:
    """Every part is at one end of its tolerance or the other. Drifts are anywhere within theirs."""

    def __init__(self, seed):
        self.seed = seed

    def random(self, *names):
        return np.random.default_rng([self.seed, zlib.crc32(repr(names).encode())])

    def error(self, limit, *names):
        draw = self.random(*names).uniform(-1, 1)
        return limit * (draw if names[-1].startswith("d") else np.sign(draw))

    def scale(self, component):
        return 1 + self.error(0.001 if "0.1%" in component.value else 0.01, component.reference)

    def parameters(self, component):
        if component.symbol == "R":
            limit = 25e-6 if "0.1%" in component.value else 100e-6
            return {"tc1": self.error(limit, component.reference, "drift")}
        return {name: self.error(limit, component.reference, name)
                for name, limit in LIMITS.get(component.symbol, {}).items()}

    def true_words(self):
        """A DAC's 32 largest current sources differ, and their errors add up along its range."""
        for output, limit in enumerate(CROOKED_CODES):
            sources = self.random(output).normal(size=32)
            walk = np.cumsum([0, *(sources - sources.mean())])
            yield CODES + np.interp(CODES, np.arange(33) * 128, walk * limit / abs(walk).max())

    def readings(self, volts):
        noise = self.random("noise").uniform(-1, 1, volts.shape) * METER_NOISE_VOLTS
        return (volts * (1 + self.error(METER_GAIN, "gain"))
                + self.error(METER_OFFSET_VOLTS, "offset") + noise)


def worst_dc_volts(panel, pin_volts, words):
    """Of any grey on any video pin, and of PSIG, whose amplitudes are among the greys'."""
    centre, com = (round(volts / VOLTS_PER_CODE) for volts in (panel.centre, panel.com))
    swings = np.arange(round(panel.black / VOLTS_PER_CODE) + 1)
    wanted = pin_volts["COM"][words[7, com]] + (centre - com) * VOLTS_PER_CODE
    return max(abs((pin_volts[pin][words[output, centre + swings]]
                    + pin_volts[pin][words[output, centre - swings]]) / 2 - wanted).max()
               for output, pin in (*enumerate(panel.video), (6, "PSIG")))


def dc_before_and_after(panel, parts):
    true_words = list(parts.true_words())
    words = trimming.trimmed_words(
        panel, parts.readings(trimming.meter_volts(panel, parts, true_words)))
    outputs = {**dict(enumerate(panel.video)), 6: "PSIG", 7: "COM"}
    _, pairs = trimming.static_deck(panel, parts, True).run(
        f".temp {27 + WARMING_KELVIN}\n.dc Vstep 0 1 1", list(outputs.values()))
    volts = {pin: trimming.line_through(pairs[pin], true_words[output])
             for output, pin in outputs.items()}
    return worst_dc_volts(panel, volts, np.array([CODES] * 8)), worst_dc_volts(panel, volts, words)


def test_the_trims_leave_at_most_10_mv():
    panels = list(PANELS.values())
    before, after = np.transpose(
        [dc_before_and_after(panels[seed % 3], Unlucky(seed)) for seed in range(BOARDS)])
    print(f"\nDC of {BOARDS} boards, median and worst: {np.median(before) * 1e3:.0f} and "
          f"{before.max() * 1e3:.0f} mV untrimmed, {np.median(after) * 1e3:.1f} and "
          f"{after.max() * 1e3:.1f} mV trimmed")
    assert before.max() > 5 * MOST_DC_VOLTS, "these boards would not need the trims"
    assert after.max() <= MOST_DC_VOLTS
