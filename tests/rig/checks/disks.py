"""The shows' files on a drive that hangs, stalls, fails, is slow or holds only small files."""

import json
import os
import resource
import socket
import struct
import time
from concurrent.futures import ThreadPoolExecutor

from board import config, stream, until
from console import PI, Console

from kit import Drive, ask, counting, fseq, get, ready, vitals

SONG = fseq([bytes([index]) * 3000 for index in range(200)])


def _start(pi, drive, pixels=2, **shows):
    (drive.files / "a.fseq").write_bytes(SONG)
    pi.run({"pixels": pixels}, shows={"folder": str(drive.path)} | shows)
    ready(pi)


def _file_requests(pi):
    """The answers to one request of each kind that needs the disk, all made at once."""
    requests = [("GET", "/api/shows"), ("GET", "/api/shows/a.fseq"), ("PUT", "/api/shows/b.fseq", counting(40)),
                ("DELETE", "/api/shows/a.fseq"), ("PUT", "/api/player", {"show": "a.fseq"}), ("PUT", "/api/recorder", {"show": "c.fseq"})]
    with ThreadPoolExecutor(len(requests)) as pool:
        return list(pool.map(lambda request: ask(pi, *request, timeout=8), requests))


def every_request_to_a_stalled_drive_is_refused_and_works_again_afterwards(pi):
    with Drive(pi) as drive:
        _start(pi, drive)
        threads = vitals(pi)["threads"]
        drive.stall()
        for _ in range(10):
            for status, text in _file_requests(pi):
                assert status == 503 and str(drive.path) in text, (status, text)
        assert vitals(pi)["threads"] < threads + 12, (threads, vitals(pi))
        drive.stall(False)
        assert until(lambda: ask(pi, "GET", "/api/shows")[0] == 200, 5)
        assert until(lambda: os.listdir(drive.files) == ["a.fseq"], 5), os.listdir(drive.files)


def a_drive_with_errors_is_neither_empty_nor_missing_its_shows(pi):
    with Drive(pi) as drive:
        _start(pi, drive, idle=["a.fseq"])
        drive.set("eio")
        for status, text in _file_requests(pi):
            assert status == 500 and "Input/output error" in text, (status, text)
        doctor = pi.command("doctor")
        assert doctor.returncode == 1 and "Input/output error" in doctor.stdout and "There is no show" not in doctor.stdout, doctor.stdout


def a_slow_sync_is_not_called_a_hang(pi):
    with Drive(pi) as drive:
        _start(pi, drive)
        drive.set("sync", 5)
        with ThreadPoolExecutor(1) as pool:
            upload = pool.submit(ask, pi, "PUT", "/api/shows/b.fseq", SONG, 40)
            while not upload.done():
                assert all(show["error"] is None for show in get(pi, "/api/shows")["shows"])
                time.sleep(0.5)
        assert upload.result()[0] == 200, upload.result()


def an_upload_whose_sync_hangs_is_refused_and_replaces_nothing(pi):
    with Drive(pi) as drive:
        _start(pi, drive)
        drive.set("sync", 18)
        status, text = ask(pi, "PUT", "/api/shows/a.fseq", counting(40), timeout=25)
        assert status == 503, (status, text)
        assert until(lambda: ask(pi, "GET", "/api/shows")[0] == 200, 10, lambda: time.sleep(0.3))
        assert os.listdir(drive.files) == ["a.fseq"] and (drive.files / "a.fseq").read_bytes() == SONG


def an_upload_whose_client_stalls_times_out(pi):
    with Drive(pi) as drive, socket.socket() as client:
        _start(pi, drive)
        client.settimeout(25)
        client.connect((PI, 8080))
        token = (pi.state / "token").read_text().strip()
        head = f"PUT /api/shows/b.fseq HTTP/1.1\r\nHost: box\r\nX-Api-Key: {token}\r\nContent-Length: {len(SONG)}\r\n\r\n"
        client.sendall(head.encode() + SONG[:400_000])
        assert ask(pi, "PUT", "/api/shows/c.fseq", SONG)[0] == 200
        assert client.recv(100).startswith(b"HTTP/1.1 408")
        assert sorted(os.listdir(drive.files)) == ["a.fseq", "c.fseq"]


def a_write_past_the_largest_file_is_a_clear_refusal(pi):
    with Drive(pi) as drive:
        _start(pi, drive)
        drive.set("largest", 100_000)
        status, text = ask(pi, "PUT", "/api/shows/b.fseq", SONG)
        assert status == 507 and "FAT32" in text, (status, text)
        assert os.listdir(drive.files) == ["a.fseq"]

        resource.prlimit(pi.process.pid, resource.RLIMIT_FSIZE, (50_000, 50_000))
        status, text = ask(pi, "PUT", "/api/config", json.dumps(config({"pixels": 3})).encode() + b" " * 60_000)
        assert status == 507 and "largest size" in text, (status, text)


def a_recording_on_a_hung_drive_is_reported_and_makes_way_for_another(pi):
    desk = Console()
    with Drive(pi) as drive:
        _start(pi, drive, 170)
        assert ask(pi, "PUT", "/api/recorder", {"show": "take.fseq"})[0] == 200
        stream(lambda _: desk.sacn(1, os.urandom(510)), 40, 1.5)
        drive.set("hang")
        time.sleep(1.5)
        status, text = ask(pi, "DELETE", "/api/recorder", timeout=6)
        assert status == 200 and "not answering" in text and not json.loads(text)["recording"], (status, text)
        assert ask(pi, "PUT", "/api/config", config({"pixels": 170}))[0] == 200
        assert ask(pi, "PUT", "/api/recorder", {"show": "take.fseq"})[0] == 200
        assert json.loads(ask(pi, "DELETE", "/api/recorder")[1])["error"] is None
        drive.set("hang", 0)
        assert until(lambda: struct.unpack_from("<I", (drive.files / "take.fseq").read_bytes(), 14)[0] > 100, 5)


def a_recording_that_is_killed_while_it_starts_leaves_nothing(pi):
    with Drive(pi) as drive:
        for killed_after in 0.5, 1.5:  # before its rename, and after it
            _start(pi, drive)
            drive.set("sync", 1)
            ask(pi, "PUT", "/api/recorder", {"show": "take.fseq"}, timeout=killed_after)
            pi.kill()
            drive.set("sync", 0)
            assert len(os.listdir(drive.files)) == 2
            _start(pi, drive)
            assert until(lambda: os.listdir(drive.files) == ["a.fseq"], 5), os.listdir(drive.files)
            pi.kill()
