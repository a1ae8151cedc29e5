"""Everything at once, for 20 minutes and on every route: accept PROGRAM benchmarks/rig/soak.py (see docs/performance.md).
SOAK_SECONDS sets another length, of a minute or more. SOAK_ROUTE is spi, pio or dpi for that one alone.

Every frame that is sent or played is one level throughout, and so is every merge or takeover of them. Any other frame is torn."""

import json
import os
import random
import shutil
import signal
import struct
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Callable
from contextlib import ExitStack
from itertools import groupby
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent))
import api  # noqa: E402
from board import Pi, config, fill, stream  # noqa: E402
from common import Stalls, WatchedConsole, beside, footprint, metric, viewer  # noqa: E402
from console import TERMINATED  # noqa: E402
from routes import ROUTES, Route, Tally, reading  # noqa: E402

FPS, STEP_MS = 40, 25
IDLE_LEVELS = range(200, 240)  # the consoles stay below them
LAST_LEVEL = 150  # no earlier frame has it
FRAMES_BETWEEN_QUICK_EDITS = 5
SHORTEST_QUICK_EDITING, LONGEST_QUICK_EDITING = 25, 300  # seconds

# How much each may grow after the first two fifths, which are for warming up. The web server's threads and connections come and go.
MEMORY_MARGINS = {"live MB": 1, "native MB": 3}
FOOTPRINT_MARGINS = {"threads": 3, "descriptors": 3}


class Desks:
    """A main desk that shuffles its sACN universes and a backup on Art-Net, which come and go."""

    def __init__(self, universes: int, stalls: Stalls):
        self.universes, self.dice = range(1, universes + 1), random.Random(7)
        self.main, self.backup = WatchedConsole(0, universes, stalls), WatchedConsole(1, universes, stalls)
        self.sending, self.priority = {self.main: True, self.backup: True}, 100

    def send(self, index: int) -> None:
        if self.sending[self.main]:
            for universe in self.dice.sample(self.universes, len(self.universes)):
                self.main.sacn(universe, fill(index * 3 + 1, 170), priority=self.priority)
        if self.sending[self.backup]:
            self.backup.frame("artnet", 1, fill(90 - index, 170 * len(self.universes)))

    def come_or_go(self, dice: random.Random) -> None:
        desk = dice.choice((self.main, self.backup))
        self.sending[desk] = not self.sending[desk]
        if desk is self.main:
            self.priority = dice.choice((100, 150))
            if not self.sending[desk] and dice.random() < 0.5:
                for universe in self.universes:
                    desk.sacn(universe, b"", options=TERMINATED)

    def send_last_look(self, _: int) -> None:
        for universe in self.universes:
            self.main.sacn(universe, fill(LAST_LEVEL, 170), priority=200)


def _store_idle_show(pi: Pi, channels: int) -> None:
    header = b"PSEQ" + struct.pack("<HBBHIIBB", 32, 0, 2, 32, channels, len(IDLE_LEVELS), STEP_MS, 0)
    (pi.state / "shows").mkdir()
    (pi.state / "shows" / "idle.fseq").write_bytes(header.ljust(32, b"\0") + b"".join(bytes([level]) * channels for level in IDLE_LEVELS))


def _read_recording(path: Path, universes: int, began: float) -> Tally:
    """Unpacked by the zstd program, and not by the product."""
    tally = Tally()
    with open(path, "rb", buffering=0) as file:
        data_at, channels, frames = struct.unpack("<4xH4xII", file.read(18))
        file.seek(data_at)
        with subprocess.Popen(["zstd", "-dc"], stdin=file, stdout=subprocess.PIPE) as unpacked:
            for index in range(frames):
                frame = unpacked.stdout.read(channels)
                if frame == (fill(frame[0], 170) + bytes(2)) * universes:
                    tally.add_whole(frame[0])
                else:
                    tally.add_torn(began + index * STEP_MS / 1000, list(frame[::512]))
    return tally


def _packets_dropped(pi: Pi) -> int:
    names, counts = (line.split() for line in Path(f"/proc/{pi.process.pid}/net/snmp").read_text().splitlines() if line.startswith("Udp:"))
    return int(counts[names.index("RcvbufErrors")])


def _memory_in_use(pi: Pi, edit_for_a_second: Callable[[], None]) -> dict[str, float]:
    """Resident memory cannot show a leak. Each edit leaves the old plan as garbage that only a full collection frees, so it climbs
    by about 10 MB and falls again. This edits quickly until there has been such a collection, and gives what survived it, and what
    is resident outside the managed heap. It makes at least 200 edits, so that a leak of a few kB in each adds up."""
    for _ in range(SHORTEST_QUICK_EDITING):
        edit_for_a_second()
    before, deadline = metric("gc_full_collections_total"), time.monotonic() + LONGEST_QUICK_EDITING
    while metric("gc_full_collections_total") == before:
        assert time.monotonic() < deadline, f"no full collection in {LONGEST_QUICK_EDITING} s of edits"
        edit_for_a_second()
    edit_for_a_second()  # the heap's size is noted at each collection, and settles after the full one
    anonymous = int(Path(f"/proc/{pi.process.pid}/status").read_text().split("RssAnon:")[1].split()[0]) * 1024
    native = anonymous - metric("heap_committed_bytes")
    return {"live MB": round(metric("heap_live_bytes") / 2**20, 1), "native MB": round(native / 2**20, 1)}


def _grown(before: dict[str, float], after: dict[str, float], margins: dict[str, float]) -> list[str]:
    return [f"{what} grew from {before[what]} to {after[what]}" for what, margin in margins.items() if after[what] - before[what] > margin]


def _runs(levels: list[int]) -> str:
    return ", ".join(f"{len(list(run))} x {level}" for level, run in groupby(levels))


def _soak(pi: Pi, name: str, route: Route, seconds: int) -> None:
    def edit(number: int) -> None:
        outputs = [output | {"onLoss": {"afterSeconds": 1}} for output in route.outputs(number)]
        pi.configure(config(*outputs, shows={"idle": ["idle.fseq"]}))

    _store_idle_show(pi, 3 * sum(output["pixels"] for output in route.outputs(0)))
    edit(0)
    route.run()
    stalls, dice = Stalls(), random.Random(7)
    desks, sizes, memory, fault, due, dropped = Desks(route.universes, stalls), [], [], None, 0, 0
    asked = time.monotonic()
    api.do(pi, "PUT", "/api/recorder", {"show": "soak.fseq", "stepMs": STEP_MS})
    began = time.monotonic()

    def play(send: Callable[[int], object], length: int) -> None:
        nonlocal dropped
        start = time.monotonic()
        stream(send, FPS, length)
        if (total := _packets_dropped(pi)) > dropped:
            dropped = total
            stalls.add(start, time.monotonic())

    def send_and_edit(index: int) -> None:
        desks.send(index)
        if index % FRAMES_BETWEEN_QUICK_EDITS == 0:
            edit(index)
            pi.process.send_signal(signal.SIGHUP)

    with ExitStack() as viewing, reading(route) as reader:
        viewing.enter_context(beside(viewer))
        for second in range(seconds):
            silent = second % 60 >= 52  # each minute ends with the idle show
            play(lambda index: silent or desks.send(index), 1)
            due += FPS * (not silent and not fault and any(desks.sending.values()))
            if dice.random() < 0.15:
                desks.come_or_go(dice)
            if second % 5 == 0:
                edit(second) if second % 20 else pi.configure(b"{ broken")
            if second % 15 == 0:
                route.fault(fault := dice.choice(("fail", "hang")), True)
            elif fault and second % 15 == 4:
                route.fault(fault, False)
                fault = None
            if second % (seconds // 5) == seconds // 5 - 1:
                sizes.append(footprint(pi))
                if len(sizes) in (2, 5):
                    memory.append(_memory_in_use(pi, lambda: play(send_and_edit, 1)))
            assert pi.alive and reader.is_alive, "the service or the reader of its frames has ended"
            assert shutil.disk_usage(pi.home).used < 4e9, "the reader of the frames has fallen too far behind"
        if fault:
            route.fault(fault, False)
        edit(0)
        play(desks.send_last_look, 4)
        steps = (time.monotonic() - began) * 1000 / STEP_MS
        api.do(pi, "DELETE", "/api/recorder")
        recorder = json.loads(api.call("GET", "/api/recorder")[1])
        counts = f"{metric('config_applied_total'):.0f} configs, {metric('output_faults_total'):.0f} failed transfers"
        play(desks.send_last_look, 2)
        viewing.close()  # or it would time out on the stopped service
        pi.process.send_signal(signal.SIGSTOP)  # no more frames, while the reader catches up
        tallies = reader.finish()

    recorded = _read_recording(pi.state / "shows" / "soak.fseq", route.universes, began)
    faults = []
    for what, tally in (tallies | {"recording": recorded}).items():
        kinds = Counter({"console": 0, "idle": 0})
        for level, count in tally.levels.items():
            kinds["idle" if level in IDLE_LEVELS else "console"] += count
        doubt = began - asked + STEP_MS / 1000 if tally is recorded else 0  # of when it started, and of what came before a sample
        unexplained = [(at, levels) for at, levels in tally.torn if not stalls.explain(at, doubt)]
        print(f"{name}, {what}: {tally.frames} frames, {kinds['idle']} of the idle show, "
              f"{len(tally.torn)} torn ({len(unexplained)} with no stall or loss)")
        if unexplained:
            faults.append(f"{what} tore " + ", ".join(f"at {at - began:.3f} s ({_runs(levels)})" for at, levels in unexplained[:5]))
        if tally is not recorded and (kinds["console"] < due / 2 or not kinds["idle"] or tally.last != LAST_LEVEL):
            faults.append(f"{what} showed {dict(kinds)} with {due} due from the consoles, and ended at level {tally.last}")
    print(f"{name}, {seconds} s: {len(stalls.spans)} stalls or losses, {dropped} packets dropped, {counts}; at each fifth: {sizes}")
    print(f"{name}, after a full collection at two fifths and at the end: {memory}")
    faults += _grown(memory[0], memory[-1], MEMORY_MARGINS) + _grown(sizes[1], sizes[-1], FOOTPRINT_MARGINS)
    assert not faults, "; ".join(faults)
    assert not recorder["error"] and abs(recorded.frames - steps) < FPS, f"{recorded.frames} of {steps:.0f} frames were recorded: {recorder}"
    assert recorded.levels[LAST_LEVEL] and not any(recorded.levels[level] for level in IDLE_LEVELS), "the recording is not of the consoles"


def soak(pi: Pi) -> None:
    """A rig is one board, and 24 strings leave a board no pin for SPI. So each route gets a rig of its own, all at once."""
    if name := os.environ.get("SOAK_ROUTE"):
        _soak(pi, name, ROUTES[name](pi), int(os.environ.get("SOAK_SECONDS", 1200)))
    else:
        command = [sys.executable, Path(api.__file__).with_name("accept"), pi.program, __file__]
        rigs = {name: subprocess.Popen(command, env=os.environ | {"SOAK_ROUTE": name}) for name in ROUTES}
        failed = [name for name, rig in rigs.items() if rig.wait()]
        assert not failed, f"failed on {', '.join(failed)}"
