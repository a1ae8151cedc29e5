"""Long runs on the virtual Pi: accept PROGRAM benchmarks/rig/endurance.py (see docs/performance.md)."""

import os
import random
import signal
import sys
import threading
import time
from functools import partial
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent))
from board import Pi, Strip, config, fill, stream, until  # noqa: E402
from common import SenderWatch, beside, footprint, is_one_level, metric, viewer  # noqa: E402
from console import TERMINATED, Console  # noqa: E402
from wire import Transfer  # noqa: E402

PIXELS, FPS = 510, 40
STEADY = {"name": "steady", "pixels": PIXELS}


def _edited(number: int) -> dict:
    return {"name": "edited", "device": "/dev/spidev1.0", "pixels": PIXELS - number % 3 * 60, "brightness": 100 - number % 50}


def reloads_under_load(pi: Pi) -> None:
    pi.boot("pi5")
    pi.run(STEADY, _edited(0))
    desk, done, sizes = Console(), threading.Event(), []

    def edit() -> None:
        for number in range(1, 1101):
            applied = pi.log().count("Running ")
            pi.configure(config(STEADY, _edited(number)))
            pi.process.send_signal(signal.SIGHUP)
            assert until(lambda: pi.log().count("Running ") > applied, 5), "an edit was not applied"
            if number % 250 == 100:
                sizes.append(footprint(pi))
        done.set()

    editor = threading.Thread(target=edit)
    editor.start()
    frames = 0
    while editor.is_alive():
        stream(lambda index: desk.frame("artnet", 1, fill((frames + index) % 255 + 1, PIXELS)), 25, 1)
        frames += 25
    time.sleep(0.2)
    levels = [frame[0] for frame in Strip(pi).frames() if frame[0]]
    shown = 1 + sum(one != other for one, other in zip(levels, levels[1:]))
    print(f"untouched output: {shown} of {frames} frames shown; after 100, 350, 600, 850 and 1,100 reloads: {sizes}")
    assert done.is_set() and shown == frames


def soak(pi: Pi) -> None:
    """Every frame that is sent is one level throughout, and so is every merge or takeover of them. Any other frame is torn."""
    seconds = int(os.environ.get("SOAK_SECONDS", 1200))
    faulty = {"name": "faulty", "device": "/dev/spidev2.0", "pixels": PIXELS}
    pi.boot("pi5")
    pi.run(STEADY, _edited(0), faulty)
    main, backup, dice, watch = Console(0, "Main"), Console(1, "Backup"), random.Random(7), SenderWatch()
    sending, priority, sizes, fault = {main: True, backup: True}, 100, [], None

    def send(index: int) -> None:
        with watch.frame():
            if sending[main]:
                for universe in dice.sample((1, 2, 3), 3):
                    main.sacn(universe, fill(index * 3 + 1, 170), priority=priority)
            if sending[backup]:
                backup.frame("artnet", 1, fill(90 - index, PIXELS))

    with beside(viewer):
        for second in range(seconds):
            stream(send, FPS, 1)
            if dice.random() < 0.15:
                desk = dice.choice((main, backup))
                sending[desk], priority = not sending[desk], dice.choice((100, 150)) if desk is main else priority
                if desk is main and not sending[main] and dice.random() < 0.5:
                    with watch.frame():
                        for universe in (1, 2, 3):
                            main.sacn(universe, b"", options=TERMINATED)
            if second % 5 == 0:
                pi.configure(config(STEADY, _edited(second), faulty) if second % 20 else b"{ broken")
            if second % 15 == 0:
                pi.fault(fault := dice.choice(("fail", "hang")), True, bus=2)
            elif second % 15 == 4:
                pi.fault(fault, False, bus=2)
            if second % (seconds // 5) == seconds // 5 - 1:
                sizes.append(footprint(pi))

    # A shortened string gets one frame with a dark tail, which is meant.
    def whole(bus: int, transfer: Transfer) -> bool:
        return is_one_level(transfer) or bus == 1 and len(set(Strip(pi).latched(transfer).rstrip(b"\0"))) == 1

    frames = [(bus, transfer) for bus in range(3) for transfer in pi.transfers(bus)]
    torn = [(bus, transfer.start, list(Strip(pi).latched(transfer)[::510])) for bus, transfer in frames if not whole(bus, transfer)]
    unexplained = [(bus, at, levels) for bus, at, levels in torn if not watch.paused_before(at)]
    print(f"{seconds} s: {len(frames)} frames, {len(torn)} torn ({len(unexplained)} with no pause by the sender); "
          f"{metric('config_applied_total'):.0f} configs, {metric('output_faults_total'):.0f} failed transfers; at each fifth: {sizes}")
    assert pi.alive and not unexplained, unexplained[:10]

    # The first two fifths are for warming up. The margins are for the web server's threads and connections, which come and go.
    assert all(sizes[-1][what] - sizes[1][what] <= margin for what, margin in (("MB", 1), ("threads", 3), ("descriptors", 3))), sizes


def many_timeouts(pi: Pi) -> None:
    """A second sender on 16 universes is merged in and times out again and again, each time in the middle of the first one's frame."""
    segments = [{"universe": universe, "pixels": 1} for universe in range(1, 17)]
    pi.run({"chip": "ws2801", "segments": segments}, artnet={"timeoutSeconds": 1})
    main, backup = Console(0), Console(1)

    def send(index: int) -> None:
        if index % 44 == 0:
            backup.frame("artnet", 1, fill(200, 16), size=3)
        main.frame("sacn", 1, fill(index % 100 + 1, 16), size=3)

    stream(send, FPS, 110)
    frames = [set(transfer.data) for transfer in pi.transfers()]
    torn = sum(len(frame) > 1 for frame in frames)
    print(f"100 timeouts: {len(frames)} frames, {torn} torn")
    assert len(frames) >= 110 * FPS * 0.9 and torn == 0


def many_handovers(pi: Pi) -> None:
    """Two desks' packets are shuffled together, while one of them joins, changes priority and ends its stream every few frames."""
    pi.run({"chip": "ws2801", "segments": [{"universe": universe, "pixels": 1} for universe in (1, 2, 3)]})
    main, backup, dice, watch = Console(0), Console(1), random.Random(7), SenderWatch()
    priority = 0

    def send(index: int) -> None:
        nonlocal priority
        earlier, priority = priority, dice.choice((0, 50, 100, 150)) if index % 4 == 0 else priority
        packets = [partial(backup.artnet, universe, fill(index * 7 % 256, 1)) for universe in (1, 2, 3)]
        if priority or earlier:
            fields = {"priority": priority} if priority else {"options": TERMINATED}
            packets += [partial(main.sacn, universe, fill(index * 11 % 256, 1), **fields) for universe in (1, 2, 3)]
        with watch.frame():
            for packet in dice.sample(packets, len(packets)):
                packet()
                time.sleep(0.0002)

    stream(send, FPS, 60)
    frames = pi.transfers()
    torn = [transfer for transfer in frames if len(set(transfer.data)) > 1]
    unexplained = [(transfer.start, list(transfer.data[::3])) for transfer in torn if not watch.paused_before(transfer.start)]
    print(f"60 s of handovers: {len(frames)} frames, {len(torn)} torn ({len(unexplained)} with no pause by the sender)")
    assert len(frames) >= 60 * FPS * 0.9 and not unexplained, unexplained[:10]
