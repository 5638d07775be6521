"""Phase tables, their fits, gratings and lenses, against the physics."""

import importlib
import os
import subprocess
import sys
import types

import numpy as np
import pytest

from paneld import PanelError, PhaseTable, grating, lens

TURN = 2 * np.pi
LEVELS = np.arange(256)
RED = 633e-9
PC98 = (400, 640)


def true_phase(levels, span, bend=1.0):
    """An S-shaped curve, as a liquid crystal has."""
    share = (np.asarray(levels) / 255) ** bend
    return span * (0.3 * share + 0.7 * share ** 2 * (3 - 2 * share))


def apart(a, b):
    return np.abs(np.angle(np.exp(1j * (a - b))))


@pytest.mark.parametrize("step", [1, 5, 15])
@pytest.mark.parametrize("span, start", [(1.3, 0), (2, 0), (2.2, 1), (2.6, 4), (4.1, 2)])
def test_a_noisy_meter_gives_the_phase(span, start, step):
    generator = np.random.default_rng(step)
    levels = generator.permutation(LEVELS[::step])
    truth = true_phase(LEVELS, span * np.pi, 1.3)
    readings = 5e-6 - 4e-6 * np.cos(truth[levels] + start) + generator.normal(0, 8e-8, len(levels))
    error = PhaseTable.from_intensity(levels, readings, RED).radians - truth
    assert np.std(error) < 0.1 and np.ptp(error) < 0.4


def test_clean_readings_keep_the_steep_ends_that_a_gamma_gives(open_panel):
    truth = 6.6 / (1 + np.exp((open_panel().volts - 1.9) / 0.35))
    truth -= truth[0]
    table = PhaseTable.from_intensity(LEVELS, np.sin(truth / 2) ** 2, RED)
    assert np.abs(table.radians - truth).max() < 0.15


def test_less_than_half_a_turn_needs_the_dark_and_bright_readings():
    truth = true_phase(LEVELS, 2.0)
    readings = 3 + 2 * np.cos(truth + 0.5)
    with pytest.raises(ValueError, match="give dark= and bright="):
        PhaseTable.from_intensity(LEVELS, readings, RED)
    table = PhaseTable.from_intensity(LEVELS, readings, RED, dark=1, bright=5)
    assert np.abs(table.radians - truth).max() < 0.02
    assert table.span == pytest.approx(2, abs=0.02)


@pytest.mark.parametrize("levels, readings, words", [
    (LEVELS, np.ones(256), "do not change"),
    (LEVELS, np.random.default_rng(0).random(256), "smooth"),
    (LEVELS, np.full(256, np.nan), "NaN"),
    (LEVELS, np.ones(10), "256 levels for 10"),
    (LEVELS + 1, np.cos(LEVELS / 30), "0 to 255"),
    ([0, 1, 2, 2, 2], [1, 2, 3, 2, 1], "5 different"),
])
def test_useless_readings_are_refused(levels, readings, words):
    with pytest.raises(ValueError, match=words):
        PhaseTable.from_intensity(levels, readings, RED)


@pytest.mark.parametrize("direction", [1, -1])
def test_a_camera_gives_the_phase_though_the_optics_drift(direction):
    generator = np.random.default_rng(2)
    levels = LEVELS[::15]
    truth = true_phase(levels, 7.0)
    drift = np.cumsum(generator.normal(0, 0.3, len(levels)))
    y, x = np.ogrid[:24, :150]

    def camera(phases):
        fringes = np.cos(x * 0.43 + y * 0.1 + direction * phases[:, None, None])
        beam = np.exp(-((x - 60) / 70) ** 2)
        return generator.poisson(beam * (100 + 60 * fringes)).astype(np.uint8)

    table = PhaseTable.from_fringes(levels, camera(truth + drift), RED, reference=camera(drift))
    assert np.abs(table.radians[levels] - truth).max() < 0.05
    table = PhaseTable.from_fringes(levels, camera(truth)[:, 0], RED)
    assert np.abs(table.radians[levels] - truth).max() < 0.2
    with pytest.raises(ValueError, match="no fringes"):
        PhaseTable.from_fringes(levels, generator.poisson(100, (len(levels), 24, 150)), RED)


@pytest.mark.parametrize("span", [-7.0, 4.0, TURN])
def test_each_phase_gets_the_nearest_level_on_the_circle(span):
    table = PhaseTable(LEVELS[10:], true_phase(LEVELS[10:], span), RED)
    wanted = np.random.default_rng(3).uniform(-50, 50, 2000)
    best = apart(wanted[:, None], table.radians[10:]).min(axis=1)
    assert (apart(table.radians[table.levels(wanted)], wanted) < best + 0.002).all()


def test_a_table_survives_its_file_and_a_spreadsheet():
    table = PhaseTable(LEVELS, true_phase(LEVELS, 6.0), RED)
    table.save("table.csv")
    text = open("table.csv").read()
    assert os.listdir() == ["table.csv"] and text.startswith("version,1\nwavelength_nm,633\n")
    european = text.replace(",", ";").replace(".", ",")
    quoted = '"' + text.strip().replace(",", '","').replace("\n", '"\n"') + '"'
    for data in (text.encode(), european.replace("\n", "\r\n").encode("utf-8-sig"), quoted.encode(),
                 text.replace(",", "\t").encode("utf-16"),
                 f"Red; 25 °C\n{text}# new\n,\n".encode("latin1")):
        open("saved.csv", "wb").write(data)
        loaded = PhaseTable.load("saved.csv")
        assert loaded.radians == pytest.approx(table.radians, abs=1e-6)
        assert loaded.wavelength == pytest.approx(RED, rel=1e-9, abs=0)
    for wrong, words in [("version,2", "version,1"), ("version,1\n0,0\n9,1", "wavelength_nm"),
                         (text + "7,much", '"7,much"'), ("", "version,1")]:
        open("wrong.csv", "w").write(wrong)
        with pytest.raises(ValueError, match=f"wrong.csv: .*{words}"):
            PhaseTable.load("wrong.csv")
    with pytest.raises(ValueError, match="metres"):
        PhaseTable([0, 255], [0, 1], 633)


@pytest.mark.parametrize("profile, efficiency", [("blazed", 1), ("binary", 0.405), ("sine", 0.339)])
def test_a_grating_has_the_textbook_efficiency_in_its_first_order(profile, efficiency):
    for angle, order in [(0, (0, 4)), (np.pi / 2, (2, 0))]:
        phase = grating((128, 256), 64, angle=angle, profile=profile)
        far = np.abs(np.fft.fft2(np.exp(1j * phase)) / phase.size) ** 2
        assert far[order] == pytest.approx(efficiency, abs=0.002)


def test_a_lens_brings_light_to_its_focus():
    pitch, focal_length = (32e-6, 40e-6), 1.5
    phase = lens((200, 300), focal_length, RED, pitch, centre=(100, 80))
    y, x = np.ogrid[:200, :300]

    def light_at(z):
        paths = np.sqrt(((x - 100) * pitch[0]) ** 2 + ((y - 80) * pitch[1]) ** 2 + z ** 2)
        return abs(np.exp(1j * (phase + TURN * paths / RED)).mean()) ** 2

    assert light_at(focal_length) > 0.999 and light_at(1.1 * focal_length) < 0.2


@pytest.fixture
def modulator(open_panel):
    panel = open_panel()
    panel.phase_table = PhaseTable(LEVELS, true_phase(LEVELS, 6.5), RED)
    return panel


def phase_on_glass(panel):
    return np.interp(panel.snapshot(), panel.volts[::-1], panel.phase_table.radians[::-1])


def test_the_glass_gets_the_phase_plus_the_correction(modulator):
    wanted = grating(PC98, 17.3, angle=1)
    modulator.correction = lens(PC98, -5, RED, modulator.pitch)
    modulator.show_phase(wanted)
    assert apart(phase_on_glass(modulator), wanted + modulator.correction).max() < 0.02
    for wrong in (wanted[1:], wanted[0], wanted.astype(np.uint8), wanted * np.nan):
        with pytest.raises(ValueError):
            modulator.show_phase(wrong)
    modulator.phase_table = None
    with pytest.raises(PanelError, match="no phase table"):
        modulator.show_phase(wanted)


def test_slmsuites_steps_go_through_the_table(modulator, monkeypatch):
    class StandIn:
        """As much of slmsuite's SLM as its subclasses see."""

        def __init__(self, resolution, **keywords):
            self.resolution, self.keywords = resolution, keywords

        def set_phase(self, steps):
            self._set_phase_hw(np.full(PC98, 255, np.uint8) if steps is None else steps)

    monkeypatch.setitem(sys.modules, "slmsuite.hardware.slms.slm",
                        types.SimpleNamespace(SLM=StandIn))
    slm = importlib.import_module("paneld.slm").PanelSLM(modulator, name="mine")
    assert slm.resolution == (640, 400) and slm.keywords["name"] == "mine"
    assert [slm.keywords["wav_um"], *slm.keywords["pitch_um"]] == pytest.approx([0.633, 32, 32])
    steps = np.resize(LEVELS.astype(np.uint8), PC98)
    slm.set_phase(steps)
    assert apart(phase_on_glass(modulator), steps * TURN / 256).max() < 0.02


def test_the_hologram_example_puts_most_light_in_its_target():
    example = os.path.join(os.environ["PANELD_SOURCE"], "examples", "hologram.py")
    said = subprocess.run([sys.executable, example, "--iterations=4", "far.png"], check=True,
                          capture_output=True, text=True).stdout
    assert float(said.split()[0]) > 75
    assert open("far.png", "rb").read(4) == b"\x89PNG"
