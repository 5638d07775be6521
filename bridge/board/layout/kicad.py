"""What the layout reads from KiCad: its command line, its footprints and a schematic's parts."""

import functools
import os
import subprocess
import tempfile
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import pcbnew

from .geometry import Box, Point
from .model import Footprint, Land, LayoutError, Part
from .rules import TEXT_STROKE

BOARD_FOLDER = Path(__file__).parent.parent
STOCK_FOOTPRINTS = Path(os.environ.get("KICAD9_FOOTPRINT_DIR", "/usr/share/kicad/footprints"))


def cli(*arguments: object) -> None:
    command = ["kicad-cli", *map(str, arguments)]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    if result.returncode != 0:
        raise LayoutError(f"{' '.join(command)} failed:\n{result.stdout}{result.stderr}")


def projects() -> dict[str, Path]:
    """Each board's schematic by its name: the bridge first, and then the adapters."""
    adapters = sorted(folder / f"{folder.name}.kicad_sch"
                      for folder in (BOARD_FOLDER / "adapters").iterdir() if folder.is_dir())
    return {path.stem: path for path in [BOARD_FOLDER / "bridge.kicad_sch", *adapters]}


@functools.cache
def reader_for(library: str) -> Any:
    """A reader parses a whole library, and remembers only the last one."""
    return pcbnew.PCB_IO_KICAD_SEXPR()


def load_footprint(name: str) -> Any:
    """A fresh pcbnew footprint for "library:name". The project's own libraries come first."""
    library, item = name.split(":")
    for folder in (BOARD_FOLDER, STOCK_FOOTPRINTS):
        if (folder / f"{library}.pretty" / f"{item}.kicad_mod").exists():
            footprint = reader_for(library).FootprintLoad(str(folder / f"{library}.pretty"), item)
            footprint.SetFPID(pcbnew.LIB_ID(library, item))
            return footprint
    raise LayoutError(f"no footprint {name} in {BOARD_FOLDER} or {STOCK_FOOTPRINTS}")


def box_of(box: Any) -> Box:
    return Box(*(pcbnew.ToMM(edge) for edge in
                 (box.GetLeft(), box.GetTop(), box.GetRight(), box.GetBottom())))


def land_of(pad: Any) -> Land:
    box, shape = box_of(pad.GetBoundingBox()), pad.GetShape()
    radius = 0.0
    if shape in (pcbnew.PAD_SHAPE_CIRCLE, pcbnew.PAD_SHAPE_OVAL):
        radius = min(box.width, box.height) / 2
    elif shape == pcbnew.PAD_SHAPE_ROUNDRECT:
        radius = pcbnew.ToMM(pad.GetRoundRectCornerRadius(pcbnew.F_Cu))
    # A bare hole and a fiducial need more room than copper does.
    extra = 0.15 if pad.GetAttribute() == pcbnew.PAD_ATTRIB_NPTH else 0.0
    if not pad.GetNumber() and not pad.HasHole():
        extra = 0.6
    return Land(pad.GetNumber(), box.grown(extra), radius + extra, pad.HasHole())


@functools.cache
def footprint_shape(name: str) -> Footprint:
    footprint = load_footprint(name)
    outline = [box_of(item.GetBoundingBox()).grown(-pcbnew.ToMM(item.GetWidth()) / 2)
               for item in footprint.GraphicalItems() if item.GetLayer() == pcbnew.F_CrtYd]
    lands = tuple(land_of(pad) for pad in footprint.Pads()
                  if pad.IsOnLayer(pcbnew.F_Cu) or pad.HasHole())
    marks = [box_of(item.GetBoundingBox()) for item in footprint.GraphicalItems()
             if item.GetLayer() == pcbnew.F_SilkS]
    return Footprint(name, Box.around(corner for box in outline for corner in box.corners()),
                     lands, tuple(marks))


def part_of(element: ElementTree.Element) -> Part:
    reference = element.attrib["ref"]
    footprint = element.findtext("footprint")
    if not footprint:
        raise LayoutError(f"{reference} has no footprint")
    fields = {item.attrib["name"]: item.text or "" for item in element.iterfind("fields/field")}
    properties = {item.attrib["name"]: item.get("value", "") for item in element.iter("property")}
    sheet = next(element.iter("sheetpath")).attrib
    path = sheet["tstamps"] + element.findtext("tstamps", "").split()[0]
    return Part(reference, element.findtext("value", ""), footprint_shape(footprint), fields,
                {"dnp", "exclude_from_bom"} & set(properties), path,
                (sheet["names"], properties.get("Sheetfile", "")), {})


def read_parts(schematic: Path) -> dict[str, Part]:
    """The schematic's parts by their references, from the netlist that KiCad itself finds."""
    with tempfile.TemporaryDirectory() as folder:
        netlist = Path(folder) / "netlist.xml"
        cli("sch", "export", "netlist", "--format", "kicadxml", "--output", netlist, schematic)
        root = ElementTree.parse(netlist).getroot()
    parts = {part.reference: part for part in map(part_of, root.iterfind("components/comp"))}
    for net in root.iterfind("nets/net"):
        for node in net.iter("node"):
            parts[node.attrib["ref"]].nets[node.attrib["pin"]] = net.attrib["name"]
    return dict(sorted(parts.items()))


def text_size(text: str, height: float) -> Point:
    """The room that a line of the silkscreen's narrow lettering takes."""
    item = pcbnew.PCB_TEXT(None)
    item.SetText(text)
    style_text(item, height)
    box = box_of(item.GetEffectiveTextShape().BBox())
    return Point(box.width, height + TEXT_STROKE)


def style_text(item: Any, height: float) -> None:
    width = height * (0.7 if height <= 1 else 0.9)
    item.SetTextSize(pcbnew.VECTOR2I_MM(width, height))
    item.SetTextThickness(pcbnew.FromMM(TEXT_STROKE * height))
    item.SetHorizJustify(pcbnew.GR_TEXT_H_ALIGN_CENTER)
    item.SetVertJustify(pcbnew.GR_TEXT_V_ALIGN_CENTER)
