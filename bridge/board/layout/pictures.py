"""Pictures of a board: each layer for looking it over, and the bare board as it would arrive."""

import re
import subprocess
import tempfile
from pathlib import Path

from . import kicad
from .rules import CORNER_RADIUS

DOTS_PER_INCH, PORTRAIT_WIDTH = 400, 1600
VIEWS = {"top": "F.Cu", "ground": "In1.Cu", "power": "In2.Cu", "bottom": "B.Cu",
         "top-silkscreen": "F.Mask,F.Silkscreen", "bottom-silkscreen": "B.Mask,B.Silkscreen"}
LAMINATE = "#0c3d22"
COATS = {"F.Cu": "#17683a", "F.Mask": "#dcb65a", "F.Silkscreen": "#f5f5f0"}


def plot(pcb: Path, layers: str, *options: str) -> str:
    with tempfile.TemporaryDirectory() as folder:
        drawing = Path(folder) / "view.svg"
        kicad.cli("pcb", "export", "svg", "--mode-single", "--layers", layers, *options,
                  "--page-size-mode", "2", "--exclude-drawing-sheet", "--output", drawing, pcb)
        return drawing.read_text(encoding="utf-8")


def rasterise(svg: str, picture: Path, *options: str) -> None:
    subprocess.run(["rsvg-convert", *options, f"--output={picture}"], input=svg.encode(),
                   check=True)


def draw_view(pcb: Path, layers: str, picture: Path) -> None:
    mirror = ["--mirror"] if "B.Silkscreen" in layers else []
    rasterise(plot(pcb, f"{layers},Edge.Cuts", *mirror), picture, "--background-color=black",
              f"--dpi-x={DOTS_PER_INCH}", f"--dpi-y={DOTS_PER_INCH}")


def draw_portrait(pcb: Path, picture: Path) -> None:
    coats = [plot(pcb, layer, "--black-and-white").replace("#000000", colour)
             for layer, colour in COATS.items()]
    (opening,) = re.findall(r"<svg[^>]*>", coats[0])
    laminate = f'<rect width="100%" height="100%" rx="{CORNER_RADIUS}" fill="{LAMINATE}"/>'
    shapes = "".join(coat[coat.index("<g"):coat.rindex("</svg>")] for coat in coats)
    rasterise(f"{opening}{laminate}{shapes}</svg>", picture, f"--width={PORTRAIT_WIDTH}")


def draw(pcb: Path, folder: Path) -> list[Path]:
    folder.mkdir(parents=True, exist_ok=True)
    views = {folder / f"{pcb.stem}-{view}.png": layers for view, layers in VIEWS.items()}
    for picture, layers in views.items():
        draw_view(pcb, layers, picture)
    portrait = folder / f"{pcb.stem}.png"
    draw_portrait(pcb, portrait)
    return [*views, portrait]
