"""The command line, and the rule that a run repeats exactly however it is run."""

import itertools
import json
import os
import pty
import subprocess
import sys
import time

import pytest

from support.processes import BUSY_LINK, ROLES, finish, start_launcher, start_nodes
from support.processes import sockets  # noqa: F401


def digest(fadelink, scenario, *words):
    summary = fadelink.run(scenario, *words).summary
    assert summary["complete"]
    return summary["digest"]


@pytest.mark.parametrize("line, cause", [
    ("", "Usage"),
    ("walk", "no command 'walk'"),
    ("run", "too few arguments"),
    ("run s.yaml s.yaml", "unexpected argument"),
    ("run s.yaml --jso", "no option --jso"),
    ("run s.yaml --json=1", "takes no value"),
    ("run s.yaml --out --json", "--out needs a value"),
    ("run s.yaml --seed -1", "whole number"),
    ("run s.yaml --seed 18446744073709551616", "whole number"),
    ("run s.yaml --speed 0", "--speed takes a number"),
    ("run s.yaml --speed nan", "--speed takes a number"),
    ("run s.yaml --transport udp", "ipc or tcp"),
    ("run s.yaml --in-process --transport tcp", "cannot be used together"),
    ("run s.yaml --no-spawn", "needs --listen"),
    ("run s.yaml --listen ipc://s.yaml", "a file is in the way"),
    ("run s.yaml --listen ipc://missing/hub", "cannot listen"),
    ("run s.yaml --listen ipc://hub --set receiver.sync=ideal", "one process"),
    ("tx s.yaml", "--connect"),
    ("rx --connect ipc://hub", "SCENARIO"),
    ("channel s.yaml --connect hub", "not an endpoint"),
])
def test_bad_usage_is_explained(fadelink, line, cause):
    scenario = fadelink.scenario("duration: 10ms", "s.yaml")
    process = fadelink(*line.split(), status=2)
    assert cause in process.stderr
    assert process.stdout == ""
    assert scenario.read_text() == "duration: 10ms"


def test_the_exit_status_is_the_verdict(fadelink):
    assert fadelink.run("{duration: 20ms, expect: [frames > 5]}").summary["passed"]
    assert not fadelink.run("{duration: 20ms, expect: [frames < 5]}", status=1).summary["passed"]


@pytest.mark.parametrize("settings", [
    [],
    ["link.feedback_delay=1ms"],  # D = 1
    ["link.feedback_delay=512ms", "duration=1.5s"],  # D = 250
    ["link.feedback_delay=10s"],  # no report ever counts
    ["channel.delay=7.3ms"],
    ["channel.delay=100ms", "link.feedback_delay=4ms"],
    ["link.frame_symbols=257", "link.feedback_delay=0.2ms"],  # samples arrive misaligned
    ["link.frame_symbols=256", "link.feedback_delay=200ms"],
    ["link.frame_symbols=65536"],
], ids=" ".join)
def test_one_digest_on_every_transport(fadelink, settings):
    words = [f"--set={setting}" for setting in settings]
    ways = ["--in-process", "--transport=ipc", "--transport=tcp"]
    assert len({digest(fadelink, BUSY_LINK, way, *words) for way in ways}) == 1


def test_the_digest_depends_on_the_seed_and_on_lost_feedback(fadelink):
    changes = ["--seed=1", "--seed=2", "--set=channel.feedback_loss=100%"]
    assert len({digest(fadelink, BUSY_LINK, change) for change in changes}) == 3


@pytest.mark.parametrize("way", ["--in-process", "--transport=ipc"])
def test_pacing_only_adds_sleep(fadelink, way):
    paced = fadelink.run(BUSY_LINK, way, "--speed", 0.5)
    assert paced.summary["digest"] == digest(fadelink, BUSY_LINK)
    assert paced.summary["wall_seconds"] >= 0.4 / 0.5
    assert paced.stderr == ""


def test_one_digest_with_every_core_busy(fadelink):
    expected = digest(fadelink, BUSY_LINK, "--in-process")
    spin = "import time\nend = time.time() + 20\nwhile time.time() < end: pass"
    loads = [subprocess.Popen([sys.executable, "-c", spin]) for _ in os.sched_getaffinity(0)]
    try:
        assert digest(fadelink, BUSY_LINK) == expected
    finally:
        for load in loads:
            load.kill()
            load.wait()


def test_twenty_runs_at_once(fadelink):
    scenario = fadelink.scenario(BUSY_LINK)
    expected = [digest(fadelink, scenario, "--in-process", "--seed", seed) for seed in range(4)]
    runs = [fadelink.start("run", scenario, "--json", "--seed", i % 4,
                           "--transport", "tcp" if i % 3 == 0 else "ipc") for i in range(20)]
    assert [json.loads(finish(run, 0).stdout)["digest"] for run in runs] == expected * 5


def test_nodes_started_by_hand_in_any_order_seconds_apart(fadelink):
    """The six orders go on side by side. The first node of each even starts before its launcher."""
    scenario = fadelink.scenario(BUSY_LINK)
    orders = {f"ipc://{'-'.join(order)}": order for order in itertools.permutations(ROLES)}
    nodes = []

    def start_each(place):
        for hub, order in orders.items():
            nodes.extend(start_nodes(fadelink, scenario, hub, [order[place]]).values())
    start_each(0)
    time.sleep(0.5)
    launchers = [start_launcher(fadelink, scenario, listen=hub)[0] for hub in orders]
    for place in (1, 2):
        time.sleep(2)
        start_each(place)
    digests = {json.loads(finish(launcher, 0).stdout)["digest"] for launcher in launchers}
    for node in nodes:
        finish(node, 0)
    assert digests == {digest(fadelink, scenario, "--in-process")}
    assert not any(path.is_socket() for path in fadelink.folder.iterdir())


def test_nodes_may_start_further_apart_than_the_stall_timeout(fadelink):
    scenario = fadelink.scenario(BUSY_LINK)
    launcher, hub = start_launcher(fadelink, scenario, "--stall-timeout", 3)
    start_nodes(fadelink, scenario, hub, ["rx", "tx"])
    time.sleep(4)
    start_nodes(fadelink, scenario, hub, ["channel"])
    assert json.loads(finish(launcher, 0).stdout)["complete"]


def test_ideal_sync_runs_in_one_process_and_is_told_the_delayed_frame(fadelink):
    summary = fadelink.run({
        "duration": "0.1s",
        "receiver": {"sync": "ideal"},
        "transmitter": {"adapt": "off"},
        "channel": {"snr": "40dB", "delay": "5ms", "frequency_offset": "3kHz"},
        "timeline": [{"at": "30ms", "mode": "64qam-tcm", "power": "-6dB"},
                     {"at": "60ms", "mode": "16qam-tcm", "power": "0dB"}],
    }).summary
    assert (summary["mode_switches"], summary["frames_lost"]) == (2, 0)


def test_progress_goes_to_a_terminal_and_is_erased(fadelink):
    screen, terminal = pty.openpty()
    process = fadelink("run", fadelink.scenario("duration: 2s"), "--json", "--speed", 1,
                       stderr=terminal, env={**os.environ, "TERM": "xterm"})
    os.write(terminal, b"$")
    shown = b""
    while not shown.endswith(b"$"):
        shown += os.read(screen, 4096)
    os.close(screen)
    os.close(terminal)
    assert b"%" in shown and b"s left" in shown and shown.endswith(b"\r\x1b[K$")
    assert json.loads(process.stdout)["complete"]
