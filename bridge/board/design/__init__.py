"""The bridge's circuit. `bridge/board/draw` turns it into the KiCad schematics."""
