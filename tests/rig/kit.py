"""Show files, requests, a drive that misbehaves and a shortage of descriptors, for the checks of faults."""

import http.client
import json
import os
import resource
import signal
import struct
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

from board import fill, until
from console import PI


def header(channels, frames, step_ms):
    return (b"PSEQ" + struct.pack("<HBBHIIBB", 32, 0, 2, 32, channels, frames, step_ms, 0)).ljust(32, b"\0")


def fseq(frames, step_ms=25):
    return header(len(frames[0]), len(frames), step_ms) + b"".join(frames)


def counting(frames, step_ms=25, pixels=2):
    return fseq([fill(index % 250 + 1, pixels) for index in range(frames)], step_ms)


def store(pi, name, data):
    (pi.state / "shows").mkdir(exist_ok=True)
    (pi.state / "shows" / name).write_bytes(data)


def ask(pi, method, path, body=None, timeout=10, **headers):
    """(status, text); the status is the error's name if no answer comes."""
    body = body if body is None or isinstance(body, bytes) else json.dumps(body).encode()
    connection = http.client.HTTPConnection(PI, 8080, timeout=timeout)
    try:
        connection.request(method, path, body, {"X-Api-Key": (pi.state / "token").read_text().strip()} | headers)
        response = connection.getresponse()
        return response.status, response.read().decode(errors="replace")
    except (OSError, http.client.HTTPException) as error:
        return type(error).__name__, ""
    finally:
        connection.close()


def get(pi, path="/api/status"):
    status, text = ask(pi, "GET", path)
    assert status == 200, f"GET {path}: {status} {text[:200]}"
    return json.loads(text)


def ready(pi):
    assert until(lambda: (pi.state / "token").exists() and ask(pi, "GET", "/healthz")[0] in (200, 503), 15), "no page"


def multisync(desk, name, seconds=0.0, frame=0, action=2):
    body = struct.pack("<BBIf", action, 0, frame, seconds) + name.encode() + b"\0"
    desk.send(b"FPPD\1" + struct.pack("<H", len(body)) + body, 32320)


def vitals(pi):
    status = dict(line.split(":", 1) for line in Path(f"/proc/{pi.process.pid}/status").read_text().splitlines())
    return {"MB": int(status["VmRSS"].split()[0]) // 1024, "peak": int(status["VmHWM"].split()[0]) // 1024,
            "threads": int(status["Threads"]), "fds": len(os.listdir(f"/proc/{pi.process.pid}/fd"))}


@contextmanager
def spare_descriptors(pi, spare):
    """The service can open only so many more."""
    pid = pi.process.pid
    used, before = set(map(int, os.listdir(f"/proc/{pid}/fd"))), resource.prlimit(pid, resource.RLIMIT_NOFILE)
    resource.prlimit(pid, resource.RLIMIT_NOFILE, ([fd for fd in range(999) if fd not in used][spare], before[1]))
    try:
        yield
    finally:
        if pi.alive:
            resource.prlimit(pid, resource.RLIMIT_NOFILE, before)


class Drive:
    """A USB drive at .path, whose files are really in .files."""

    def __init__(self, pi):
        self.home = pi.home / "drive"
        self.files, self.path = self.home / "files", self.home / "usb"
        self.files.mkdir(parents=True, exist_ok=True)
        self.path.mkdir(exist_ok=True)

    def __enter__(self):
        self.server = subprocess.Popen([sys.executable, "-B", Path(__file__).with_name("fuse_drive.py"), self.files, self.path],
                                       stdout=subprocess.PIPE)
        assert self.server.stdout.readline() == b"ready\n", "FUSE did not mount"
        return self

    def __exit__(self, *_):
        self.server.kill()
        self.server.wait()
        subprocess.run(["umount", "-l", "-c", self.path], check=False, stderr=subprocess.DEVNULL)

    def set(self, flag, value=1):
        (self.home / flag).write_text(str(value)) if value else (self.home / flag).unlink()

    def stall(self, on=True):
        self.server.send_signal(signal.SIGSTOP if on else signal.SIGCONT)
