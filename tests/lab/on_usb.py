"""on_usb.py NAME: the scripts that usb_test.c runs on the emulated bus, by its clock."""

import pathlib
import sys
import time

import numpy as np

from paneld import BridgeError, Panel

BUS_STEP = 0.002  # seconds, by which its clock moves


def keep_time():
    with Panel("lcx016al", mode="mac17-60", stats="stats") as panel:
        patterns = np.zeros((8, *panel.shape), np.uint8)
        panel.play(patterns[:2])
        reports, waits = [], []
        for pattern in patterns:
            # The script's own work. It has 10.7 ms in all, of which this clock's steps can take 8.
            time.sleep(BUS_STEP / 2)
            reports.append(panel.show(pattern))
            waits.append(time.monotonic() - reports[-1].time)
        assert np.diff([shown.field for shown in reports]).tolist() == [2] * 7, reports
        assert 0 <= min(waits) and max(waits) <= 2.01 * BUS_STEP, waits
        reports = panel.play(patterns, fields=1)
        assert np.diff([shown.field for shown in reports]).tolist() == [1] * 7, reports
        periods = np.diff([shown.time for shown in reports])
        assert np.abs(periods - 1 / 60).max() < 2 * BUS_STEP, periods


def lose_the_bridge():
    panel = Panel("acx306ak", stats="stats")
    pattern = np.zeros(panel.shape, np.uint8)
    panel.show(pattern)
    pathlib.Path("playing").touch()
    try:
        panel.play([pattern], fields=1000000)
    except BridgeError as error:
        pathlib.Path("lost").write_text(str(error))
    while True:
        try:
            panel.show(pattern + 255)
            break
        except BridgeError:
            time.sleep(0.05)
    pathlib.Path("back").touch()
    time.sleep(1000)


globals()[sys.argv[1]]()
