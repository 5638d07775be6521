#!/usr/bin/env python3
"""Computes a hologram, shows it on the virtual LCX016AL, and plots the far field that the glass's
own voltages would give. It needs Matplotlib, and no hardware."""

import argparse
import math

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from paneld import Panel, PhaseTable

Floats = NDArray[np.float64]
Waves = NDArray[np.complex128]

WAVELENGTH = 532e-9


def delay_at(volts: Floats) -> Floats:
    """A made-up liquid crystal, since the datasheet gives no phase. Measure your own."""
    delay: Floats = 2.1 * math.pi / (1 + np.exp((volts - 1.9) / 0.35))
    return delay


def far_field(beam: Floats, phase: Floats) -> Waves:
    return np.fft.fftshift(np.fft.fft2(beam * np.exp(1j * phase), norm="ortho"))


def draw_target(rows: int, width: int) -> Floats:
    """A ring and a triangle of spots, clear of the undiffracted light in the middle."""
    y, x = np.mgrid[:rows, :width]
    across, down = x / width - 0.5, y / rows - 0.5
    target = np.abs(np.hypot(across + 0.17, down + 0.14) - 0.11) < 0.012
    for row in range(4):
        for column in range(row + 1):
            spot = across - 0.2 - 0.07 * (column - row / 2), down - 0.05 - 0.06 * row
            target |= np.hypot(*spot) < 0.016
    amplitudes: Floats = target.astype(float)
    return amplitudes


def gerchberg_saxton(beam: Floats, target: Floats, iterations: int) -> Floats:
    phase: Floats = np.random.default_rng(0).uniform(0, 2 * math.pi, beam.shape)
    for _ in range(iterations):
        wanted = target * np.exp(1j * np.angle(far_field(beam, phase)))
        phase = np.angle(np.fft.ifft2(np.fft.ifftshift(wanted)))
    return phase


def plot(path: str, volts: Floats, light: Floats, pitch: float) -> None:
    figure = Figure(figsize=(10, 4.2), layout="constrained")
    glass, far = figure.subplots(1, 2)
    figure.colorbar(glass.imshow(volts[:60, :60], cmap="viridis"), label="volts")
    glass.set(title="A corner of the glass", xlabel="dots", ylabel="dots")
    edge = 1e3 * WAVELENGTH / (2 * pitch)
    brightest = np.percentile(light, 99.5)
    image = far.imshow(light / brightest, cmap="inferno", vmax=1, extent=(-edge, edge, edge, -edge),
                       aspect="equal")
    figure.colorbar(image, label="intensity")
    far.set(title=f"Its far field at {WAVELENGTH * 1e9:.0f} nm", xlabel="mrad", ylabel="mrad")
    figure.savefig(path, dpi=90)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("png", nargs="?", default="hologram.png")
    parser.add_argument("--iterations", type=int, default=30)
    arguments = parser.parse_args()

    with Panel("lcx016al", mode="mac17-60", output="virtual") as panel:
        rows, width = panel.shape
        y, x = np.mgrid[:rows, :width]
        beam = np.exp(-((x - width / 2) ** 2 + (y - rows / 2) ** 2) / (rows / 2) ** 2)
        target = draw_target(rows, width)
        hologram = gerchberg_saxton(beam, target, arguments.iterations)
        panel.phase_table = PhaseTable(range(256), delay_at(panel.volts), WAVELENGTH)
        panel.show_phase(hologram, settle=True)
        volts, pitch = panel.snapshot(), panel.pitch[0]

    light: Floats = np.square(np.abs(far_field(beam, delay_at(volts))))
    print(f"{100 * (light * target).sum() / light.sum():.1f} % of the light is in the target")
    plot(arguments.png, volts, light, pitch)


if __name__ == "__main__":
    main()
