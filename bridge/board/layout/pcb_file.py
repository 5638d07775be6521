"""Writes a finished board as a .kicad_pcb, with its pours filled."""

import math
from pathlib import Path
from typing import Any, Iterable

import pcbnew

from . import kicad, rules
from .geometry import Box, Point
from .model import GROUND, TOP, Board, Part, Text, Track, Via

PAGE_OFFSET = Point(50, 40)


def position(point: Point) -> Any:
    return pcbnew.VECTOR2I(*(round(mm * 1e6) for mm in point.plus(*PAGE_OFFSET)))


def put_text(item: Any, text: Text) -> None:
    kicad.style_text(item, text.height)
    item.SetLayer(pcbnew.B_SilkS if text.is_underneath else pcbnew.F_SilkS)
    item.SetMirrored(text.is_underneath)
    item.SetPosition(position(text.box.centre))
    item.SetTextAngleDegrees(text.angle)


def polygon_of(boxes: Iterable[Box]) -> Any:
    union = pcbnew.SHAPE_POLY_SET()
    for box in boxes:
        outline = union.NewOutline()
        for corner in box.corners():
            union.Append(position(corner).x, position(corner).y, outline)
    union.Simplify()
    return union


def between_planes(board: Board) -> Any:
    """Ground poured over the whole power layer would ring every via, and make DRC far slower."""
    rest = polygon_of([board.outline])
    rest.BooleanSubtract(polygon_of(box for plane in board.planes for box in plane.boxes))
    rest.Fracture()
    return rest


class Writer:
    def __init__(self, pcb: Any) -> None:
        self.pcb = pcb
        self.nets: dict[str, Any] = {}

    def net(self, name: str) -> Any:
        if name not in self.nets:
            # A netlist shows a slash in a pin's name as it is, but a board escapes it.
            automatic = name.startswith(("unconnected-(", "Net-("))
            escaped = name.replace("/", "{slash}") if automatic else name
            self.nets[name] = pcbnew.NETINFO_ITEM(self.pcb, escaped)
            self.pcb.Add(self.nets[name])
        return self.nets[name]

    def add_part(self, part: Part) -> None:
        assert part.at is not None and part.legend is not None
        footprint = kicad.load_footprint(part.footprint.name)
        self.pcb.Add(footprint)
        self.tie_to_symbol(footprint, part)
        if part.is_underneath:
            footprint.Flip(footprint.GetPosition(), pcbnew.FLIP_DIRECTION_LEFT_RIGHT)
        footprint.SetOrientationDegrees(footprint.GetOrientationDegrees() + part.angle)
        footprint.SetPosition(position(part.at))
        put_text(footprint.Reference(), part.legend)
        footprint.Reference().SetVisible(bool(part.legend.text))
        for pad in footprint.Pads():
            if pad.GetNumber() in part.nets:
                pad.SetNet(self.net(part.nets[pad.GetNumber()]))

    @staticmethod
    def tie_to_symbol(footprint: Any, part: Part) -> None:
        footprint.SetReference(part.reference)
        footprint.SetValue(part.value)
        footprint.SetPath(pcbnew.KIID_PATH(part.path))
        footprint.SetSheetname(part.sheet[0])
        footprint.SetSheetfile(part.sheet[1])
        footprint.SetDNP("dnp" in part.flags)
        footprint.SetExcludedFromBOM("exclude_from_bom" in part.flags)
        for name, text in part.fields.items():
            if name != "Footprint":
                footprint.SetField(name, text)
                footprint.GetFieldByName(name).SetVisible(False)
                footprint.GetFieldByName(name).SetLayer(pcbnew.F_Fab)

    def add_track(self, track: Track) -> None:
        item = pcbnew.PCB_TRACK(self.pcb)
        item.SetStart(position(track.start))
        item.SetEnd(position(track.end))
        item.SetWidth(round(track.width * 1e6))
        item.SetLayer(pcbnew.F_Cu if track.layers == TOP else pcbnew.B_Cu)
        item.SetNet(self.net(track.net))
        self.pcb.Add(item)

    def add_via(self, via: Via) -> None:
        item = pcbnew.PCB_VIA(self.pcb)
        item.SetPosition(position(via.at))
        item.SetWidth(pcbnew.F_Cu, round(rules.VIA_DIAMETER * 1e6))
        item.SetDrill(round(rules.VIA_DRILL * 1e6))
        item.SetNet(self.net(via.net))
        self.pcb.Add(item)

    def add_text(self, text: Text) -> None:
        item = pcbnew.PCB_TEXT(self.pcb)
        item.SetText(text.text)
        put_text(item, text)
        self.pcb.Add(item)

    def new_zone(self, layer: int, outline: Any) -> Any:
        zone = pcbnew.ZONE(self.pcb)
        zone.SetLayer(layer)
        zone.Outline().AddOutline(outline)
        self.pcb.Add(zone)
        return zone

    def add_pour(self, net: str, layer: int, shape: Any, priority: int = 0) -> None:
        is_outer = layer in (pcbnew.F_Cu, pcbnew.B_Cu)
        for index in range(shape.OutlineCount()):
            zone = self.new_zone(layer, shape.Outline(index))
            zone.SetNet(self.net(net))
            zone.SetZoneName(net)
            zone.SetAssignedPriority(priority)
            zone.SetLocalClearance(pcbnew.FromMM(rules.POUR_CLEARANCE if is_outer else 0.2))
            zone.SetMinThickness(pcbnew.FromMM(0.25 if is_outer else 0.2))
            zone.SetThermalReliefGap(pcbnew.FromMM(0.25))
            zone.SetThermalReliefSpokeWidth(pcbnew.FromMM(0.3 if is_outer else 0.6))
            zone.SetIslandRemovalMode(pcbnew.ISLAND_REMOVAL_MODE_ALWAYS)

    def add_bare_area(self, box: Box) -> None:
        shape = polygon_of([box])
        zone = self.new_zone(pcbnew.F_Cu, shape.Outline(0))
        zone.SetIsRuleArea(True)
        zone.SetDoNotAllowCopperPour(True)
        for forbid in (zone.SetDoNotAllowTracks, zone.SetDoNotAllowVias, zone.SetDoNotAllowPads,
                       zone.SetDoNotAllowFootprints):
            forbid(False)

    def add_edge(self, *points: Point) -> None:
        """A line through two points, or an arc through three."""
        edge = pcbnew.PCB_SHAPE(self.pcb)
        if len(points) == 3:
            edge.SetShape(pcbnew.SHAPE_T_ARC)
            edge.SetArcGeometry(*map(position, points))
        else:
            edge.SetStart(position(points[0]))
            edge.SetEnd(position(points[1]))
        edge.SetLayer(pcbnew.Edge_Cuts)
        edge.SetWidth(pcbnew.FromMM(0.1))
        self.pcb.Add(edge)

    def add_outline(self, outline: Box) -> None:
        radius = rules.CORNER_RADIUS
        centres = outline.grown(-radius).corners()
        slant = radius / math.sqrt(2)
        arc = Point(-radius, 0), Point(-slant, -slant), Point(0, -radius)
        for index, centre in enumerate(centres):
            start, middle, end = (point.turned(-90 * index) for point in arc)
            self.add_edge(centre.plus(*start), centre.plus(*middle), centre.plus(*end))
            self.add_edge(centre.plus(*end), centres[(index + 1) % 4].plus(*end))
        origin = position(Point(outline.left, outline.bottom))
        self.pcb.GetDesignSettings().SetAuxOrigin(origin)


def write(board: Board, path: Path) -> None:
    rules.write_project(path.with_suffix(".kicad_pro"), board.widths)
    path.write_text(rules.empty_board(board.title), encoding="utf-8")
    pcb = pcbnew.LoadBoard(str(path))
    pcbnew.KIID.SeedGenerator(1)  # the same design gives the same file
    writer = Writer(pcb)
    writer.add_outline(board.outline)
    for part in board.parts.values():
        writer.add_part(part)
    for track in board.tracks:
        writer.add_track(track)
    for via in board.vias:
        writer.add_via(via)
    for text in board.texts:
        writer.add_text(text)
    for box in board.bare:
        writer.add_bare_area(box)
    for layer in (pcbnew.F_Cu, pcbnew.In1_Cu, pcbnew.B_Cu):
        writer.add_pour(GROUND, layer, polygon_of([board.outline]))
    writer.add_pour(GROUND, pcbnew.In2_Cu, between_planes(board))
    for priority, plane in enumerate(board.planes, 1):
        writer.add_pour(plane.net, pcbnew.In2_Cu, polygon_of(plane.boxes), priority)
    pcb.BuildConnectivity()
    pcbnew.ZONE_FILLER(pcb).Fill(pcb.Zones())
    pcbnew.SaveBoard(str(path), pcb, True)
