"""Every file that comes from the design."""

from pathlib import Path

from . import fpga_pins, kicad
from .sheets import adapters, overview


def all_files() -> dict[Path, str]:
    """Their text, by their paths below bridge/board."""
    files = {Path(name): text for name, text in kicad.project_files(overview.draw()).items()}
    files[Path("bridge.pcf")] = fpga_pins.pin_file()
    for adapter in adapters.ADAPTERS:
        for name, text in kicad.project_files(adapters.draw(adapter)).items():
            files[Path("adapters", adapter.panel, name)] = text
    return files
