"""Reads the fields of a recorded stream, by docs/develop/protocol.md."""

from collections import namedtuple

import numpy as np

Field = namedtuple("Field", "sequence marked slipped samples")
FIELD, LINE, STOP = 3, 4, 6
MARKER_REST = b"\xa7" * 1100


def read_fields(file):
    """Yields each field, and at STOP the word "stop"."""
    start, rows = None, []
    while head := file.read(4):
        if head == b"\xa7" * 4:
            assert file.read(len(MARKER_REST)) == MARKER_REST
            continue
        header = int.from_bytes(head, "little")
        payload = file.read(2 * (header >> 8 & 0xFFF) + 4)[:-4]
        kind = header & 7
        if kind == LINE and payload:
            rows.append(payload)
        if kind in (FIELD, STOP) and start:
            yield Field(*start, np.frombuffer(b"".join(rows), np.uint8).reshape(len(rows), -1))
            start, rows = None, []
        if kind == FIELD:
            start = int.from_bytes(payload[:2], "little"), bool(header & 16), bool(header & 8)
        if kind == STOP:
            yield "stop"


def recorded(path):
    """The fields of a run that has ended in order."""
    with open(path, "rb") as file:
        *fields, end = read_fields(file)
    assert isinstance(end, str)
    return fields
