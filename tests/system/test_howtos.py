"""Runs the commands of the tutorial and of other pages under docs/ as they stand."""

import json
import re

import pytest
import zmq

from support.live import names
from support.processes import finish, sockets, wait_until  # noqa: F401
from support.radios import needs_gnuradio, read_sigmf, take


def test_the_tutorial(howto, fadelink, repository, tmp_path):
    """All but its first step, which builds the executable: tools/check installs covers that."""
    def follow(*steps):
        return finish(howto("tutorial.md", *steps)[0], 0, seconds=180).stdout

    def summary(folder):
        return json.loads((tmp_path / folder / "summary.json").read_text())

    output = follow("2.", "3.", "4.")
    watched = howto("tutorial.md", "5.")[0]
    wait_until(lambda: names(fadelink))
    follow("6.")
    finish(watched, 0)
    replay = follow("7.")
    output += follow("8.", "9.")

    assert "45deg" in replay and summary("steered")["digest"] in replay
    page = (repository / "docs/tutorial.md").read_text("utf-8")
    quoted = "".join(re.findall(r"```text\n(.*?)```", page, flags=re.S)).splitlines()
    assert quoted and [line for line in quoted if line not in output.splitlines()] == []
    slow, quick = (f"{100 * summary(name)['efficiency']:.3g}%" for name in ("slow", "quick"))
    assert f"from {slow} to {quick}" in page
    for name in re.findall(r"`([\w/]+\.(?:html|csv))`", page):
        assert (tmp_path / name).stat().st_size > 0


def test_recordings(howto, tmp_path):
    output = finish(howto("recordings.md")[0], 0).stdout
    assert len(re.findall(r"^Frames +\d+ found, [1-9]\d* intact", output, flags=re.M)) == 3
    assert (tmp_path / "part.bin").stat().st_size > 0
    assert read_sigmf(tmp_path / "worse")[0] == read_sigmf(tmp_path / "pass")[0]


@needs_gnuradio
def test_the_example_flowgraph(howto):
    output = finish(howto("radios.md", "Files", "GNU Radio")[0], 0, seconds=120).stdout
    found = re.search(r"100000 samples and 100 tags came back, at ([\d.]+) dB", output)
    # The mean of 100,000 noise powers has a deviation of 0.014 dB.
    assert float(found[1]) == pytest.approx(15, abs=0.07)


def test_steering(howto):
    output = finish(howto("radios.md", "Files", "Watch")[0], 0).stdout
    assert "channel.snr=15dB" in output and "stopped" in output


def test_srsran(howto, peers, tmp_path):
    process, (downlink, to_handset) = howto("radios.md", "Files", "srsRAN")
    base_station = peers.open(zmq.REP, bind=downlink)
    handset = peers.open(zmq.REQ, connect=to_handset)
    received = b""
    for _ in range(10):
        base_station.recv()
        base_station.send(bytes(8 * 23_040))
        received += take(handset, 23_040, b"\xff")
    finish(process, 0)
    # With silence for input, the output is the seed's noise at any rate.
    assert received[:800_000] == (tmp_path / "noise.cf32").read_bytes()
    assert read_sigmf(tmp_path / "noise")[0]["global"]["core:sample_rate"] == 48_000
