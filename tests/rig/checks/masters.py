"""Which MultiSync master is followed, and a remote that cannot open its port at first."""

import http.client
import json
import os
import resource
import time

import api
from board import Strip, config, fill, until
from checks.shows import _fseq, _multisync, _store
from console import PI, Console

SYNC = 2


def _findings():
    return " ".join(finding["message"] for finding in json.loads(api.call("GET", "/api/status")[1])["findings"])


def a_second_master_is_named_until_the_config_chooses_one(pi):
    first, second, strip = Console(0), Console(1), Strip(pi)
    _store(pi, "first.fseq", _fseq([fill(1)] * 2000, 25))
    _store(pi, "second.fseq", _fseq([fill(2)] * 2000, 25))
    pi.run({"pixels": 2}, shows={"multiSync": True})
    start = time.monotonic()

    def play_first():
        _multisync(first, SYNC, "first.fseq", time.monotonic() - start)

    def play_both():
        play_first()
        _multisync(second, SYNC, "second.fseq", time.monotonic() - start)

    strip.shows(fill(1), play_first)
    strip.keeps(fill(1), 0.5, play_both)
    assert until(lambda: second.address in _findings(), 3, play_both), f"the second master is not named: {_findings()}"
    assert until(lambda: second.address not in _findings(), 8), "the finding stays after both masters have gone silent"

    strip.keeps(fill(1), 0.2, play_first)
    pi.configure(config({"pixels": 2}, shows={"multiSync": True, "multiSyncFrom": second.address}))
    strip.shows(fill(2), play_both)
    strip.keeps(fill(2), 0.5, play_both)
    assert "MultiSync" not in _findings(), _findings()


def multisync_starts_by_itself_once_there_are_descriptors_again(pi):
    """Each number of spare descriptors stops the remote at another step. The save itself may be refused for want of them."""
    desk, reported = Console(), 0
    _store(pi, "song.fseq", _fseq([fill(7)] * 2000, 25))
    for spare in (1, 2, 3, 5, 7):
        pi.run({"pixels": 2})
        api.do(pi, "DELETE", "/api/player")
        headers = {"X-Api-Key": (pi.state / "token").read_text().strip()}
        connection = http.client.HTTPConnection(PI, 8080, timeout=10)

        def save(**settings):
            connection.request("PUT", "/api/config", json.dumps(config({"pixels": 2}, **settings)), headers)
            response = connection.getresponse()
            response.read()
            return response.status

        save()
        time.sleep(1)
        used = set(map(int, os.listdir(f"/proc/{pi.process.pid}/fd")))
        limits = resource.prlimit(pi.process.pid, resource.RLIMIT_NOFILE)
        resource.prlimit(pi.process.pid, resource.RLIMIT_NOFILE, ([fd for fd in range(999) if fd not in used][spare], limits[1]))
        status = save(shows={"multiSync": True})
        reported += status == 200 and until(lambda: "No MultiSync master can be followed" in pi.log(), 1)
        assert pi.alive, f"with {spare} spare descriptors the service has ended"

        resource.prlimit(pi.process.pid, resource.RLIMIT_NOFILE, limits)
        if status == 200:
            Strip(pi).shows(fill(7), lambda: _multisync(desk, SYNC, "song.fseq", 1), seconds=5)
            assert until(lambda: "being retried" not in _findings(), 3), _findings()
    assert reported, "no shortage of descriptors was reported"
