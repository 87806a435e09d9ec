"""UDP on loopback, IP between two network namespaces of the test's own, and docs/payloads.md."""

import json
import os
import random
import re
import shutil
import socket
import statistics
import subprocess
import time
import uuid

import pytest

from support.processes import finish, sockets, wait_until  # noqa: F401

PAGE = ("payloads.md", "A link to try")

SLOW_LINK = """
duration: 120s
link: {symbol_rate: 100kBd, feedback_delay: 100ms}
transmitter: {adapt: mode}
channel: {snr: 30dB, delay: 50ms}
"""


def stop(fadelink, process):
    fadelink("ctl", "stop")
    return json.loads(finish(process, 0).stdout)


@pytest.fixture
def ends():
    """A client's socket and a server's."""
    with socket.socket(type=socket.SOCK_DGRAM) as client:
        with socket.socket(type=socket.SOCK_DGRAM) as server:
            for end in (client, server):
                end.bind(("127.0.0.1", 0))
                end.settimeout(30)
            yield client, server


def start_udp(fadelink, client, server, *words):
    process = fadelink.start("run", fadelink.scenario(SLOW_LINK), "--json", "--udp-listen", 0,
                             "--udp-to", server.getsockname()[1], *words)
    line = process.stderr.readline()
    client.connect(("127.0.0.1", int(re.search(r"from 127\.0\.0\.1:(\d+) to", line)[1])))
    return process


@pytest.mark.parametrize("words", [(), ("--in-process",)])
def test_datagrams_cross_whole_and_replies_come_back_late(fadelink, ends, words):
    client, server = ends
    process = start_udp(fadelink, client, server, "--return-delay", 0.3, *words)
    sent = [random.Random(size).randbytes(size) for size in (0, 1, 1500, 20_000, 7)]
    for datagram in sent:
        client.send(datagram)
    for datagram in sent:
        arrived, gateway = server.recvfrom(65536)
        assert arrived == datagram
    began = time.monotonic()
    server.sendto(b"reply", gateway)
    assert client.recv(100) == b"reply" and time.monotonic() - began >= 0.3

    summary = stop(fadelink, process)
    assert summary["digest"] is None and summary["complete"] and summary["payload"] == {
        "kind": "udp",
        "forward": dict(offered=5, dropped=0, delivered=5, delivered_bytes=21_508),
        "back": dict(offered=1, dropped=0, delivered=1, delivered_bytes=5),
    }


def test_the_queue_is_bounded_and_counts_its_drops(fadelink, ends):
    client, server = ends
    process = start_udp(fadelink, client, server, "--queue", 5 * 1016 + 100)
    client.send(b"first")
    assert server.recv(2000) == b"first"
    fadelink("ctl", "pause")
    for number in range(40):
        client.send(bytes([number]) * 1000)
    client.send(b"last")
    fadelink("ctl", "resume")
    assert [datagram[0] for datagram in iter(lambda: server.recv(2000), b"last")] == [0, 1, 2, 3, 4]
    forward = stop(fadelink, process)["payload"]["forward"]
    assert (forward["offered"], forward["dropped"], forward["delivered"]) == (42, 35, 7)


@pytest.mark.parametrize("words, cause", [
    ("--udp-listen 0", "go together"),
    ("--udp-listen 70000 --udp-to {port}", "such as 5000"),
    ("--udp-listen 0 --udp-to 127.0.0.1:", "such as 5000"),
    ("--udp-listen {port} --udp-to {port}", "cannot listen on UDP 127.0.0.1:"),
    ("--udp-listen 0 --udp-to {port} --speed 2", "real time"),
    ("--udp-listen 0 --udp-to {port} --set expect=[digest==1-0123456789abcdef]", "no digest"),
    ("--tun fl0", "two different names"),
    ("--tun fl0,fl0", "two different names"),
])
def test_refusals(fadelink, ends, words, cause):
    words = words.format(port=ends[1].getsockname()[1]).split()
    assert cause in fadelink("run", fadelink.scenario(SLOW_LINK), *words, status=2).stderr


def free_port():
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def test_a_link_may_not_feed_itself(fadelink):
    port = free_port()
    words = ("--udp-listen", port, "--udp-to", f"localhost:{port}")
    assert "go round" in fadelink("run", fadelink.scenario(SLOW_LINK), *words, status=2).stderr


def ip(*words):
    subprocess.run(["ip", *words], check=True, timeout=60)


class Namespaces:
    def __init__(self, fadelink):
        self.fadelink = fadelink
        self.near, self.far = (f"fadelink-{uuid.uuid4().hex[:12]}" for _ in range(2))

    def start(self, namespace, *words):
        command = ["ip", "netns", "exec", namespace, *map(str, words)]
        self.fadelink.started.append(subprocess.Popen(command, **self.fadelink.options({})))
        return self.fadelink.started[-1]

    def link(self, scenario, *words):
        """Joins the two by a link, from 10.77.0.1 to 10.77.0.2."""
        process = self.start(self.near, self.fadelink.executable, "run", "--json",
                             "--tun", "fl0,fl1", self.fadelink.scenario(scenario), *words)
        assert process.stderr.readline() == "Carrying IP from fl0 to fl1\n"
        ip("-n", self.near, "link", "set", "fl1", "netns", self.far)
        for namespace, device, host in ((self.near, "fl0", 1), (self.far, "fl1", 2)):
            ip("-n", namespace, "address", "add", f"10.77.0.{host}/24", "dev", device)
            ip("-n", namespace, "link", "set", device, "up")
        return process


@pytest.fixture
def namespaces(fadelink):
    for tool in ("ip", "ping", "iperf3"):
        if not shutil.which(tool):
            pytest.skip(f"{tool} is not installed")
    if not os.access("/dev/net/tun", os.R_OK | os.W_OK):
        pytest.skip("/dev/net/tun is missing or closed to this user")
    made = Namespaces(fadelink)
    try:
        try:
            ip("netns", "add", made.near)
            ip("netns", "add", made.far)
            ip("-n", made.near, "tuntap", "add", "dev", "probe", "mode", "tun")
        except subprocess.CalledProcessError:
            pytest.skip("namespaces and TUN devices need CAP_SYS_ADMIN and CAP_NET_ADMIN")
        yield made
    finally:
        for name in (made.near, made.far):
            subprocess.run(["ip", "netns", "delete", name], capture_output=True, timeout=60)


def test_ping_takes_both_delays(fadelink, namespaces):
    process = namespaces.link(SLOW_LINK)
    ping = namespaces.start(namespaces.near, *"ping -c 5 -i 0.2 -s 3000 -w 60 10.77.0.2".split())
    times_ms = [float(each) for each in re.findall(r"time=([\d.]+)", finish(ping, 0, 90).stdout)]
    assert len(times_ms) >= 5 and min(times_ms) >= 50 + 100
    payload = stop(fadelink, process)["payload"]
    assert payload["kind"] == "tun" and payload["back"]["delivered_bytes"] > 5 * 3000


def test_udp_throughput_reaches_the_goodput_and_follows_a_fade(fadelink, namespaces):
    # The fade repeats, so any 8 s hold the same share of it, however late iperf3 starts.
    fading = SLOW_LINK + """
timeline: [{at: 0s, loss: 17dB, for: 2s, every: 4s}]
expect:
  - {from: 4s, to: 8s, that: goodput_bps > 0}
  - {from: 4.5s, to: 6s, that: goodput_bps > 0}
  - {from: 6.5s, to: 8s, that: goodput_bps > 0}
"""
    process = namespaces.link(fading, "--queue", 32_000)
    server = namespaces.start(namespaces.far, *"iperf3 -s -1 -J -i 0.5".split())
    wait_until(lambda: finish(namespaces.start(namespaces.far, "ss", "-Htl"), 0).stdout)
    client = "iperf3 -c 10.77.0.2 -u -b 700k -l 1200 -t 10 --connect-timeout 30000"
    finish(namespaces.start(namespaces.near, *client.split()), 0, 90)
    intervals = [each["sum"] for each in json.loads(finish(server, 0).stdout)["intervals"]]
    summary = stop(fadelink, process)

    mean, faded, clear = (each["measured"] for each in summary["expectations"])
    steady = [each for each in intervals if 1.25 < each["end"] < 9.25]
    throughput = 8 * sum(each["bytes"] for each in steady) / sum(each["seconds"] for each in steady)
    low, _, high = statistics.quantiles(each["bits_per_second"] for each in steady)
    print(f"{throughput / mean:.1%} of {mean:.0f} bit/s; {low:.0f} of {faded:.0f} in the fade, "
          f"{high:.0f} of {clear:.0f} outside it")
    assert throughput >= 0.9 * mean
    # Half a second in the fade holds only ten datagrams, so one more or less is a tenth.
    assert faded < clear / 2
    assert low == pytest.approx(faded, rel=0.25) and high == pytest.approx(clear, rel=0.25)
    assert summary["payload"]["forward"]["dropped"] > 0


def test_a_deleted_device_ends_the_run(namespaces):
    process = namespaces.link(SLOW_LINK)
    ip("-n", namespaces.far, "link", "delete", "fl1")
    assert "the TUN device fl1 has been deleted" in finish(process, 3).stderr


def test_without_the_privilege_it_says_what_is_needed(fadelink, namespaces):
    unprivileged = ("setpriv", "--bounding-set", "-net_admin", "--inh-caps", "-net_admin")
    process = namespaces.start(namespaces.near, *unprivileged, fadelink.executable, "run",
                               fadelink.scenario(SLOW_LINK), "--tun", "fl0,fl1")
    assert re.search("CAP_NET_ADMIN.*ip tuntap add dev fl0", finish(process, 2).stderr)


def test_the_page_on_files(howto):
    assert "588895 bytes, arrived intact" in finish(howto(*PAGE, "A file")[0], 0).stdout


def test_the_page_on_udp(howto, ends):
    client, server = ends
    port = free_port()
    process, _ = howto(*PAGE, "UDP", words={"5000": port, "5001": server.getsockname()[1]})
    assert "Carrying UDP" in process.stderr.readline()
    client.sendto(b"hello", ("127.0.0.1", port))
    assert server.recv(100) == b"hello"
    assert "1 of 1 delivered" in finish(process, 0).stdout


def test_the_page_on_ip(howto, namespaces):
    for name in (namespaces.near, namespaces.far):
        ip("netns", "delete", name)
    process, _ = howto(*PAGE, "IP", words={"ground": namespaces.near, "sky": namespaces.far})
    output = finish(process, 0).stdout
    assert "bytes from 10.77.0.2" in output and "IP packets" in output
