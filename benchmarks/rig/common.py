"""What the measurements on the virtual Pi share. The rig puts its own modules on the path."""

import http.client
import multiprocessing
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from board import Pi
from console import PI
from wire import Transfer


def get(route: str) -> bytes:
    connection = http.client.HTTPConnection(PI, 8080, timeout=10)
    connection.request("GET", route)
    body = connection.getresponse().read()
    connection.close()
    return body


def metric(prefix: str) -> float:
    """The sum of the series whose names and labels start with this."""
    lines = get("/metrics").decode().splitlines()
    return sum(float(line.rsplit(" ", 1)[1]) for line in lines if line.startswith(f"pixelbridge_{prefix}"))


def footprint(pi: Pi) -> dict[str, float]:
    process = Path(f"/proc/{pi.process.pid}")
    return {"MB": round(pi.usage()[1] / 1024, 1), "threads": len([*(process / "task").iterdir()]),
            "descriptors": len([*(process / "fd").iterdir()])}


def percentile(values: list[float], share: float) -> float:
    return sorted(values)[min(len(values) - 1, int(len(values) * share))]


def is_one_level(transfer: Transfer) -> bool:
    """Whether every pixel byte of a TM18xx frame is the same, in symbols of 3 or 4 bits."""
    body = transfer.data.strip(b"\0")
    return any(body == body[:size] * (len(body) // size) for size in (3, 4))


class SenderWatch:
    """Notes when the test's own sender is held up inside a frame. After 10 ms the gate shows what it has, as it must."""

    def __init__(self) -> None:
        self.pauses: list[tuple[float, float]] = []

    @contextmanager
    def frame(self) -> Iterator[None]:
        start = time.monotonic()
        yield
        if time.monotonic() - start > 0.009:
            self.pauses.append((start, time.monotonic()))

    def paused_before(self, transfer_start: float) -> bool:
        return any(start <= transfer_start <= end + 0.05 for start, end in self.pauses)


@contextmanager
def beside(work: Callable[[], None]) -> Iterator[None]:
    """Runs work in another process, so that it does not share this one's interpreter lock."""
    process = multiprocessing.get_context("fork").Process(target=work, daemon=True)
    process.start()
    try:
        yield
        assert process.is_alive(), f"{work.__name__} ended early"
    finally:
        process.kill()
        process.join()


def viewer() -> None:
    """What an open page does: reads the live pixels, and the status every second."""
    connection = http.client.HTTPConnection(PI, 8080, timeout=10)
    connection.request("GET", "/api/live")
    pictures, asked = connection.getresponse(), 0.0
    while pictures.read1(65536):
        if time.monotonic() > asked + 1:
            asked = time.monotonic()
            get("/api/status")
