"""One panel, or a projector's three, that shows NumPy arrays."""

from __future__ import annotations

import contextlib
import itertools
import json
import operator
import os
import threading
import time
import warnings
import weakref
from collections import deque
from typing import Any, Iterable, Iterator, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _control
from ._daemon import Daemon, option_name, option_text
from ._link import Link
from .errors import DaemonError, DCWarning, LateWarning, PanelError
from .phase import PhaseTable
from .shown import Shown

Path = Union[str, "os.PathLike[str]"]

COLOURS = ("red", "green", "blue")
MOST_FIELDS = 1_000_000_000
HEAD_START_SECONDS = 1.0  # that a generator gets before its first pattern is shown
STUCK_STOP_SECONDS = 2.0


def _let_go(owner: int, link: Link, daemon: Daemon | None) -> None:
    if os.getpid() != owner:
        return
    if daemon is None:
        link.hang_up()
    elif link.is_stuck:
        daemon.has_told_failure = True
        daemon.stop(STUCK_STOP_SECONDS)
    else:
        daemon.stop()


def _joined_daemon_ended() -> Exception:
    return DaemonError("paneld has stopped")


class Panel:
    """Starts paneld for the panel that is named, or joins a running one if none is.

    Other keywords are paneld's options, with _ for -: mode="mac17-60", output="virtual",
    mirror=True. `socket` is where the daemon listens. `timeout` is how many seconds paneld may be
    behind before it counts as dead. paneld's own warnings go to the logger "paneld".

    A daemon that was started here powers its panel down when the Panel is closed or this process
    ends, however that happens. One that was joined goes back to its own source.
    """

    def __init__(self, panel: Path | None = None, *, socket: Path | None = None,
                 program: Path = "paneld", timeout: float = 10.0, **options: object):
        if not timeout > 0:
            raise ValueError(f"timeout is {timeout}; give a number of seconds above 0")
        self.phase_table: PhaseTable | None = None
        """What show_phase() goes by."""
        self.correction: ArrayLike = 0.0
        """Radians that show_phase() adds, to flatten the wavefront."""
        self._timeout = timeout
        self._lock = threading.RLock()
        self._busy = False
        self._unfinished = False
        self._dc_share = 1.0
        self._daemon: Daemon | None = None
        path = None if socket is None else os.fspath(socket)
        if panel is not None:
            self._daemon = Daemon(os.fspath(program), path, {"panel": panel, **options})
            self.socket: str = self._daemon.socket_path
            """The daemon's socket, for `panelctl --socket`."""
            self._link = self._greet_own(self._daemon)
        elif options:
            raise ValueError(f"{', '.join(options)}: a running paneld has its options already; "
                             "name a panel to start one, or use set()")
        else:
            self.socket = path or _control.find_socket()
            self._link = self._join()
        self._closer = weakref.finalize(self, _let_go, os.getpid(), self._link, self._daemon)
        self.shape: tuple[int, ...] = self._link.slots.shape[1:]
        """Of a pattern: (rows, width), or (rows, width, 3) for RGB."""
        try:
            self.field_rate: float = self._describe()["field_rate_hz"]
            """Fields a second."""
        except BaseException:
            self.close()
            raise

    def _greet_own(self, daemon: Daemon) -> Link:
        try:
            return Link(daemon.connection, self._timeout, daemon.failure)
        except BaseException:
            daemon.has_told_failure = True
            daemon.stop(STUCK_STOP_SECONDS)
            raise

    def _join(self) -> Link:
        connection = _control.connect(self.socket, self._timeout, "frames")
        try:
            return Link(connection, self._timeout, _joined_daemon_ended)
        except BaseException:
            connection.close()
            raise

    def close(self) -> None:
        """Lets go of the daemon. If it was started here, returns once the panel is off."""
        self._closer()

    def __enter__(self) -> Panel:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _check_open(self) -> None:
        if not self._closer.alive:
            raise PanelError("this Panel has been closed")

    def _ask(self, *request: object) -> str:
        self._check_open()
        return _control.ask(self.socket, self._timeout, *request)

    def _describe(self) -> dict[str, Any]:
        description: dict[str, Any] = json.loads(self._ask("describe"))
        return description

    def _by_level(self, key: str) -> NDArray[np.float64]:
        description = self._describe()
        if key in description:
            return np.array(description[key], float)
        return np.array([description[f"{colour}_{key}"] for colour in COLOURS], float).T

    @property
    def pitch(self) -> tuple[float, float]:
        """From one dot to the next in metres, across and down."""
        description = self._describe()
        if description["pitch_x_um"] is None:
            raise PanelError("the panel file has no glass.width_mm and height_mm; add them")
        return description["pitch_x_um"] * 1e-6, description["pitch_y_um"] * 1e-6

    @property
    def settle_time(self) -> float:
        """Seconds in which the liquid crystal makes 99 % of a step, at the daemon's temperature."""
        return float(self._describe()["settle_ms"]) / 1e3

    @property
    def volts(self) -> NDArray[np.float64]:
        """The amplitude of each of the 256 levels; for RGB, a column for each colour."""
        return self._by_level("volts")

    @property
    def light(self) -> NDArray[np.float64]:
        """The share of the light that the panel file expects of each level, shaped as `volts`."""
        return self._by_level("light")

    def status(self) -> dict[str, Any]:
        """What `panelctl status --json` prints."""
        status: dict[str, Any] = json.loads(self._ask("status-json"))
        return status

    def set(self, **settings: object) -> None:
        """Changes options as `panelctl set` does, such as com=0.42."""
        for keyword, value in settings.items():
            self._ask("set", option_name(keyword), option_text(value))

    @contextlib.contextmanager
    def _turn(self) -> Iterator[None]:
        """One use of the link. What an interrupted one has left in the daemon is dropped."""
        with self._lock:
            self._check_open()
            if self._busy:
                raise PanelError("play() is under way, so its generator cannot use the panel")
            self._busy = True
            try:
                if self._unfinished:
                    self._link.answer(self._link.send("cancel"))
                self._unfinished = True
                yield
                self._unfinished = False
            finally:
                self._busy = False
                if self._unfinished and self._closer.alive and not self._link.is_stuck:
                    self._link.send("cancel")
                if self._daemon is not None and self._closer.alive:
                    self._daemon.pass_on_messages()

    def _checked(self, pattern: ArrayLike, name: str) -> NDArray[np.uint8]:
        array = np.asarray(pattern)
        if array.dtype != np.uint8:
            raise ValueError(f"{name} is of type {array.dtype}; give uint8 levels from 0 to 255, "
                             "or use show_phase() for radians")
        if array.shape != self.shape:
            raise ValueError(f"{name} has the shape {array.shape}; this mode takes {self.shape}")
        return array

    def _await_shown(self, tag: str, fields: int) -> Shown:
        facts = self._link.answer(tag, fields / self.field_rate)
        self._dc_share = max(self._dc_share, facts["dc_share"])
        return Shown(facts["field"], facts["time_ns"] / 1e9, facts["late_fields"],
                     facts["stalled"], facts["cut"])

    def show(self, pattern: ArrayLike, *, settle: bool | float = False) -> Shown:
        """Puts one uint8 value on each dot, and returns once the bridge has written them all.

        With `settle` it then waits for the liquid crystal: True for `settle_time`, or that many
        seconds. The pattern stays until the next, always for an even number of fields.
        """
        levels = self._checked(pattern, "the pattern")
        seconds = self.settle_time if settle is True else float(settle)
        if not 0 <= seconds < float("inf"):
            raise ValueError(f"settle is {settle}; give True, False or a number of seconds")
        with self._turn():
            self._link.slots[0] = levels
            shown = self._await_shown(self._link.send("pattern", 0, 1), 1)
        if seconds:
            time.sleep(max(shown.time + seconds - time.monotonic(), 0))
        return shown

    def _fill_slots(self, patterns: Iterable[ArrayLike]) -> Iterator[int]:
        """Each pattern goes into its slot as it is drawn, so a generator may reuse its array."""
        for index, pattern in enumerate(patterns):
            slot = index % len(self._link.slots)
            self._link.slots[slot] = self._checked(pattern, f"pattern {index}")
            yield slot

    def _play(self, patterns: Iterable[ArrayLike], fields: int) -> Iterator[Shown]:
        capacity = len(self._link.slots)
        slots = self._fill_slots(patterns)
        ready: list[int] = []
        until = time.monotonic() + HEAD_START_SECONDS
        for slot in slots:
            ready.append(slot)
            if len(ready) == capacity or time.monotonic() > until:
                break
        tags: deque[str] = deque()
        for index, slot in enumerate(itertools.chain(ready, slots)):
            if index == 0:
                tags.append(self._link.send("pattern", slot, fields, len(ready) - 1))
            else:
                tags.append(self._link.send("next", slot, fields))
            if len(tags) == capacity:
                yield self._await_shown(tags.popleft(), fields)
        while tags:
            yield self._await_shown(tags.popleft(), fields)

    def play(self, patterns: Iterable[ArrayLike], fields: int = 2) -> list[Shown]:
        """Shows each pattern for exactly `fields` fields, and returns after the last, which stays.

        `patterns` is a stack, a list or a generator. Nothing is dropped or altered. A pattern that
        comes too late is shown all the same, its report says so, and a LateWarning counts them.
        Patterns that leave DC, which only an odd `fields` can, give a DCWarning.
        """
        is_whole = hasattr(fields, "__index__") and not isinstance(fields, bool)
        if not (is_whole and 1 <= fields <= MOST_FIELDS):
            raise ValueError(f"fields is {fields!r}; give a whole number from 1 to {MOST_FIELDS}")
        if isinstance(patterns, np.ndarray) and patterns.shape[1:] != self.shape:
            raise ValueError(f"the stack has the shape {patterns.shape}; this mode takes "
                             f"(count, {', '.join(map(str, self.shape))})")
        if isinstance(patterns, (list, tuple)):
            for index, pattern in enumerate(patterns):
                self._checked(pattern, f"pattern {index}")
        reports = []
        known_dc_share, has_warned = self._dc_share, fields % 2 == 0
        with self._turn():
            for shown in self._play(patterns, operator.index(fields)):
                reports.append(shown)
                if self._dc_share > known_dc_share and not has_warned:
                    has_warned = True
                    warnings.warn("polarity cannot balance these patterns, and they leave more DC "
                                  "on the panel than is safe; an even `fields` cancels DC exactly",
                                  DCWarning, stacklevel=2)
        late = [index for index, shown in enumerate(reports) if shown.late]
        if late:
            warnings.warn(f"{len(late)} of {len(reports)} patterns were late, first pattern "
                          f"{late[0]}; work them out beforehand, or give more `fields`",
                          LateWarning, stacklevel=2)
        return reports

    def levels_for(self, radians: ArrayLike) -> NDArray[np.uint8]:
        """The pattern, or the stack, that gives these phase delays plus `correction`."""
        if self.phase_table is None:
            raise PanelError("there is no phase table; set phase_table to a PhaseTable")
        phase, correction = np.asarray(radians), np.asarray(self.correction)
        if phase.dtype.kind != "f":
            raise ValueError(f"the phase is of type {phase.dtype}; give radians as floats")
        if phase.shape[-len(self.shape):] != self.shape:
            raise ValueError(f"the phase has the shape {phase.shape}; this mode takes {self.shape}")
        if correction.shape not in ((), self.shape):
            raise ValueError(f"the correction has the shape {correction.shape}; this mode takes "
                             f"{self.shape}")
        return self.phase_table.levels(phase + correction)

    def show_phase(self, radians: ArrayLike, *, settle: bool | float = False) -> Shown:
        """As show(), for phase delays, through `phase_table` and with `correction` added."""
        return self.show(self.levels_for(radians), settle=settle)

    def snapshot(self, *, signed: bool = False) -> NDArray[np.float64]:
        """The volts across each dot of the virtual glass, as (rows, width).

        They are amplitudes, unless `signed` keeps the polarity of the last field. A projector gives
        (rows, width, 3). The dots of a colour panel have one colour each, so it gives one plane.
        """
        with self._turn():
            self._link.answer(self._link.send("snapshot"))
            planes = (self._link.millivolts if signed else np.abs(self._link.millivolts)) / 1e3
        return np.asarray(planes[0] if len(planes) == 1 else np.moveaxis(planes, 0, -1), float)
