"""The commands behind scripts/board."""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from . import checks, fabrication, kicad, pcb_file, pictures, placer, routing
from .model import Board, LayoutError
from .plans import adapter, bridge


def placed_board(name: str, schematic: Path) -> Board:
    plan = bridge.floor_plan if name == "bridge" else adapter.floor_plan
    board = plan(name, kicad.read_parts(schematic))
    placer.finish_placement(board)
    return board


def lay_out(name: str, schematic: Path, options: argparse.Namespace) -> list[str]:
    """A board with faults is written too, since looking at it is the way to mend them."""
    board = placed_board(name, schematic)
    faults = routing.route(board, options.router)
    pcb_file.write(board, schematic.with_suffix(".kicad_pcb"))
    print(f"{name}: {len(board.parts)} parts, {len(board.tracks)} tracks, {len(board.vias)} vias")
    return faults


def check(name: str, schematic: Path, options: argparse.Namespace) -> list[str]:
    findings = checks.electrical_findings(schematic)
    findings += checks.board_findings(schematic.with_suffix(".kicad_pcb"))
    print(f"{name}: {len(findings)} findings")
    return findings


def export(name: str, schematic: Path, options: argparse.Namespace) -> list[str]:
    """A board with findings gets no files, so that nobody can order it."""
    findings = check(name, schematic, options)
    if not findings:
        print(*fabrication.export(schematic, options.output / "order"), sep="\n")
    return findings


def draw(name: str, schematic: Path, options: argparse.Namespace) -> list[str]:
    print(*pictures.draw(schematic.with_suffix(".kicad_pcb"), options.output / "pictures"),
          sep="\n")
    return []


def main() -> int:
    commands = {"layout": lay_out, "check": check, "export": export, "draw": draw}
    projects = kicad.projects()
    parser = argparse.ArgumentParser(prog="scripts/board")
    parser.add_argument("--router", type=Path, required=True)
    parser.add_argument("--output", type=Path, required=True)
    parser.add_argument("command", choices=commands)
    parser.add_argument("boards", nargs="*")
    options = parser.parse_args()
    faults: list[str] = []
    try:
        if unknown := [name for name in options.boards if name not in projects]:
            raise LayoutError(f"no board '{unknown[0]}'; choose from: {' '.join(projects)}")
        for name in options.boards or projects:
            # A process for each, since pcbnew complains when it loads a second board.
            with ProcessPoolExecutor(1) as process:
                job = process.submit(commands[options.command], name, projects[name], options)
            faults += [f"{name}: {fault}" for fault in job.result()]
    except (LayoutError, OSError) as error:
        faults.append(str(error))
    for fault in faults:
        print(f"scripts/board: {fault}", file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
