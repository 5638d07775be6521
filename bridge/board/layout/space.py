"""The free area of one side of a board, and a search for the cheapest place in it."""

import math
from typing import Callable, Optional

import numpy as np
from numpy.typing import NDArray

from .geometry import Box, Point

STEP = 0.1
Coordinates = NDArray[np.float64]
# The cost of every candidate, from a row of their x and a column of their y.
Cost = Callable[[Coordinates, Coordinates], Coordinates]


def cells_of(box: Box) -> tuple[int, int, int, int]:
    return (math.floor(box.left / STEP + 0.01), math.floor(box.top / STEP + 0.01),
            math.ceil(box.right / STEP - 0.01), math.ceil(box.bottom / STEP - 0.01))


class Space:
    def __init__(self, outline: Box, margin: float) -> None:
        _, _, columns, rows = cells_of(outline)
        self.taken = np.ones((rows, columns), dtype=np.int32)
        left, top, right, bottom = cells_of(outline.grown(-margin))
        self.taken[top:bottom, left:right] = 0

    def take(self, box: Box) -> None:
        left, top, right, bottom = (max(edge, 0) for edge in cells_of(box))
        self.taken[top:bottom, left:right] = 1

    def take_line(self, start: Point, end: Point, width: float) -> None:
        for x, y in np.linspace(start, end, math.ceil(start.distance(end) / 0.3) + 1):
            self.take(Box.centred(Point(x, y), width, width))

    def best(self, shape: Box, near: Point, reach: float,
             cost: Cost) -> Optional[tuple[float, Point]]:
        """The least cost and its place, for a shape given about its own origin."""
        left, top, right, bottom = cells_of(shape)
        width, height = right - left, bottom - top
        window = shape.moved(near).grown(reach)
        x0, y0, x1, y1 = (max(edge, 0) for edge in cells_of(window))
        sums = np.pad(self.taken[y0:y1, x0:x1].cumsum(0).cumsum(1), ((1, 0), (1, 0)))
        covered = (sums[height:, width:] - sums[:-height, width:]
                   - sums[height:, :-width] + sums[:-height, :-width])
        if not (covered == 0).any():
            return None
        xs = (np.arange(covered.shape[1], dtype=np.float64) + x0 - left)[np.newaxis, :] * STEP
        ys = (np.arange(covered.shape[0], dtype=np.float64) + y0 - top)[:, np.newaxis] * STEP
        # Rounded, so that ties fall the same way with any maths library.
        costs = np.where(covered == 0, np.round(cost(xs, ys), 4), np.inf)
        row, column = divmod(int(costs.argmin()), costs.shape[1])
        place = Point(round(float(xs[0, column]), 3), round(float(ys[row, 0]), 3))
        return float(costs[row, column]), place
