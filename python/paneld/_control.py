"""Messages to and from paneld, and the requests that take one connection each."""

from __future__ import annotations

import glob
import os
import socket
import stat
from typing import Sequence

from .errors import DaemonError, PanelError

VERSION = b"paneld-1"
MOST_BYTES = 65536
SERVICE_SOCKETS = "/run/paneld/*/control"


def pack(*words: object) -> bytes:
    encoded = [os.fsencode(str(word)) for word in words]
    if any(b"\0" in word for word in encoded):
        raise ValueError("text for paneld cannot hold a NUL")
    return b"".join(word + b"\0" for word in [VERSION, *encoded])


def unpack(message: bytes) -> list[str]:
    version, *words = message.split(b"\0")
    if version != VERSION or len(words) < 2:
        raise DaemonError("the socket's answer is not in paneld's version 1")
    return [word.decode(errors="replace") for word in words[:-1]]


def check(reply: Sequence[str], failure: type[PanelError] = PanelError) -> str:
    """The text of a reply, unless it is a refusal."""
    text = reply[1] if len(reply) > 1 else ""
    if reply[0] == "0":
        return text
    raise ValueError(text) if reply[0] == "2" else failure(text)


def own_folder() -> str | None:
    """Where this user's daemons listen, made if need be; None if others could write there."""
    runtime = os.environ.get("XDG_RUNTIME_DIR", "")
    folder = f"{runtime}/paneld" if runtime.startswith("/") else f"/tmp/paneld-{os.geteuid()}"
    try:
        os.makedirs(folder, 0o700, exist_ok=True)
        status = os.lstat(folder)
    except OSError:
        return None
    is_own = stat.S_ISDIR(status.st_mode) and status.st_uid == os.geteuid()
    return folder if is_own and not status.st_mode & 0o022 else None


def find_socket() -> str:
    """That of the user's own paneld, or else of the one service."""
    folder = own_folder()
    if folder and os.path.exists(f"{folder}/control"):
        return f"{folder}/control"
    services = sorted(glob.glob(SERVICE_SOCKETS))
    if len(services) > 1:
        raise DaemonError(f"several daemons are running; give socket= one of {services}")
    if not services:
        raise DaemonError("no paneld is running; name a panel to start one, or give socket=")
    return services[0]


def connect(path: str, timeout: float, *request: object) -> socket.socket:
    message = pack(*request)
    connection = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
    connection.settimeout(timeout)
    try:
        connection.connect(path)
        connection.send(message, socket.MSG_NOSIGNAL)
    except OSError as error:
        connection.close()
        raise DaemonError(f"{path}: cannot reach paneld: {error.strerror or error}") from None
    return connection


def ask(path: str, timeout: float, *request: object) -> str:
    with connect(path, timeout, *request) as connection:
        try:
            message = connection.recv(MOST_BYTES)
        except OSError as error:
            raise DaemonError(f"{path}: no answer came: {error.strerror or error}") from None
    if not message:
        raise DaemonError(f"{path}: paneld ended without an answer")
    return check(unpack(message))
