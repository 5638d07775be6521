"""Gratings and lenses, as phase delays in radians. Lengths are in metres, and x is to the right."""

from __future__ import annotations

import math
from typing import Literal, Sequence

import numpy as np
from numpy.typing import NDArray

TURN = 2 * math.pi


def grating(shape: Sequence[int], period: float, *, angle: float = 0.0, depth: float | None = None,
            profile: Literal["blazed", "binary", "sine"] = "blazed") -> NDArray[np.float64]:
    """A grating of `period` dots, from 0 to `depth` radians.

    A blazed one sends the light towards `angle`, in radians from the right towards the bottom. The
    depth is by default the one that puts most light in the first order.
    """
    if not 2 <= abs(period) < math.inf:
        raise ValueError(f"the period is {period}; dots can show a period of 2 or more")
    best_depths = {"blazed": TURN, "binary": math.pi, "sine": 3.682}  # the last: J1's first peak
    if profile not in best_depths:
        raise ValueError(f"the profile is {profile!r}; choose from {', '.join(best_depths)}")
    y, x = np.ogrid[:shape[0], :shape[1]]
    # Rounded, so that an edge that falls on a dot is on the same side of it in every row.
    turns = np.round((x * math.cos(angle) + y * math.sin(angle)) / period, 9) % 1
    if profile == "binary":
        turns = np.floor(2 * turns)
    elif profile == "sine":
        turns = (1 - np.cos(TURN * turns)) / 2
    phase: NDArray[np.float64] = turns * (best_depths[profile] if depth is None else depth)
    return phase


def lens(shape: Sequence[int], focal_length: float, wavelength: float,
         pitch: float | tuple[float, float], *,
         centre: tuple[float, float] | None = None) -> NDArray[np.float64]:
    """A thin lens, wrapped to one turn, which converges if its focal length is positive.

    `pitch` is as Panel.pitch gives it, and `centre` is (x, y) in dots.
    """
    pitch_x, pitch_y = np.broadcast_to(pitch, 2)
    if not (abs(focal_length) > 0 and wavelength > 0 and pitch_x > 0 and pitch_y > 0):
        raise ValueError("a lens needs a focal length, and a wavelength and a pitch above 0")
    centre_x, centre_y = ((shape[1] - 1) / 2, (shape[0] - 1) / 2) if centre is None else centre
    y, x = np.ogrid[:shape[0], :shape[1]]
    radius_squared = ((x - centre_x) * pitch_x) ** 2 + ((y - centre_y) * pitch_y) ** 2
    phase: NDArray[np.float64] = -math.pi * radius_squared / (wavelength * focal_length) % TURN
    return phase
