"""The network and the page while the service can open no more descriptors."""

import socket
import time

from api import call
from board import Strip, fill, sh, until
from console import PI, Console, group
from kit import spare_descriptors


def _start(pi, **settings):
    pi.run({"pixels": 2}, **settings)
    assert call("GET", "/api/status")[0] == 200
    time.sleep(1)  # the service closes that connection's descriptor


def news_of_an_interface_stops_no_packets(pi):
    desk, strip = Console(), Strip(pi)
    _start(pi, interfaces=["eth0"])
    strip.shows(fill(1), lambda: desk.sacn(1, fill(1), to=group(1)))
    with spare_descriptors(pi, 0):
        sh("ip -n pi addr add 198.51.100.2/24 dev eth0")
        time.sleep(0.5)
        strip.shows(fill(2), lambda: desk.sacn(1, fill(2), to=PI))
        time.sleep(2)
    strip.shows(fill(3), lambda: desk.sacn(1, fill(3), to=group(1)))
    assert until(lambda: "cannot be listed" not in call("GET", "/api/status")[1], 20), "the finding outlives its cause"


def a_client_waits_without_costing_cpu_and_is_then_served(pi):
    _start(pi)
    with spare_descriptors(pi, 0):
        client = socket.create_connection((PI, 8080), timeout=10)
        client.sendall(b"GET /healthz HTTP/1.1\r\nHost: pi\r\n\r\n")
        time.sleep(1)
        before = pi.usage()[0]
        time.sleep(2)
        used = pi.usage()[0] - before
    with client:
        assert client.recv(12) == b"HTTP/1.1 200"
    assert used < 0.3, f"the service used {used:.2f} s of CPU in 2 s while a client waited"
