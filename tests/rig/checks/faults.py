"""Disks that fill, stall or hang, descriptors that run out, and a status that must tell the truth."""

import http.client
import json
import os
import time

from board import Strip, config, fill, stream, until
from console import PI, Console
from kit import Drive, ask, counting, fseq, get, multisync, ready, spare_descriptors, store, vitals


def _start(pi, pixels=2, **shows):
    pi.run({"pixels": pixels}, shows=shows)
    ready(pi)


def _moves(strip, seconds):
    since = time.monotonic()
    return until(lambda: len({frame for frame in strip.frames(since) if any(frame)}) > 5, seconds)


def a_recording_that_reaches_the_largest_file_ends_and_the_service_runs_on(pi):
    desk = Console()
    with Drive(pi) as drive:
        drive.set("largest", 60_000)  # FAT32's 4 GB
        _start(pi, 170, folder=str(drive.path))
        ask(pi, "PUT", "/api/recorder", {"show": "take.fseq"})
        stream(lambda _: desk.sacn(1, os.urandom(510)), 40, 4)
        assert pi.alive, f"the service died with signal {-pi.process.returncode}"
        assert get(pi, "/api/recorder")["error"]


def an_idle_list_with_a_missing_show_survives_a_stall_of_the_disk(pi):
    with Drive(pi) as drive:
        (drive.files / "loop.fseq").write_bytes(counting(40))
        _start(pi, folder=str(drive.path), idle=["loop.fseq", "gone.fseq"])
        assert _moves(Strip(pi), 3)
        drive.set("hang")
        time.sleep(3)
        drive.set("hang", 0)
        time.sleep(2)
        assert _moves(Strip(pi), 10), f"nothing plays since the stall; the pixels show {list(Strip(pi).now())}"


def a_pixel_past_the_end_can_be_tested_beside_an_idle_list(pi):
    store(pi, "idle.fseq", counting(40))
    _start(pi, idle=["idle.fseq"])
    answer = ask(pi, "PUT", "/api/outputs/out0/test", {"pattern": "pixel", "pixel": 3})
    assert answer[0] == 204, f"the answer is {answer}, and the log says nothing"


def _replace_while_playing(pi, by_hand):
    with Drive(pi) as drive:
        (drive.files / "a.fseq").write_bytes(fseq([fill(7)] * 10))
        _start(pi, folder=str(drive.path), idle=[] if by_hand else ["a.fseq"])
        if by_hand:
            ask(pi, "PUT", "/api/player", {"show": "a.fseq", "loop": True})
        strip = Strip(pi)
        strip.shows(fill(7))
        since = time.monotonic()
        drive.set("sync", 0.4)  # a slow card
        assert ask(pi, "PUT", "/api/shows/a.fseq", fseq([fill(8)] * 10))[0] == 200
        time.sleep(3)
        assert strip.now() == fill(8), f"the loop has ended: {get(pi, '/api/player')['error']}"
        assert fill(0) not in strip.frames(since), "the pixels went dark between the old show and the new"


def a_loop_survives_an_upload_of_its_show(pi):
    _replace_while_playing(pi, by_hand=True)


def a_hung_disk_is_reported(pi):
    with Drive(pi) as drive:
        (drive.files / "a.fseq").write_bytes(counting(4000))
        _start(pi, folder=str(drive.path), idle=["a.fseq"])
        assert _moves(Strip(pi), 3)
        drive.set("hang")
        time.sleep(20)
        status = get(pi)
        assert status["findings"] or status["player"]["warnings"], f"frozen for 20 s, and the status says {status['player']}"


def an_edit_can_leave_a_hung_disk(pi):
    with Drive(pi) as drive:
        (drive.files / "a.fseq").write_bytes(counting(4000))
        store(pi, "spare.fseq", fseq([fill(255)] * 10))
        _start(pi, folder=str(drive.path), idle=["a.fseq"])
        drive.set("hang")
        time.sleep(2)
        assert ask(pi, "PUT", "/api/config", config({"pixels": 2}, shows={"idle": ["spare.fseq"]}))[0] == 200
        Strip(pi).shows(fill(255), seconds=8)


def a_hung_disk_leaves_the_page_and_blackout_working(pi):
    with Drive(pi) as drive:
        (drive.files / "a.fseq").write_bytes(counting(40))
        _start(pi, folder=str(drive.path))
        drive.set("hang")
        for _ in range(64):  # an open Shows view asks every 5 s, and gives up after 8
            ask(pi, "GET", "/api/shows", timeout=0.3)
            ask(pi, "GET", "/healthz")
        answered = until(lambda: ask(pi, "PUT", "/api/blackout", timeout=3)[0] == 204, 25, lambda: time.sleep(1))
        assert answered, f"no client is connected, and every request is dropped; {vitals(pi)['threads']} threads"


def a_master_that_sends_only_frames_is_followed_after_a_late_upload(pi):
    desk, start = Console(), time.monotonic()

    def send(_):
        multisync(desk, "song.fseq", frame=1 + int((time.monotonic() - start) / 0.05))

    _start(pi, multiSync=True)
    stream(send, 1, 2)
    ask(pi, "PUT", "/api/shows/song.fseq", counting(1000, 50))
    stream(send, 1, 5)
    box, master = get(pi, "/api/player")["atSeconds"], time.monotonic() - start
    assert abs(box - master) < 1, f"the box is at {box} s, and the master at {master:.0f}"


def the_loss_colour_is_not_called_live(pi):
    desk, strip = Console(), Strip(pi)
    pi.run({"pixels": 2, "onLoss": {"action": "color", "color": "#101010", "afterSeconds": 1}},
           sacn={"onSyncLoss": "freeze", "timeoutSeconds": 10})
    stream(lambda _: (desk.sacn(1, fill(9), sync=7), desk.sacn_sync(7)), 30, 1)
    strip.shows(fill(16))
    stream(lambda _: desk.sacn(1, fill(50), sync=7), 30, 3)
    output = get(pi)["outputs"][0]
    assert strip.now() != fill(16) or output["state"] != "live", f"the loss colour shows, and the state is live, cause {output['cause']}"


def a_show_that_is_playing_is_not_called_missing(pi):
    _start(pi, idle=["song.fseq"])
    time.sleep(0.5)
    ask(pi, "PUT", "/api/shows/song.fseq", counting(4000))
    assert _moves(Strip(pi), 3)
    assert until(lambda: not get(pi, "/api/player")["warnings"], 3), get(pi, "/api/player")


def _switch_multisync_on(pi, spare):
    _start(pi)
    connection = http.client.HTTPConnection(PI, 8080, timeout=5)

    def save(text):
        connection.request("PUT", "/api/config", json.dumps(text), {"X-Api-Key": (pi.state / "token").read_text().strip()})
        response = connection.getresponse()
        return response.status, response.read().decode()

    save(config({"pixels": 2}))
    time.sleep(1.5)
    with spare_descriptors(pi, spare):
        try:
            return save(config({"pixels": 5}, shows={"multiSync": True}))
        except ConnectionError:
            return None, ""
        finally:
            time.sleep(0.7)


def a_save_that_is_refused_changes_nothing(pi):
    status, text = _switch_multisync_on(pi, spare=1)
    saved, lit = json.loads(pi.config_file.read_text())["outputs"][0]["pixels"], len(Strip(pi).now()) // 3
    assert status == 200 or (saved, lit) == (2, 2), (
        f"{status} {text[10:50]}..., but the file has {saved} pixels, the wire {lit}, and /api/patch {get(pi, '/api/patch')['outputs'][0]['pixels']}")


def an_edit_that_could_not_be_read_is_read_again(pi):
    _start(pi)
    time.sleep(1)
    with spare_descriptors(pi, 0):
        pi.configure(config({"pixels": 5}))
        time.sleep(1.5)
    assert until(lambda: not get(pi)["config"]["errors"], 8), get(pi)["config"]["errors"]


def a_save_that_is_killed_leaves_nothing_for_ever(pi):
    with Drive(pi) as drive:
        pi.config_file = drive.path / "pixelbridge.json"
        _start(pi)
        drive.set("sync", 1.5)
        ask(pi, "PUT", "/api/config", config({"pixels": 3}), timeout=0.7)
        pi.kill()
        drive.set("sync", 0)
        _start(pi)
        ask(pi, "PUT", "/api/config", config({"pixels": 4}))
        assert os.listdir(drive.files) == ["pixelbridge.json"], os.listdir(drive.files)


def a_box_with_nothing_left_to_play_is_not_healthy(pi):
    _start(pi, idle=["gone.fseq"])
    assert until(lambda: ask(pi, "GET", "/healthz")[0] == 503, 5), "the idle list's only show is missing, and /healthz says ok"
    assert pi.command("doctor").returncode == 1
    ask(pi, "PUT", "/api/shows/gone.fseq", counting(40))
    assert until(lambda: ask(pi, "GET", "/healthz")[0] == 200, 5), "the fault outlives its cause"
