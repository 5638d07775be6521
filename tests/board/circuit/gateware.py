"""What the gateware puts out, from paneld's own stream played through the Verilog."""

import functools
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .netlist import TOP
from .spice import node, waveform

BUILD = Path(os.environ.get("PANELD_BUILD", TOP / "build"))
HCK1 = 6
# The slowest of a level shifter, which its model leaves out.
SHIFTER_SECONDS = 5e-9


@dataclass
class Outputs:
    """A row for each change."""

    times: np.ndarray
    words: np.ndarray  # a column for each DAC
    logic: np.ndarray
    supply_en: np.ndarray
    signals_en: np.ndarray

    def rows(self, which):
        return Outputs(*(column[which] for column in vars(self).values()))

    def changes_of(self, bit):
        return np.flatnonzero(np.diff(self.logic >> bit & 1)) + 1

    def sources(self, words, rise):
        """SPICE sources for the DACs, which take these words, and for the logic pins."""
        lines = [f"Vword{dac} word{dac} 0 {waveform(self.times, column, rise)}"
                 for dac, column in enumerate(words.T)]
        late = self.times + SHIFTER_SECONDS - rise / 2
        return lines + [f"Vpanel{bit} {node(f'PANEL{bit}')} 0 "
                        + waveform(late, 3.3 * (self.logic >> bit & 1), rise) for bit in range(13)]


def write_hard_picture(path, width):
    """Stripes of black, white and grey at random. Its sides are black, so that a row's first group
    makes the largest step there is."""
    stripes = np.random.default_rng(1).choice([0, 255, 0, 255, 128], (624, 200))
    picture = np.repeat(stripes, 5, axis=1)[:, :width].astype(np.uint8)
    picture[:, :12] = picture[:, -12:] = 0
    picture[:, 12:24] = 255
    picture[:, 24:36] = 0
    path.write_bytes(f"P5 {width} 624 255\n".encode() + picture.tobytes())


@functools.cache
def built(program):
    """The simulator needs Verilator, so only the tests that use it build it, and one at a time."""
    subprocess.run(["flock", BUILD / "gateware.lock", "make", "--silent", "-C", BUILD, program],
                   check=True)
    return BUILD / program


def play(folder, panel_file, mode, source, fields, *options):
    stream, log = folder / "stream", folder / "dacs"
    subprocess.run([BUILD / "paneld", "--panel", panel_file, "--mode", mode, "--fit", "none",
                    "--fast", "--fields", str(fields), "--output", f"file:{stream}", source],
                   check=True, capture_output=True)
    subprocess.run([built("bridge/gateware/simulate-bridge"), "--dacs", log, *options, stream],
                   check=True, capture_output=True)
    table = np.loadtxt(log)
    whole = table[:, 1:].astype(int)
    return Outputs((table[:, 0] - table[0, 0]) * 1e-9, whole[:, :8], *whole[:, 8:].T)


def write_quick_panel(folder, panel, settle_ms):
    """The shipped panel, but with less to simulate before and after the picture."""
    path = folder / "quick.conf"
    path.write_text(f'base = "{TOP}/conf/{panel.name}.conf";\n'
                    f"power = {{ settle_ms = {settle_ms}; black_fields = 1; }};\n")
    return path


def picture_lines(folder, panel, mode, lines):
    write_hard_picture(folder / "hard.pgm", panel.modes[mode])
    return play(folder, write_quick_panel(folder, panel, 1), mode, folder / "hard.pgm", 1,
                "--lines", str(lines))
