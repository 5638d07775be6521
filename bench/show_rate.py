"""show_rate.py OUTPUT TITLE: one row of bench/show."""

import subprocess
import sys
import time

import numpy as np

from paneld import Panel

COUNT = 200
PEER_COUNT = 20


def by_files(patterns: list[str], output: str) -> float:
    """Patterns a second by `panelctl show --wait`, with the files written beforehand."""
    control = ["panelctl", "--socket=socket"]
    with subprocess.Popen(["paneld", "--panel=lcx016al", "--mode=mac17-60", "--fit=none",
                           f"--output={output}", "--socket=socket", "pattern:black"]):
        while subprocess.run([*control, "show", "--wait", patterns[0]],
                             stderr=subprocess.DEVNULL).returncode:
            time.sleep(0.05)
        began = time.monotonic()
        for index in range(PEER_COUNT):
            subprocess.run([*control, "show", "--wait", patterns[index % len(patterns)]],
                           check=True)
        rate = PEER_COUNT / (time.monotonic() - began)
        subprocess.run([*control, "stop"], check=True)
    return rate


def main(output: str, title: str) -> None:
    with Panel("lcx016al", mode="mac17-60", output=output) as panel:
        patterns = np.random.default_rng(0).integers(0, 256, (8, *panel.shape), np.uint8)
        panel.show(patterns[0])
        fields, times = [panel.show(patterns[0]).field], [time.monotonic()]
        for index in range(COUNT):
            fields.append(panel.show(patterns[index % len(patterns)]).field)
            times.append(time.monotonic())
        underruns = panel.status()["underruns"]
    files = [f"{index}.npy" for index in range(len(patterns))]
    for file, pattern in zip(files, patterns):
        np.save(file, pattern)
    rate, peer_rate = COUNT / (times[-1] - times[0]), by_files(files, output)
    median, worst = np.percentile(np.diff(times) * 1e3, [50, 99])
    print(f"| {title} | {rate:.1f} | {np.diff(fields).mean():.2f} | {median:.1f} | {worst:.1f} | "
          f"{underruns} | {peer_rate:.1f} | {rate / peer_rate:.1f} |")


if __name__ == "__main__":
    main(*sys.argv[1:])
