"""From what a meter or a camera sees at each level, to phase."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

TURN = 2 * math.pi
GRID_STEPS = 128  # in a turn
MOST_TURNS = 4
STEP_COST = 0.05  # of a squared radian between two readings, against a squared misfit
STIFFNESS = 2000.0  # times the noise: the weight of curvature, in radians a squared level
LEAST_NOISE, MOST_NOISE = 0.0002, 0.02  # of half the swing
REFINEMENTS = 10
DAMPING = 0.01
NEAR_LEVELS = 3  # are averaged for the darkest and the brightest reading
WORST_MISFIT = 0.25  # of half the swing, as a root mean square
LEAST_SETBACK = 0.2  # of half the swing: less may be noise
LEAST_FRINGES = 3


def _rising_path(cosines: Floats) -> Floats:
    """The rising phases, on a grid, whose cosines fit best. Noise cannot fake a turning point."""
    grid = np.arange((MOST_TURNS + 1) * GRID_STEPS) * TURN / GRID_STEPS
    steps = np.arange(GRID_STEPS // 2)
    sources = np.arange(len(grid))[:, None] - steps
    step_costs = np.where(sources >= 0, STEP_COST * grid[steps] ** 2, np.inf)
    costs = np.where(grid < TURN, (np.cos(grid) - cosines[0]) ** 2, np.inf)
    best_steps = []
    for cosine in cosines[1:]:
        totals = costs[sources] + step_costs
        best_steps.append(totals.argmin(axis=1))
        costs = totals.min(axis=1) + (np.cos(grid) - cosine) ** 2
    path = [int(costs.argmin())]
    for step in reversed(best_steps):
        path.append(path[-1] - step[path[-1]])
    phases: Floats = grid[path[::-1]]
    return phases


def _bending(levels: Floats) -> Floats:
    """Rows that give the curvature at each inner level, weighted to suit any spacing."""
    gaps = np.diff(levels)
    slopes = np.diff(np.eye(len(levels)), axis=0) / gaps[:, None]
    spans = (gaps[:-1] + gaps[1:]) / 2
    rows: Floats = np.diff(slopes, axis=0) / np.sqrt(spans * gaps.mean())[:, None]
    return rows


def _noise(cosines: Floats) -> float:
    """Third differences hide a smooth curve, and have a median of 3 standard deviations."""
    return float(np.clip(np.median(np.abs(np.diff(cosines, 3))) / 3, LEAST_NOISE, MOST_NOISE))


def _refine(levels: Floats, cosines: Floats, phases: Floats) -> Floats:
    """Gauss-Newton, with a smooth phase, since the cosine says little near its turning points."""
    bending = _bending(levels) * STIFFNESS * _noise(cosines)
    penalty = bending.T @ bending
    for _ in range(REFINEMENTS):
        misfit, slopes = cosines - np.cos(phases), -np.sin(phases)
        normal = np.diag(slopes ** 2 + DAMPING) + penalty
        phases = phases + np.linalg.solve(normal, slopes * misfit - penalty @ phases)
    if np.sqrt(np.mean(misfit ** 2)) > WORST_MISFIT:
        raise ValueError("the readings do not follow a smooth phase; measure more levels, or "
                         "steady the light")
    refined: Floats = np.maximum.accumulate(phases)
    return refined


def phase_from_intensity(levels: Floats, readings: Floats, dark: float | None,
                         bright: float | None) -> Floats:
    is_near = np.abs(levels[:, None] - levels) <= NEAR_LEVELS
    means = is_near @ readings / is_near.sum(axis=1)
    lowest = means.min() if dark is None else dark
    highest = means.max() if bright is None else bright
    if not highest > lowest or np.ptp(readings) == 0:
        raise ValueError("the readings do not change with the level; check the optics")
    cosines = (2 * readings - highest - lowest) / (highest - lowest)
    setback = min((np.maximum.accumulate(way) - way).max() for way in (cosines, -cosines))
    if (dark is None or bright is None) and setback < LEAST_SETBACK:
        raise ValueError("the readings never turn back, so they do not show how much phase they "
                         "span; give dark= and bright=, the readings half a turn apart")
    return _refine(levels, cosines, _rising_path(cosines))


def _fringe_frequency(images: Floats) -> tuple[int, int]:
    power = sum(np.abs(np.fft.rfft2(image)) ** 2 for image in images)
    rows, columns = np.shape(power)
    down = np.minimum(np.arange(rows), rows - np.arange(rows))
    is_fine = np.hypot(down[:, None], np.arange(columns)) >= LEAST_FRINGES
    power = np.where(is_fine, power, 0)
    if not is_fine.any() or not power.max() > 10 * np.median(power[is_fine]):
        raise ValueError(f"the images show no fringes; have {LEAST_FRINGES} or more in view")
    row, column = np.unravel_index(power.argmax(), power.shape)
    return int(row), int(column)


def _windowed(images: Floats) -> Floats:
    """Without their mean, and faded at the edges so that a part of a fringe does no harm."""
    rows, columns = images.shape[1:]
    window = np.outer(np.hanning(rows + 2)[1:-1], np.hanning(columns + 2)[1:-1])
    faded: Floats = (images - images.mean(axis=(1, 2), keepdims=True)) * window
    return faded


def phase_from_fringes(images: Floats, reference: Floats | None) -> Floats:
    images = _windowed(images)
    row, column = _fringe_frequency(images)

    def carrier(stack: Floats) -> NDArray[np.complex128]:
        return np.array([np.fft.rfft2(image)[row, column] for image in stack])

    waves = carrier(images)
    if reference is not None:
        waves = waves * carrier(_windowed(reference)).conj()
    phases: Floats = np.unwrap(np.angle(waves))
    return phases if phases[-1] >= phases[0] else -phases
