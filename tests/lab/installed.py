"""installed.py PREFIX: checks the package that is installed there, with the paneld on PATH."""

import importlib.metadata
import pathlib
import subprocess
import sys

import numpy as np

import paneld

assert paneld.__file__.startswith(sys.argv[1]), paneld.__file__
assert pathlib.Path(paneld.__file__).with_name("py.typed").exists()
needs = [need[:5] for need in importlib.metadata.requires("paneld") or []]
assert needs == ([] if sys.argv[1].startswith("/usr/") else ["numpy"])  # Debian moves it to Depends
version = subprocess.check_output(["paneld", "--version"], text=True).split()[1]
assert importlib.metadata.version("paneld") == paneld.__version__ == version

with paneld.Panel("lcx016al", mode="mac17-60", output="virtual", timeout=60) as panel:
    pattern = np.random.default_rng(0).integers(0, 256, (624, 832), np.uint8)
    panel.show(pattern)
    assert np.array_equal(panel.snapshot(), panel.volts[pattern])
