"""A virtual Raspberry Pi: private network and mount namespaces, a board's /sys and /boot, and its drivers' stand-ins."""

import json
import os
import shutil
import struct
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import logs
import pio
import wire
from console import ARTNET, HOSTS, PI, SACN

LSB_FIRST, NO_CS = 0x08, 0x40
RECORD = struct.Struct("<QHHI")
ON_PI = ["nsenter", "--net=/run/netns/pi"]
UNPRIVILEGED = ["setpriv", "--bounding-set=-all", "--inh-caps=-all"]


@dataclass(frozen=True)
class Model:
    name: str
    compatible: str
    mhz: int
    buses: tuple[int, ...]
    dma: tuple[int, ...]
    gapless: tuple[int, ...]
    refused_modes: int = LSB_FIRST


MODELS = {
    "zero2": Model("Raspberry Pi Zero 2 W Rev 1.0", "raspberrypi,model-zero-2-w\0brcm,bcm2837", 400, (0,), (0,), (0,)),
    "pi3": Model("Raspberry Pi 3 Model B Plus Rev 1.3", "raspberrypi,3-model-b-plus\0brcm,bcm2837", 250, (0,), (0,), (0,)),
    "pi4": Model("Raspberry Pi 4 Model B Rev 1.4", "raspberrypi,4-model-b\0brcm,bcm2711", 500, (0, 3, 4), (0,), (0,)),
    # Nobody has published whether Pi 5 pauses between bytes, so the rig assumes that it does.
    "pi5": Model("Raspberry Pi 5 Model B Rev 1.0", "raspberrypi,5-model-b\0brcm,bcm2712", 200,
                 (0, 1, 2, 3), (0, 1, 2, 3), (), LSB_FIRST | NO_CS),
    "other": Model("Acme Fruit Board 9", "acme,fruit-9", 300, (0,), (), ()),
}


def sh(command: str) -> None:
    subprocess.run(command, shell=True, check=True)


def isolate() -> Path:
    """Runs this program again in namespaces of its own, so that no packet or mount reaches the host."""
    if os.environ.get("RIG_ISOLATED") != str(os.getpid()):
        os.environ["RIG_ISOLATED"] = str(os.getpid())
        os.execvp("unshare", ["unshare", "--mount", "--net", sys.executable, "-B", *sys.argv])
    sh("mount -t tmpfs none /run && mount -t tmpfs none /dev && mkdir -m 1777 /dev/shm /run/rig /run/sysfs"
       " && ln -s /proc/self/fd /dev/fd && ip link set lo up"
       " && for d in 'null c 1 3' 'zero c 1 5' 'random c 1 8' 'urandom c 1 9'; do mknod -m 666 /dev/$d; done"
       " && for d in /sys/module /sys/firmware /sys/class /boot; do mount -t tmpfs none $d; done"
       " && ln -s /run/sysfs/class/net /sys/class/net")
    Path("/proc/self/comm").write_text("systemd")  # .NET knows that it is a service by its parent's name
    shim = Path("/run/rig/spidev.so")
    library = ["-shared", "-fPIC"]
    for source, kind, output in (("spidev.c", library, shim), ("probe.c", library, pio.PROBE), ("rp1.c", [], pio.CHIP)):
        subprocess.run(["gcc", "-O2", *kind, Path(__file__).with_name(source), "-o", output], check=True)
    return shim


def until(condition: Callable[[], object], seconds: float, meanwhile: Callable[[], object] = lambda: None) -> bool:
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        meanwhile()
        time.sleep(0.025)
        if condition():
            return True
    return False


def stream(send: Callable[[int], object], fps: float, seconds: float) -> None:
    start = time.monotonic()
    for index in range(round(fps * seconds)):
        send(index)
        time.sleep(max(0.0, start + (index + 1) / fps - time.monotonic()))


def write(path: str, text: str) -> None:
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(text)


class Pi:
    """One board, cabled to the console's namespace, with at most one running service."""

    def __init__(self, program: str, shim: Path):
        self.program, self.shim = program, shim
        self.process: subprocess.Popen[bytes] | None = None
        self.home = Path(tempfile.mkdtemp(dir="/run/rig"))
        self.home.chmod(0o777)
        self.config_file, self.state = self.home / "etc" / "pixelbridge.json", self.home / "state"
        self.config_file.parent.mkdir()
        self.state.mkdir()
        self.pins = pio.Pins(self.home / "pio0.log")
        sh("ip netns add pi && ip -n pi link set lo up")
        sh(" ".join(ON_PI) + " mount -t sysfs none /run/sysfs")
        self.plug_in()
        self.boot("pi4")

    def close(self) -> None:
        self.kill()
        self.pins.power_off()
        sh("umount /run/sysfs; ip link del desk 2>/dev/null; ip netns del pi")
        shutil.rmtree(self.home)

    def plug_in(self) -> None:
        sh("ip link add name desk type veth peer name eth0 netns pi && ip link set desk up"
           + "".join(f" && ip addr add {host}/24 brd + dev desk" for host in HOSTS)
           + f" && ip -n pi addr add {PI}/24 brd + dev eth0 && ip -n pi link set eth0 up")
        assert until(lambda: Path("/sys/class/net/eth0/operstate").read_text() == "up\n", 5), "the rig's link is down"

    def unplug(self) -> None:
        sh("ip link del desk")

    def boot(self, model: str, bufsiz: int = 65536, idle_mhz: int | None = None, kernel: str = "6.18") -> None:
        """idle_mhz leaves the core clock unpinned and running at that rate. kernel picks the PIO driver: 6.12 or 6.18."""
        self.kill()
        self.model = MODELS[model]
        sh("rm -rf /dev/spidev* /sys/class/spi_master /dev/pio0 /sys/class/rp1-pio /dev/dri /sys/class/drm /sys/class/graphics")
        if model == "pi5":
            sh("mknod -m 666 /dev/pio0 c 1 3 && mkdir -p /sys/class/rp1-pio/pio0")
        for bus in self.model.buses:
            sh(f"mknod -m 666 /dev/spidev{bus}.0 c 1 3 && mkdir -p /sys/class/spi_master/spi{bus}/device")
        for bus in self.model.dma:
            sh(f"cd /sys/class/spi_master/spi{bus}/device && mkdir dma:tx dma:rx")
        write("/sys/module/spidev/parameters/bufsiz", f"{bufsiz}\n")
        write("/sys/firmware/devicetree/base/model", self.model.name + "\0")
        write("/sys/firmware/devicetree/base/compatible", self.model.compatible + "\0")
        pinned = "" if idle_mhz or model == "pi5" else f"core_freq={self.model.mhz}\ncore_freq_min={self.model.mhz}\n"
        write("/boot/firmware/config.txt", "dtparam=spi=on\n\n[cm4]\notg_mode=1\n\n[all]\n" + pinned)
        write("/boot/firmware/cmdline.txt", "console=tty1 rootwait" + f" spidev.bufsiz={bufsiz}" * (bufsiz != 4096) + "\n")
        self.environment = os.environ | {
            "LD_PRELOAD": str(self.shim), "RIG_DIR": str(self.home), "RIG_BUFSIZ": str(bufsiz),
            "RIG_CLOCK_HZ": f"{self.model.mhz}000000", "RIG_REAL_CLOCK_HZ": f"{idle_mhz or self.model.mhz}000000",
            "RIG_GAPLESS_BUSES": str(sum(1 << bus for bus in self.model.gapless)),
            "RIG_RP1": str(pio.CHIP), "RIG_PIO_QUEUES": {"6.12": "0", "6.18": "1"}[kernel],
            "RIG_REFUSED_MODES": str(self.model.refused_modes), "STATE_DIRECTORY": str(self.state)}

    def configure(self, config: dict | bytes) -> None:
        """Saves the config as an editor does: a new file, renamed over the old."""
        draft = self.config_file.with_suffix(".tmp")
        draft.write_bytes(config if isinstance(config, bytes) else json.dumps(config, indent=2).encode())
        draft.replace(self.config_file)

    def command(self, *arguments: str) -> subprocess.CompletedProcess[str]:
        return subprocess.run([*ON_PI, *UNPRIVILEGED, self.program, *arguments, "--config", self.config_file],
                              env=self.environment, text=True, timeout=30, stdin=subprocess.DEVNULL,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT)

    def spawn(self, command: list[str]) -> None:
        self.kill()
        self.seen: dict[int, list[wire.Transfer]] = {bus: [] for bus in self.model.buses}
        self.read = dict.fromkeys(self.model.buses, 0)
        for log in self.home.glob("spidev*.log"):
            log.unlink()
        self.pins.power_off()
        with open(self.home / "output", "wb") as output:
            self.process = subprocess.Popen([*ON_PI, *command], env=self.environment,
                                            stdin=subprocess.DEVNULL, stdout=output, stderr=output)

    def run(self, *outputs: dict, wait: bool = True, **settings: object) -> None:
        """Starts the service. An output's name, device, chip and universe have defaults."""
        if outputs:
            self.configure(config(*outputs, **settings))
        self.spawn([*UNPRIVILEGED, self.program, "run", "--config", str(self.config_file)])
        if wait:
            started = until(lambda: any(map(self.transfers, self.model.buses)) or self.pins.pulsed() or not self.alive, 15)
            assert started and self.alive, "no first frame after start"
            until(lambda: self.listens(ARTNET) and self.listens(SACN), 3)

    def listens(self, port: int) -> bool:
        assert self.process
        return any(f":{port:04X} " in table.read_text() for table in Path(f"/proc/{self.process.pid}/net").glob("udp*"))

    @property
    def alive(self) -> bool:
        return self.process is not None and self.process.poll() is None

    def kill(self) -> None:
        if self.process:
            self.process.kill()
            self.process.wait()

    def log(self) -> str:
        return (self.home / "output").read_text(errors="replace") if self.process else ""

    def fault(self, kind: str, on: bool, bus: int | str = 0) -> None:
        """Makes transfers 'fail' with EIO or 'hang'. README.md has the further faults of bus 'pio0'."""
        flag = self.home / (f"{bus}.{kind}" if bus == "pio0" else f"spidev{bus}.0.{kind}")
        flag.touch() if on else flag.unlink()

    def transfers(self, bus: int = 0, since: float = 0) -> list[wire.Transfer]:
        log = self.home / f"spidev{bus}.0.log"
        if log.exists():
            with open(log, "rb") as file:
                file.seek(self.read[bus])
                while len(header := file.read(RECORD.size)) == RECORD.size:
                    start, divider, gap, length = RECORD.unpack(header)
                    if len(data := file.read(length)) < length:
                        break
                    assert length <= 65532 or self.model is MODELS["pi5"], "this board splits a transfer so long"
                    self.seen[bus].append(wire.Transfer(start / 1e9, divider * 1000 / self.model.mhz, gap, data))
                    self.read[bus] = file.tell()
        return [transfer for transfer in self.seen[bus] if transfer.start >= since]

    def forget(self) -> None:
        """Frees the SPI transfers that have been read."""
        for bus, transfers in self.seen.items():
            transfers.clear()
            logs.free(self.home / f"spidev{bus}.0.log", self.read[bus])

    def usage(self) -> tuple[float, int]:
        """CPU seconds used so far, and resident memory in kB."""
        assert self.process
        proc = Path(f"/proc/{self.process.pid}")
        cpu = sum(int(task.read_text().split()[0]) for task in proc.glob("task/*/schedstat")) / 1e9
        return cpu, int((proc / "status").read_text().split("VmRSS:")[1].split()[0])


def config(*outputs: dict, **settings: object) -> dict:
    def complete(index: int, output: dict) -> dict:
        address = {} if {"segments", "ddpChannel"} & output.keys() else {"universe": 1}
        return {"name": f"out{index}", "device": "/dev/spidev0.0", "chip": "tm1804"} | address | output

    return {"version": 1, "outputs": [complete(*pair) for pair in enumerate(outputs)]} | settings


class Strip:
    """The pixels on one bus."""

    def __init__(self, pi: Pi, chip: str | wire.Datasheet | None = "tm1804", speed: str = "high", bus: int = 0):
        """A chip of None is a clocked one: its bytes are shown as sent."""
        self.pi, self.bus, self.name = pi, bus, f"bus {bus}"
        self.sheet = wire.SHEETS[chip, speed] if isinstance(chip, str) else chip

    def transfers(self, since: float = 0) -> list[wire.Transfer]:
        return self.pi.transfers(self.bus, since)

    def latched(self, transfer: wire.Transfer) -> bytes:
        return wire.decode(transfer, self.sheet) if self.sheet else transfer.data

    def frames(self, since: float = 0) -> list[bytes]:
        return [frame for frame in map(self.latched, self.transfers(since)) if frame]

    def now(self) -> bytes:
        return next(filter(None, map(self.latched, reversed(self.transfers()))), b"")

    def shows(self, expected: bytes, send: Callable[[], object] = lambda: None, seconds: float = 3) -> None:
        if until(lambda: self.now() == expected, seconds, send):
            return
        shown = self.now()
        at = next((i for i, (a, b) in enumerate(zip(shown, expected)) if a != b), min(len(shown), len(expected)))
        raise AssertionError(f"{self.name} shows {len(shown)} bytes, expected {len(expected)};"
                             f" from byte {at}: {list(shown[at:at + 9])}, expected {list(expected[at:at + 9])}")

    def keeps(self, expected: bytes, seconds: float, send: Callable[[], object] = lambda: None) -> None:
        start = time.monotonic()
        until(lambda: False, seconds, send)
        for frame in [*self.frames(start), self.now()]:
            assert frame == expected, f"{self.name} changed to {list(frame[:9])}, expected {list(expected[:9])}"


class Lane(Strip):
    """The pixels on one PIO pin of a Pi 5. A frame appears once its reset time has passed."""

    def __init__(self, pi: Pi, gpio: int, chip: str | wire.Datasheet = "tm1804", speed: str = "high", inverted: bool = False):
        super().__init__(pi, chip, speed)
        self.gpio, self.inverted, self.name = gpio, inverted, f"GPIO {gpio}"

    def transfers(self, since: float = 0) -> list[wire.Burst]:
        """One for each frame, with its `start` and `seconds`."""
        return [burst for burst in self.pi.pins.bursts(self.gpio, self.sheet, self.inverted) if burst.start >= since]

    def latched(self, transfer: wire.Burst) -> bytes:
        return wire.decode_burst(transfer, self.sheet)


def ramp(length: int, seed: int = 0) -> bytes:
    """Test data with all 256 values and no period that a universe or pixel boundary could hide."""
    return bytes((index * 7 + index // 251 + seed) % 256 for index in range(length))


def fill(value: int, pixels: int = 2) -> bytes:
    return bytes([value]) * 3 * pixels
