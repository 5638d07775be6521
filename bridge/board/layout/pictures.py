"""Pictures of a board for looking it over: each copper layer, and each side's silkscreen."""

import subprocess
import tempfile
from pathlib import Path

from . import kicad

DOTS_PER_INCH = 400
VIEWS = {"top": "F.Cu", "ground": "In1.Cu", "power": "In2.Cu", "bottom": "B.Cu",
         "top-silkscreen": "F.Mask,F.Silkscreen", "bottom-silkscreen": "B.Mask,B.Silkscreen"}


def draw_view(pcb: Path, layers: str, picture: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        drawing = Path(folder) / "view.svg"
        mirror = ["--mirror"] if "B.Silkscreen" in layers else []
        kicad.cli("pcb", "export", "svg", "--mode-single", "--layers", f"{layers},Edge.Cuts",
                  "--page-size-mode", "2", "--exclude-drawing-sheet", *mirror,
                  "--output", drawing, pcb)
        subprocess.run(["rsvg-convert", "--background-color=black", f"--dpi-x={DOTS_PER_INCH}",
                        f"--dpi-y={DOTS_PER_INCH}", f"--output={picture}", drawing], check=True)


def draw(pcb: Path, folder: Path) -> list[Path]:
    folder.mkdir(parents=True, exist_ok=True)
    pictures = {folder / f"{pcb.stem}-{view}.png": layers for view, layers in VIEWS.items()}
    for picture, layers in pictures.items():
        draw_view(pcb, layers, picture)
    return list(pictures)
