"""The router, on small jobs. Its tracks are measured here with plain geometry, not with a grid."""

import itertools
import os
import random
import subprocess
from pathlib import Path

import numpy as np
import pytest

ROUTER = Path(os.environ["PANELD_BUILD"]) / "bridge/board/layout/router/route"
HEAD = ["board 20000 20000 150 600 800 99", "width 180", "width 500"]


def route(records):
    result = subprocess.run([ROUTER], input="\n".join(HEAD + records) + "\n", text=True,
                            capture_output=True, check=False)
    lines = [line.split() for line in result.stdout.splitlines()]
    return result, {kind: [list(map(int, rest)) for word, *rest in lines if word == kind]
                    for kind in ("track", "via", "fault")}


def pad(net, x, y):
    return [f"box {net} 1 {x} {y} {x} {y} 300", f"pad {net} 1 {x} {y}"]


def crossing_bus(seed, count=12):
    """Two rows of pads, to be joined in a shuffled order."""
    order = random.Random(seed).sample(range(count), count)
    ends = {net: ((3000, 3000 + 1200 * (net - 1)), (17000, 3000 + 1200 * row))
            for net, row in enumerate(order, 1)}
    records = [record for net, pair in ends.items() for end in pair for record in pad(net, *end)]
    return ends, records + [f"connect {2 * i} {2 * i + 1} 0 3 0" for i in range(count)]


def copper(found, ends, net, layer):
    """A net's copper on a layer, as discs 25 um apart: rows of x, y and radius."""
    discs = [(x, y, 300) for owner, x, y in found["via"] if owner == net]
    discs += [(x, y, 300) for x, y in ends[net] if layer == 1]
    for owner, layers, x0, y0, x1, y1, width in found["track"]:
        if (owner, layers) == (net, layer):
            steps = max(abs(x1 - x0), abs(y1 - y0)) // 25 + 1
            discs += list(np.linspace((x0, y0, width / 2), (x1, y1, width / 2), steps))
    return np.array(discs).reshape(-1, 3)


def is_connected(found, net, start, end):
    steps = [((layer, x0, y0), (layer, x1, y1))
             for owner, layer, x0, y0, x1, y1, _ in found["track"] if owner == net]
    steps += [((1, x, y), (2, x, y)) for owner, x, y in found["via"] if owner == net]
    reached = {(1, *start)}
    for _ in steps:
        reached |= {point for step in steps if reached & set(step) for point in step}
    return (1, *end) in reached


@pytest.mark.parametrize("seed", range(3))
def test_a_shuffled_bus_is_connected_and_keeps_its_clearance(seed):
    ends, records = crossing_bus(seed)
    result, found = route(records)
    assert result.returncode == 0
    assert all(is_connected(found, net, *pair) for net, pair in ends.items())
    for _, _, x0, y0, x1, y1, _ in found["track"]:
        assert x0 == x1 or y0 == y1 or abs(x1 - x0) == abs(y1 - y0)
    for layer in (1, 2):
        for a, b in itertools.combinations([copper(found, ends, net, layer) for net in ends], 2):
            gaps = np.hypot(a[:, :1] - b[:, 0], a[:, 1:2] - b[:, 1]) - a[:, 2:] - b[:, 2]
            assert (gaps >= 150).all()


def test_the_same_job_gives_the_same_tracks():
    records = crossing_bus(7)[1]
    assert route(records)[0].stdout == route(records)[0].stdout != ""


def test_a_wide_track_narrows_only_where_it_must():
    wall = ["line 0 3 10000 0 10000 9600 100", "line 0 3 10000 10400 10000 20000 100"]
    _, found = route(wall + pad(1, 3000, 10000) + pad(1, 17000, 10000) + ["connect 0 1 1 3 0"])
    lengths = {width: sum(abs(t[4] - t[2]) for t in found["track"] if t[6] == width)
               for width in (180, 500)}
    assert 0 < lengths[180] < 1000 and lengths[500] > 13000


def test_a_via_to_a_plane_is_inside_the_plane_and_off_the_pad():
    plane = ["plane 1 5000 0 20000 20000"]
    _, found = route(plane + pad(1, 5000, 5000) + ["pad 1 0 0 0", "connect 0 1 0 3 0"])
    [(_, x, y)] = found["via"]
    assert x >= 5000 and 700 <= np.hypot(x - 5000, y - 5000) < 1000


def test_a_pad_that_is_walled_in_is_reported():
    wall = ["line 0 3 10000 0 10000 20000 100"]
    result, found = route(wall + pad(1, 3000, 9000) + pad(1, 17000, 9000) + ["connect 0 1 0 3 0"])
    assert (result.returncode, found["fault"]) == (1, [[1, 3000, 9000]])


@pytest.mark.parametrize("record", ["pad 1 1 99000 0", "connect 0 5 0 3 0", "width", "arc 1 2"])
def test_a_bad_record_is_refused_by_its_line(record):
    result, _ = route([record])
    assert result.returncode == 2 and "line 4" in result.stderr
