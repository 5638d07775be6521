"""delay.py PANELD: the time from a live frame's capture to its first byte out, as Markdown.

The peer is the ffmpeg program, which writes each frame the moment it is decoded. It keeps no
cadence, so it is the floor for any player that is built on FFmpeg.
"""

import json
import socket
import statistics
import struct
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO

WIDTH, HEIGHT = 320, 240
RUN_S, SETTLED_S, STALL_AT_S = 9, 6, 2
BASE, STEP, DARKEST = 32, 6, 30  # a frame's number is two digits, each a half of the picture
FIELD_PACKET, LINE_PACKET, FILLER = 3, 4, b"\xa7"

Sightings = Iterator[tuple[float, int]]

ENCODINGS = {
    "mjpeg": "-pix_fmt yuvj420p -q:v 2",
    "mpegts": "-pix_fmt yuv420p -c:v libx264 -preset ultrafast -tune zerolatency -crf 4 -g 30",
}


@dataclass(frozen=True)
class Case:
    title: str
    form: str
    rate_hz: float
    options: str = ""
    by_tcp: bool = False
    stall_s: float = 0


CASES = [
    Case("JPEGs over TCP, with no timestamps", "mjpeg", 30, by_tcp=True),
    Case("H.264 in MPEG-TS over TCP", "mpegts", 30, by_tcp=True),
    Case("The same, 2 s after a stall of 2 s", "mpegts", 30, by_tcp=True, stall_s=2),
    Case("The same on a pipe, `--pace newest`", "mpegts", 30, "--pace newest"),
    Case("Raw frames, `--pace newest`", "rawvideo", 90, "--pace newest"),
    Case("Raw frames, `--genlock`", "rawvideo", 61, "--genlock"),
]


def draw(number: int) -> bytes:
    return b"".join(bytes([DARKEST + STEP * digit]) * (WIDTH * HEIGHT // 2)
                    for digit in divmod(number, BASE))


def read_number(upper: int, lower: int) -> int:
    return BASE * round((upper - DARKEST) / STEP) + round((lower - DARKEST) / STEP)


def encode(case: Case, path: Path) -> list[bytes]:
    frames = [draw(number) for number in range(int(case.rate_hz * RUN_S))]
    if case.form == "rawvideo":
        return frames
    command = (f"ffmpeg -v error -y -f rawvideo -pixel_format gray -video_size {WIDTH}x{HEIGHT} "
               f"-framerate {case.rate_hz} -i - {ENCODINGS[case.form]} -f {case.form}")
    subprocess.run([*command.split(), path], input=b"".join(frames), check=True)
    index = subprocess.check_output(
        [*f"ffprobe -v error -of json -show_entries packet=pos -f {case.form}".split(), path])
    data = path.read_bytes()
    if case.form == "mjpeg":
        return [b"\xff\xd8" + jpeg for jpeg in data.split(b"\xff\xd8")[1:]]
    cuts = [int(packet["pos"]) for packet in json.loads(index)["packets"][1:]]
    return [data[start:end] for start, end in zip([0, *cuts], [*cuts, len(data)])]


def watch_fields(pipe: IO[bytes]) -> Sightings:
    began = 0.0
    middles: list[int] = []
    while lead := pipe.read(1):
        if lead == FILLER:
            continue
        now = time.monotonic()
        (header,) = struct.unpack("<I", (lead + pipe.read(3)).ljust(4))
        payload = pipe.read((header >> 8 & 0xFFF) * 2)
        pipe.read(4)
        if header & 7 == FIELD_PACKET:
            if middles:
                yield began, read_number(middles[len(middles) // 4], middles[-len(middles) // 4])
            began, middles = now, []
        elif header & 7 == LINE_PACKET and payload:
            middles.append(payload[len(payload) // 2])


def watch_frames(pipe: IO[bytes]) -> Sightings:
    while frame := pipe.read(WIDTH * HEIGHT):
        yield time.monotonic(), read_number(frame[0], frame[-1])


def send(case: Case, chunks: list[bytes], sink: socket.socket, began: float) -> None:
    for number, chunk in enumerate(chunks):
        due = number / case.rate_hz
        if due >= STALL_AT_S:
            due = max(due, STALL_AT_S + case.stall_s)
        time.sleep(max(0, began + due - time.monotonic()))
        sink.sendall(chunk)


def delays_ms(case: Case, chunks: list[bytes], command: list[str],
              watch: Callable[[IO[bytes]], Sightings]) -> list[float]:
    """SOURCE in the command stands for where the frames come from."""
    sink, their_end = socket.socketpair()
    with socket.create_server(("127.0.0.1", 0)) as server, sink, their_end:
        source = f"tcp://127.0.0.1:{server.getsockname()[1]}" if case.by_tcp else "-"
        with subprocess.Popen([source if word == "SOURCE" else word for word in command],
                              stdin=their_end.fileno(), stdout=subprocess.PIPE) as player:
            assert player.stdout
            if case.by_tcp:
                sink = server.accept()[0]
                sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            began = time.monotonic()

            def feed() -> None:
                send(case, chunks, sink, began)
                player.kill()

            threading.Thread(target=feed).start()
            first_seen: dict[int, float] = {}
            for when, number in watch(player.stdout):
                first_seen.setdefault(number, when - began)
    return [1000 * (when - number / case.rate_hz) for number, when in first_seen.items()
            if when >= SETTLED_S]


def measure(paneld: str, case: Case, folder: Path) -> str:
    chunks = encode(case, folder / "clip")
    settings = {"video_size": f"{WIDTH}x{HEIGHT}", "pixel_format": "gray"}
    if case.form != "rawvideo":
        settings = {}
    ours = [paneld, "--socket", str(folder / "socket"), *case.options.split(),
            *"--panel acx306ak --mode ntsc --fit stretch --output file:- --input-format".split(),
            case.form, *(f"--input-option={key}={value}" for key, value in settings.items()),
            "SOURCE"]
    peer = ("ffmpeg -nostdin -v error -flags low_delay -threads 1 -analyzeduration 500000 "
            + "".join(f"-{key} {value} " for key, value in settings.items())
            + f"-f {case.form} -i SOURCE -fps_mode passthrough -threads 1 -pix_fmt gray "
            "-flush_packets 1 -f rawvideo -")
    delays = delays_ms(case, chunks, ours, watch_fields)
    floor = statistics.median(delays_ms(case, chunks, peer.split(), watch_frames))
    return (f"| {case.title} | {case.rate_hz:g} | {statistics.median(delays):.1f} "
            f"| {max(delays):.1f} | {floor:.1f} |")


def main() -> None:
    print("| Source | Frames/s | Delay, ms | Worst, ms | `ffmpeg`, unpaced, ms |")
    print("|---|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for case in CASES:
            print(measure(sys.argv[1], case, Path(folder)), flush=True)


if __name__ == "__main__":
    main()
