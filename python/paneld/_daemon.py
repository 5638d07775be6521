"""A paneld that this process has started. It ends when its connection closes."""

from __future__ import annotations

import contextlib
import fcntl
import logging
import os
import secrets
import shutil
import signal
import socket
import subprocess
import tempfile
from typing import Mapping

from . import _control
from .errors import DaemonError

STOP_SECONDS = 30.0  # it may have a snapshot and a trace to write
USAGE_STATUS = 2

logger = logging.getLogger("paneld")


def option_text(value: object) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, (list, tuple)):
        return ",".join(option_text(part) for part in value)
    return os.fsdecode(value) if isinstance(value, (bytes, os.PathLike)) else str(value)


def option_name(keyword: str) -> str:
    return keyword.replace("_", "-")


class Daemon:
    def __init__(self, program: str, socket_path: str | None, options: Mapping[str, object]):
        found = shutil.which(program)
        if found is None:
            raise DaemonError(f"{program} is not on PATH; install paneld, or give program=")
        self._folder = None
        if socket_path is None:
            folder = _control.own_folder()
            if folder is None:
                folder = self._folder = tempfile.mkdtemp(prefix="paneld-")
            socket_path = f"{folder}/python-{secrets.token_hex(4)}"
        self.socket_path = socket_path
        self.has_told_failure = False
        self._log = tempfile.TemporaryFile()
        self._log_read = 0
        given: dict[str, object] = {"source": "pattern:black", **options, "socket": socket_path}
        arguments = [f"--{option_name(keyword)}={option_text(value)}"
                     for keyword, value in given.items() if value is not None]
        self.connection, theirs = socket.socketpair(socket.AF_UNIX, socket.SOCK_SEQPACKET)
        with theirs:
            number = fcntl.fcntl(theirs, fcntl.F_DUPFD_CLOEXEC, 3)
        try:
            # In a session of its own, a Ctrl-C that the script catches leaves the panel on.
            self.process = subprocess.Popen(
                [found, *arguments, f"--client={number}"], stdin=subprocess.DEVNULL,
                stderr=self._log, pass_fds=[number], start_new_session=True)
        except BaseException:
            self.connection.close()
            self._log.close()
            raise
        finally:
            os.close(number)

    def _new_lines(self) -> list[str]:
        size = os.fstat(self._log.fileno()).st_size - self._log_read
        text = os.pread(self._log.fileno(), size, self._log_read).rpartition(b"\n")[0]
        self._log_read += len(text) + 1 if text else 0
        return text.decode(errors="replace").splitlines()

    def pass_on_messages(self) -> None:
        for line in self._new_lines():
            logger.warning("%s", line)

    def _wait(self, seconds: float) -> int:
        try:
            return self.process.wait(seconds)
        except subprocess.TimeoutExpired:
            self.process.kill()  # the bridge powers the panel down by itself
            return self.process.wait()

    def failure(self) -> Exception:
        """Why it has closed its connection."""
        self.has_told_failure = True
        status = self._wait(STOP_SECONDS)
        if status < 0:
            return DaemonError(f"paneld was killed: {signal.strsignal(-status)}")
        if status == 0:
            return DaemonError("paneld has stopped")
        text = "\n".join(self._new_lines()) or f"paneld ended with status {status}"
        return ValueError(text) if status == USAGE_STATUS else DaemonError(text)

    def stop(self, seconds: float = STOP_SECONDS) -> None:
        """Returns once the panel is off. Raises a failure that has not been told yet."""
        self.connection.close()
        try:
            if self.process.poll() is None:
                self.process.terminate()  # it may still be waiting for its bridge
            # Before it handles signals, it has not touched the panel either.
            if self._wait(seconds) not in (0, -signal.SIGTERM) and not self.has_told_failure:
                raise self.failure()
        finally:
            self.pass_on_messages()
            self._log.close()
            if self.process.returncode == -signal.SIGKILL and self._folder is None:
                self._remove_stale_socket()
            if self._folder is not None:
                shutil.rmtree(self._folder, ignore_errors=True)

    def _remove_stale_socket(self) -> None:
        if os.path.basename(self.socket_path).startswith("python-"):
            with contextlib.suppress(OSError):
                os.unlink(self.socket_path)
