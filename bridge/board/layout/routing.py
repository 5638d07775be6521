"""Turns a placed board into a job for the router in router/, and takes its tracks back."""

import subprocess
from pathlib import Path
from typing import Iterator

from . import rules
from .geometry import Box, Point
from .model import BOTH, GROUND, TOP, Board, LayoutError, Pad, Track, Via

PLANE_MARGIN = 0.7  # a via stays this far inside its plane
PLANE_REACH = 3.0  # a pad this near to its plane has a via of its own
STITCH_PITCH = 7.0
TOLL = 25


def microns(*lengths: float) -> str:
    return " ".join(str(round(length * 1000)) for length in lengths)


def width_index(width: float) -> int:
    """The widest of the router's tracks that is no wider than this."""
    return max([0] + [index for index, each in enumerate(rules.WIDTHS) if each <= width + 1e-6])


def width_for(pad: Pad, wanted: float) -> float:
    """A track much wider than a small pad would pull the part askew as the solder melts."""
    return min(wanted, max(min(pad.box.width, pad.box.height) * 1.15, rules.ANALOGUE))


class Job:
    """The records that router/job.h describes."""

    def __init__(self, board: Board) -> None:
        self.board = board
        self.pads = board.pads_by_net()
        # Short nets first: they have the fewest ways to go.
        names = sorted(self.pads, key=lambda net: (round(self.span(net), 3), net))
        self.net_names = [""] + names
        self.nets = {name: number for number, name in enumerate(self.net_names)}
        self.numbers = {pad: number for number, pad in
                        enumerate(pad for net in names for pad in self.pads[net])}
        self.joined = {*board.joined, *((end, start) for start, end in board.joined)}
        self.plane_nets = list(dict.fromkeys([GROUND] + [plane.net for plane in board.planes]))

    def span(self, net: str) -> float:
        box = Box.around(pad.at for pad in self.pads[net])
        return box.width + box.height

    def records(self) -> Iterator[str]:
        size = microns(self.board.outline.right, self.board.outline.bottom, rules.CLEARANCE,
                       rules.VIA_DIAMETER, rules.VIA_SPACING)
        yield f"board {size} {self.nets[GROUND]}"
        yield from (f"width {microns(width)}" for width in rules.WIDTHS)
        yield from self.obstacles()
        yield from self.areas()
        for pad in self.numbers:
            yield f"pad {self.nets[pad.net]} {pad.layers} {microns(*pad.at)}"
        yield from (f"pad {self.nets[net]} 0 0 0" for net in self.plane_nets)
        for start, end in self.board.joined:
            yield f"joined {self.numbers[start]} {self.numbers[end]}"
        for link in self.board.links:
            yield self.connect(link.end, self.numbers[link.start], link.width, TOP)
        for net in self.net_names[1:]:
            yield from self.connections(net)
        yield from self.stitches()

    def obstacles(self) -> Iterator[str]:
        corners = self.board.outline.corners()
        for start, end in zip(corners, corners[1:] + corners[:1]):
            yield f"line 0 {BOTH} {microns(*start, *end, rules.EDGE_CLEARANCE + 0.4)}"
        for part in self.board.parts.values():
            for pad in part.pads:
                radius = pad.land.corner_radius
                core = Box.around(pad.box.grown(-radius).corners())
                yield f"box {self.nets[pad.net]} {pad.layers} {microns(*core, radius)}"
        for track in self.board.tracks:
            shape = microns(*track.start, *track.end, track.width / 2)
            yield f"line {self.nets[track.net]} {track.layers} {shape}"
        for via in self.board.vias:
            shape = microns(*via.at, *via.at, rules.VIA_DIAMETER / 2)
            yield f"box {self.nets[via.net]} {BOTH} {shape}"

    def areas(self) -> Iterator[str]:
        for plane in self.board.planes:
            for box in plane.boxes:
                yield f"plane 0 {microns(*box.grown(PLANE_MARGIN))}"
            for box in plane.boxes:
                yield f"plane {self.nets[plane.net]} {microns(*box.grown(-PLANE_MARGIN))}"
        for toll in self.board.tolls:
            yield f"toll {toll.layers} {microns(*toll.box)} {TOLL}"

    def connect(self, pad: Pad, to: int, width: float, layers: int = BOTH, own: int = 0) -> str:
        return f"connect {self.numbers[pad]} {to} {width_index(width)} {layers} {own}"

    def rail_under(self, point: Point) -> str:
        for plane in reversed(self.board.planes):
            if any(box.distance(point) == 0 for box in plane.boxes):
                return plane.net
        return GROUND

    def is_on_plane(self, pad: Pad) -> bool:
        reach = 0 if pad.land.is_drilled else PLANE_REACH
        return pad.net == GROUND or any(
            self.rail_under(pad.at.plus(x, y)) == pad.net
            for x in (-reach, 0, reach) for y in (-reach, 0, reach))

    def fan_out(self, pad: Pad) -> Iterator[str]:
        plane = len(self.numbers) + self.plane_nets.index(pad.net)
        if pad.land.is_drilled or pad in self.board.grounded:
            yield f"joined {self.numbers[pad]} {plane}"
            return
        count = self.board.via_counts.get(pad, 0)
        for _ in range(max(count, 1)):
            yield self.connect(pad, plane, width_for(pad, rules.SUPPLY), own=min(count, 1))

    def connections(self, net: str) -> Iterator[str]:
        """Vias for the pads over the net's plane, and a shortest spanning tree for the rest."""
        pads = self.pads[net]
        reached = [pad for pad in pads if net in self.plane_nets and self.is_on_plane(pad)]
        for pad in reached:
            yield from self.fan_out(pad)
        places = {pad: pad.at for pad in pads}

        def gap(pair: tuple[Pad, Pad]) -> float:
            return 0 if pair in self.joined else round(places[pair[0]].distance(places[pair[1]]), 3)

        reached = reached or pads[:1]
        waiting = [pad for pad in pads if pad not in reached]
        while waiting:
            pad, nearest = min(((pad, other) for pad in waiting for other in reached), key=gap)
            yield self.connect(pad, self.numbers[nearest], self.board.widths.get(net, 0))
            waiting.remove(pad)
            reached.append(pad)

    def stitches(self) -> Iterator[str]:
        """Ground vias tie the outer pours to the plane. They keep clear of the lettering."""
        area = self.board.outline.grown(-1.8)
        columns, rows = round(area.width / STITCH_PITCH), round(area.height / STITCH_PITCH)
        texts = self.board.texts + [part.legend for part in self.board.placed() if part.legend]
        for row in range(rows + 1):
            for column in range(columns + 1):
                at = Point(area.left + area.width * column / columns,
                           area.top + area.height * row / rows)
                if all(text.box.distance(at) > 0.5 for text in texts):
                    yield f"stitch {microns(*at)}"


def route(board: Board, router: Path) -> list[str]:
    """Adds the router's tracks and vias to the board, and returns what it could not connect."""
    job = Job(board)
    result = subprocess.run([router], input="\n".join(job.records()) + "\n", text=True,
                            capture_output=True, check=False)
    if result.returncode not in (0, 1):
        raise LayoutError(f"{router} failed with status {result.returncode}: {result.stderr}")
    faults = []
    for word, number, *rest in map(str.split, result.stdout.splitlines()):
        net, mm = job.net_names[int(number)], [int(value) / 1000 for value in rest]
        if word == "track":
            board.tracks.append(Track(net, int(rest[0]), Point(*mm[1:3]), Point(*mm[3:5]), mm[5]))
        elif word == "via":
            board.vias.append(Via(net, Point(*mm)))
        else:
            faults.append(f"{net} has no room at ({mm[0]}, {mm[1]})")
    return faults
