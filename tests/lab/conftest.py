import os
import subprocess
import time

import pytest

# Its idle threads spin, which on a busy machine costs more than the tests.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np  # noqa: E402

from paneld import Panel  # noqa: E402


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def noise():
    generator = np.random.default_rng(16)
    return lambda *shape: generator.integers(0, 256, shape, np.uint8)


@pytest.fixture
def open_panel():
    """In the smallest mode, on simulated time, unless the test says otherwise."""
    panels = []

    def start(panel="lcx016al", **options):
        usual = {"output": "virtual", "fast": True, "timeout": 60}
        if panel == "lcx016al":
            usual["mode"] = "pc98"
        panels.append(Panel(panel, **{**usual, **options}))
        return panels[-1]
    yield start
    for panel in panels:
        panel.close()


@pytest.fixture
def eventually():
    def wait(condition):
        deadline = time.monotonic() + 60
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.01)
    return wait


@pytest.fixture
def running(eventually):
    """Starts a daemon that listens at ./socket, as a user would, and in real time."""
    daemons = []

    def start(*arguments):
        daemons.append(subprocess.Popen(
            ["paneld", "--panel=lcx016al", "--mode=pc98", "--socket=socket", *arguments]))
        eventually(lambda: b"playing" in subprocess.run(
            ["panelctl", "--socket=socket", "status"], capture_output=True).stdout)
        return daemons[-1]
    yield start
    for daemon in daemons:
        daemon.terminate()
        assert daemon.wait() == 0
