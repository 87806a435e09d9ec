"""Steering a running link, finding it by name, and replaying what was done to it."""

import json
import os
import signal
import stat

import pytest
import yaml
import zmq

from support.live import ENDLESS, FRAME_S, Link, names
from support.processes import finish, start_launcher, start_nodes, wait_until
from support.processes import sockets  # noqa: F401
from test_protocol import open_socket, pb  # noqa: F401

WAYS = {
    "three processes": (),
    "one process": ("--in-process",),
    "ideal sync": ("--set", "receiver.sync=ideal"),
    "a long path": ("--set", "channel.delay=33ms", "--transport", "tcp"),
}
BUSY = """
duration: forever
link: {symbol_rate: 100kBd, frame_symbols: 512, side_channel: auto}
channel: {fading: {model: rician, doppler: 5Hz}, phase_noise: 1Hz}
timeline:
  - {at: 0s, loss: 6dB, over: 30s}
  - {at: 10ms, snr: 15dB, for: 30ms, every: 70ms}
"""
ACTIONS = [
    ("set", "channel.frequency_offset=20Hz"), ("jump", "-90deg"), ("send", "a: \u00a0b \"é\""),
    ("set", "transmitter.mode=qpsk-3/4"), ("pause",), ("set", "channel.loss=2.5dB"), ("step",),
    ("set", "power=-1dB"), ("speed", 2), ("resume",), ("set", "channel.fading=rayleigh"),
    ("set", "fading.doppler=1Hz"), ("set", "feedback_loss=30%"), ("set", "transmitter.mode=auto"),
]


def assert_replays(fadelink, live, *words):
    again = fadelink.run(live.out / "scenario.yaml", *words)
    assert again.summary["digest"] == live.summary["digest"]
    assert again.frames == live.frames and again.events == live.events


@pytest.mark.parametrize("way", WAYS)
def test_a_steered_run_replays_exactly(fadelink, way):
    link = Link(fadelink, *WAYS[way], scenario=BUSY)
    times = [link.act(*action) for action in ACTIONS]
    link.run_on(20)
    end_s = link.act("stop")
    live = link.result()
    assert live.summary["complete"] and live.summary["frames"] == round(end_s / FRAME_S)

    scripted = {(row["time_s"], row["detail"]) for row in live.events}
    assert (times[1], "phase jumps by -90 deg") in scripted
    assert (times[5], "loss goes to 2.5 dB") in scripted
    held = [row["mode"] for row in live.frames if times[3] <= row["time_s"] < times[-1]]
    assert held and set(held) == {"qpsk-3/4"}
    assert_replays(fadelink, live)


@pytest.mark.parametrize("way", ["three processes", "one process"])
def test_a_link_with_an_external_controller_is_steered_alike(fadelink, repository, way):
    link = Link(fadelink, "--allow-exec", "--set", "duration=forever", "--set", "expect=[]",
                *WAYS[way], scenario=repository / "docs/examples/controller/fade.yaml", speed=0.1)
    link.act("set", "power=-2dB")
    link.act("jump", "90deg")
    link.run_on(20)
    assert_replays(fadelink, link.stop(), "--allow-exec")


def test_echoes_and_a_tone_are_steered_and_replay(fadelink):
    link = Link(fadelink, "--set", "channel.multipath=[{delay: 0s}, {delay: 15us, power: -6dB}]",
                "--set", "channel.echo_gain=off", "--set", "transmitter.adapt=off")
    spans = []
    for key, value, *others in (("channel.echo_gain", "3dB"),
                                ("tone.power", "3dB", "channel.tone.frequency = -7 kHz")):
        for other in others:
            link.act("set", other)
        start_s = link.act("set", f"{key}={value}")
        link.run_on(20)
        spans.append((start_s, link.act("set", f"{key}=off")))
        link.run_on(20)
    live = link.stop()
    for start_s, end_s in spans:
        struck = [row["delivered"] for row in live.frames if start_s <= row["time_s"] < end_s]
        assert struck and not any(struck)
        assert any(row["delivered"] for row in live.frames if row["time_s"] >= end_s)
    assert "tone frequency goes to -7000 Hz" in [row["detail"] for row in live.events]
    assert_replays(fadelink, live, "--in-process")


def test_nodes_started_by_hand_are_steered_and_stopped(fadelink):
    path = fadelink.scenario(ENDLESS)
    launcher, hub = start_launcher(fadelink, path, "--speed", 1)
    assert "has not started" in fadelink("ctl", "pause", status=2).stderr
    nodes = start_nodes(fadelink, path, hub)
    wait_until(lambda: fadelink("ctl", "set", "loss=3dB", status=None).returncode == 0)
    fadelink("ctl", "stop")
    assert json.loads(finish(launcher, 0).stdout)["complete"]
    for node in nodes.values():
        finish(node, 0)


def test_an_action_takes_effect_on_the_frame_that_it_names(fadelink):
    link = Link(fadelink, "--set", "transmitter.adapt=off")
    link.run_on(3)
    frame = round(link.act("set", "channel.loss=7dB") / FRAME_S)
    link.run_on(20)
    snr_db = [row["snr_db"] for row in link.stop().frames]
    assert snr_db == [22] * frame + [15] * (len(snr_db) - frame)


@pytest.mark.parametrize("way", ["three processes", "one process"])
def test_a_pause_holds_the_link_and_a_step_sends_one_frame(fadelink, way):
    link = Link(fadelink, *WAYS[way])
    frames = round(link.act("pause") / FRAME_S)
    for step in range(4):
        status = link.status()
        assert (status["state"], status["frames"]) == ("paused", frames + step)
        link.act("step")
    assert link.stop().summary["frames"] == frames + 4


def test_bad_actions_are_refused_with_a_reason_and_change_nothing(fadelink):
    link = Link(fadelink, scenario="{duration: forever, link: {symbol_rate: 100kBd}, "
                                   "timeline: [{at: 1h, snr: 5dB, over: 1s}]}")
    for *action, reason in [
        ("set", "channel.loss=3", "needs a unit"),
        ("set", "channel.los=3dB", "did you mean 'channel.loss'"),
        ("set", "channel.feedback_loss=200%", "out of range"),
        ("set", "channel.frequency_offset=60kHz", "of the symbol rate"),
        ("set", "channel.delay=1ms", "fixed for the run"),
        ("set", "transmitter.mode=8psk-tmc", "did you mean '8psk-tcm'"),
        ("set", "channel.snr=off", "could not start from 'off'"),
        ("set", "loss", "has no '='"),
        ("set", "loss", "3dB", "takes one value, as in"),
        ("set", "channel.echo_gain=-3dB", "no effect without taps"),
        ("set", "channel.multipath=eva", "fixed for the run"),
        ("set", "channel.phase_jump=90deg", "ctl jump 90deg"),
        ("status", "live", "--name NAME"),
        ("set", "\x1b[2J=1", "unknown key"),
        ("jump", "3dB", "angle"),
        ("send", "hello", "no side channel"),
        ("speed", "-1", "a speed is from"),
        ("speed", "fast", "takes a number"),
        ("jump", "needs a value"),
        ("pause", "now", "takes no value"),
        ("paws", "unknown action"),
    ]:
        refusal = link.ctl(*action, status=2)
        assert reason in refusal.stderr and "\x1b" not in refusal.stderr and not refusal.stdout
    assert len(yaml.safe_load((link.stop().out / "scenario.yaml").read_text())["timeline"]) == 1


def test_names_and_messages_stay_text(fadelink):
    text = "=<script>\x1b[2J\x9b31m"
    link = Link(fadelink, name=text)
    assert "200 bytes" in link.ctl("send", "x" * 201, status=2).stderr
    assert "UTF-8" in link.ctl("send", os.fsdecode(b"\xff"), status=2).stderr
    printed = link.ctl("send", text).stdout
    assert wait_until(lambda: link.status()["last_message"])["detail"] == "=<script> [2J 31m"
    printed += link.ctl("status").stdout + fadelink("ctl", "list").stdout
    assert printed.count("=<script>") == 4 and not {"\x1b", "\x9b"} & set(printed)
    live = link.stop()
    assert not any(str(cell).startswith("=") for row in live.events for cell in row.values())
    assert_replays(fadelink, live)


def test_a_stop_judges_what_it_can(fadelink):
    expect = "expect=[frames > 0, {to: 10ms, that: frames == 2}, {from: 1h, that: fer < 1%}]"
    link = Link(fadelink, "--set", expect)
    link.run_on(3)
    live = link.stop()
    outcomes = [verdict["outcome"] for verdict in live.summary["expectations"]]
    assert outcomes == ["passed", "passed", "unfinished"] and not live.summary["passed"]
    assert_replays(fadelink, live)
    Link(fadelink, "--set", "expect=[frames < 1]").stop(status=1)


def test_a_stopped_or_interrupted_run_replays_as_far_as_it_came(fadelink):
    link = Link(fadelink, "--set", "duration=1h")
    link.act("jump", "45deg")
    link.run_on(5)
    assert_replays(fadelink, link.stop())

    link = Link(fadelink)
    link.act("set", "loss=9dB")
    link.run_on(5)
    link.process.send_signal(signal.SIGINT)
    assert_replays(fadelink, link.result(130))


def test_only_run_takes_an_endless_scenario(fadelink):
    path = fadelink.scenario(ENDLESS[:-1] + ", expect: [fer < 50%]}")
    assert "forever" in fadelink("check", path).stdout
    for words in (["test"], ["sweep", "--vary", "channel.snr=10dB:12dB:2dB"]):
        refusal = fadelink(*words, path, status=2)
        assert "forever" in refusal.stdout + refusal.stderr


def test_links_are_found_by_name(fadelink, sockets):  # noqa: F811
    assert "no link is running" in fadelink("ctl", "status", status=2).stderr
    first = Link(fadelink, name="first")
    assert fadelink("ctl", "status").stdout.startswith("first: running")
    assert all(stat.S_IMODE(folder.stat().st_mode) == 0o700 for folder in sockets.iterdir())
    path = fadelink.scenario(ENDLESS)
    assert "already running" in fadelink("run", path, "--name", "first", status=2).stderr

    second = Link(fadelink, "--in-process", name="second")
    for words in (["ctl", "pause"], ["watch"], ["watch", "third"]):
        assert fadelink(*words, status=2).stderr.endswith("\n  first\n  second\n")
    second.process.kill()
    second.process.wait()
    assert names(fadelink) == ["first"]
    first.stop()


def test_twenty_runs_at_once_get_twenty_names(fadelink):
    path = fadelink.scenario(ENDLESS, "same.yaml")
    runs = [fadelink.start("run", path, "--in-process", "--speed", 0.01) for _ in range(20)]
    found = wait_until(lambda: len(listed := names(fadelink)) == 20 and listed)
    assert len(set(found)) == 20 and all(name.startswith("same") for name in found)
    for name in found:
        fadelink("ctl", "--name", name, "stop")
    for run in runs:
        finish(run, 0)


def test_viewers_that_freeze_or_die_change_nothing(fadelink):
    link = Link(fadelink)
    viewers = [fadelink.start("watch", "--json", "--interval", 0.01) for _ in range(3)]
    for viewer in viewers:
        viewer.stdout.readline()
    viewers[0].send_signal(signal.SIGSTOP)
    viewers[1].kill()
    link.run_on(300)  # by when the third has filled its pipe
    live = link.stop()
    assert not yaml.safe_load((live.out / "scenario.yaml").read_text())["timeline"]
    assert_replays(fadelink, live)


def test_a_pipe_gets_lines_to_the_end(fadelink):
    link = Link(fadelink)
    link.run_on(50)
    plain, lines = (fadelink.start("watch", *words) for words in ([], ["--json"]))
    late = json.loads(lines.stdout.readline())
    assert late["frames"] >= 50 and late["events"][0]["event"] == "lock"
    assert "goodput" in plain.stdout.readline()
    summary = link.stop().summary

    last = json.loads(finish(lines, 0).stdout.splitlines()[-1])
    assert last["state"] == "ended"
    for figure in ("frames", "frames_lost", "fer", "goodput_bps", "efficiency"):
        assert last[figure] == pytest.approx(summary[figure], rel=1e-9)
    assert "ended" in finish(plain, 0).stderr


def test_a_viewer_tells_of_a_link_that_dies(fadelink):
    link = Link(fadelink, "--in-process")
    viewer = fadelink.start("watch")
    viewer.stdout.readline()
    link.process.kill()
    assert "has gone" in finish(viewer, 3).stderr
    wait_until(lambda: not names(fadelink))


def test_an_outside_program_speaks_the_protocol(fadelink, pb, open_socket):  # noqa: F811
    link = Link(fadelink)
    endpoint = json.loads(fadelink("ctl", "list", "--json").stdout)[0]["endpoint"]
    socket = open_socket(zmq.DEALER, endpoint)

    def ask(request):
        socket.send(request)
        return pb.ControlReply.FromString(socket.recv())

    for nonsense in (b"\xff" * 9, b"\xf8\x01\x01"):
        assert "does not know" in ask(nonsense).refusal
    link.run_on(30)
    query = {"columns": 2**32 - 1, "zoom": -2**31, "symbols": 2**32 - 1}
    reply = ask(pb.ControlRequest(id=7, set="loss=3dB", query=query).SerializeToString())
    assert (reply.id, reply.done.detail) == (7, "loss goes to 3 dB")
    assert len(reply.state.columns) == min(reply.state.total.frames, 1000)

    deaf = open_socket(zmq.DEALER, endpoint)
    for _ in range(500):
        deaf.send(pb.ControlRequest(query=query).SerializeToString())
    link.run_on(30)
    link.stop()
    assert pb.ControlReply.FromString(socket.recv()).state.phase == 3
