"""KiCad's electrical and design rule checks. Warnings and excluded findings count too."""

import json
import tempfile
from pathlib import Path
from typing import Any

from . import kicad


def report(source: Path, *command: str) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder) / "report.json"
        kicad.cli(*command, "--severity-all", "--format", "json", "--output", output, source)
        return json.loads(output.read_text(encoding="utf-8"))


def describe(finding: Any) -> str:
    items = "; ".join(f"{item['description']} at ({item['pos']['x']}, {item['pos']['y']})"
                      for item in finding["items"])
    return f"{finding['type']}: {finding['description']}: {items}"


def electrical_findings(schematic: Path) -> list[str]:
    sheets = report(schematic, "sch", "erc")["sheets"]
    return [describe(finding) for sheet in sheets for finding in sheet["violations"]]


def board_findings(pcb: Path) -> list[str]:
    """Broken design rules, unconnected nets, and differences from the schematic."""
    found = report(pcb, "pcb", "drc", "--schematic-parity", "--all-track-errors")
    return [describe(finding) for kind in ("violations", "unconnected_items", "schematic_parity")
            for finding in found[kind]]
