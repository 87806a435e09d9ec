"""`adapt: external`, with the shipped example and with a controller that follows a script."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from conftest import ROOT
from support.processes import ROLES, command_line, finish, nodes_of, start_launcher, wait_until
from support.processes import sockets  # noqa: F401

EXAMPLE = ROOT / "docs" / "examples" / "controller"
SCRIPTED = [sys.executable, str(Path(__file__).parent / "support" / "scripted_controller.py")]
D = 10  # 20 ms in frames of 2.048 ms, rounded up
FRAMES = 49

both_ways = pytest.mark.parametrize("way", [[], ["--in-process"]], ids=["three", "one"])


def link(external, **rest):
    return {"duration": "0.1s", "transmitter": {"adapt": "external", "external": external}, **rest}


def scripted(deed="behave", timeout="20s", **rest):
    return link({"command": [*SCRIPTED, deed], "timeout": timeout}, **rest)


def requests(fadelink):
    return [json.loads(line) for line in (fadelink.folder / "requests").read_text().splitlines()]


def reasons_by_frame(run):
    return {row["frame"]: row["reason"] for row in run.events if row["event"] in ("mode", "power")}


def assert_nothing_left(fadelink):
    pids = (fadelink.folder / "pids").read_text().split()
    assert len(pids) == 2
    wait_until(lambda: not any(map(command_line, pids)), seconds=10)


def test_the_page_of_commands_runs(fadelink):
    shutil.copytree(EXAMPLE, fadelink.folder / EXAMPLE.relative_to(ROOT))
    shutil.copytree(ROOT / "proto", fadelink.folder / "proto")
    page = (ROOT / "docs" / "external-controller.md").read_text()
    script = "".join(re.findall(r"```sh\n(.*?)```", page, re.DOTALL))
    assert script.count("fadelink ") >= 6
    path = f"{fadelink.executable.parent}:{os.environ['PATH']}"
    script = "trap 'kill $(jobs -p) 2>/dev/null || true' EXIT\n" + script
    subprocess.run(["bash", "-ec", script], cwd=fadelink.folder, env={**os.environ, "PATH": path},
                   check=True, timeout=300)


def test_every_way_of_running_gives_one_digest(fadelink):
    shutil.copytree(EXAMPLE, fadelink.folder / "a b")
    shutil.copytree(ROOT / "proto", fadelink.folder / "a b" / "proto")
    scenario = fadelink.scenario(link(
        {"command": [sys.executable, "controller.py"]}, duration="0.4s",
        link={"side_channel": "auto"}, timeline=[{"at": "0.1s", "message": "hello"}],
        channel={"snr": "17dB", "feedback_loss": "5%", "delay": "5ms", "fading": "rician"},
    ), "a b/link.yaml").relative_to(fadelink.folder)
    first = fadelink.run(scenario, "--allow-exec")
    assert first.summary["mode_switches"] > 2
    for again in ([scenario, "--in-process"], [scenario, "--transport", "tcp"],
                  [first.out / "scenario.yaml"]):
        assert fadelink.run(*again, "--allow-exec").summary["digest"] == first.summary["digest"]

    launcher, hub = start_launcher(fadelink, scenario, "--allow-exec")
    nodes = [fadelink.start(role, scenario, "--connect", hub, "--allow-exec") for role in ROLES]
    assert json.loads(finish(launcher, 0).stdout)["digest"] == first.summary["digest"]
    for node in nodes:
        finish(node, 0)


@pytest.mark.parametrize("sync", ["assisted", "ideal"])
def test_answers_go_on_the_air_with_their_reasons(fadelink, sync):
    run = fadelink.run(scripted(receiver={"sync": sync}), "--allow-exec")
    assert [(row["mode"], row["power_db"]) for row in run.frames] == (
        [("8psk-tcm", 0)] * D + [("qpsk-1/2", -1)] * 5 + [("8psk-tcm", -1)] * 5
        + [("8psk-tcm", -2.5)] * (FRAMES - 20))
    reasons = reasons_by_frame(run)
    assert set(reasons) == {10, 15, 20}
    assert re.fullmatch(r"the controller chose qpsk-1/2 at -1.0 dB; "
                        r"SNR 2[12]\.\d dB at 0.0 dB of power, 10 frames ago", reasons[10])
    assert reasons[20] == 'mine, "quoted" and 2 lines'
    assert "chatter on stdout" in run.stderr
    assert_nothing_left(fadelink)


@both_ways
def test_the_controller_is_told_the_link_and_every_report(fadelink, way):
    run = fadelink.run(scripted(
        channel={"delay": "4.096ms"},
        timeline=[{"at": "61.44ms", "feedback_loss": "100%", "for": "6.144ms"}],
    ), "--allow-exec", *way)
    first, *middle, last = requests(fadelink)
    greeting = first["greeting"]
    names = {mode["number"]: mode["name"] for mode in greeting["modes"]}
    assert len(names) == 16 and last["end"] == {}
    assert (greeting["feedback_frames"], greeting["frames"]) == (str(D), str(FRAMES))
    assert (greeting["min_power_db"], greeting["target_fer"]) == (-30, 0.01)
    for fact in ("needed_snr_db", "payload_bytes"):
        values = [rung[fact] for rung in greeting["ladder"]]
        assert len(values) > 4 and values == sorted(set(values))

    questions = [request["question"] for request in middle]
    assert [int(question["frame"]) for question in questions] == list(range(D, FRAMES + 2))
    blank = [question for question in questions if question["report"].get("blank")]
    assert len(blank) == 3 and not any("described" in question for question in blank)
    frames = run.frames
    numbered = [question for question in questions if question["report"].get("numbered")]
    assert len(numbered) > 30
    for question in numbered:
        described, sent = question["described"], frames[int(question["frame"]) - D - 2]
        assert int(described["age_frames"]) == D + 2
        assert (names[described["mode"]], described.get("power_db", 0)) == (
            sent["mode"], sent["power_db"])


def test_the_timeline_overrides_the_controller(fadelink):
    run = fadelink.run(scripted(timeline=[
        {"at": "24.576ms", "mode": "bpsk-1/2"}, {"at": "36.864ms", "power": "-6dB"},
        {"at": "61.44ms", "mode": "auto", "power": "auto"},
    ]), "--allow-exec")
    assert [(row["mode"], row["power_db"]) for row in run.frames[D:]] == (
        [("qpsk-1/2", -1)] * 2 + [("bpsk-1/2", -1)] * 6 + [("bpsk-1/2", -6)] * 12
        + [("8psk-tcm", -2.5)] * (FRAMES - 30))
    reasons = reasons_by_frame(run)
    assert set(reasons) == {10, 12, 18, 30}
    assert all("the timeline" in reasons[frame] for frame in (12, 18, 30))


@pytest.mark.parametrize("words", [
    ["run", "--out", "out"], ["run", "--in-process"],
    ["sweep", "--vary", "channel.snr=10,12", "--out", "out"],
    *([role, "--connect", "ipc://hub"] for role in ROLES),
], ids=" ".join)
def test_a_command_needs_allow_exec(fadelink, words):
    scenario = fadelink.scenario(link({"command": ["touch", "ran", "\x1b[2K"]}), "link.yaml")
    stderr = fadelink(*words, scenario, status=2).stderr
    assert "--allow-exec" in stderr and r'["touch", "ran", "\x1b[2K"]' in stderr
    assert os.listdir(fadelink.folder) == ["link.yaml"]


def test_a_suite_needs_allow_exec_too(fadelink):
    scenario = fadelink.scenario(scripted(expect=["fer > 50%"]))
    assert "--allow-exec to run" in fadelink("test", scenario, status=2).stdout
    assert not (fadelink.folder / "pids").exists()
    stdout = fadelink("test", scenario, "--allow-exec", status=1).stdout
    assert re.search("repeat with: .* --allow-exec", stdout)
    assert_nothing_left(fadelink)


def test_check_shows_the_command_and_runs_nothing(fadelink):
    scenario = fadelink.scenario(link({"command": ["touch", "ran"]}))
    assert f'runs ["touch", "ran"] in "{fadelink.folder}"' in fadelink("check", scenario).stdout
    fadelink.run(scenario, "--set", "transmitter.adapt=both")
    assert not (fadelink.folder / "ran").exists()


@pytest.mark.parametrize("external, complaint", [
    ({}, "needs transmitter.external.command"),
    ({"command": "true", "endpoint": "ipc://socket"}, "not both"),
    ({"endpoint": "tcp://192.0.2.1:5600"}, "not an IPv4 loopback address"),
    ({"command": "true", "folder": "absent"}, "cannot find 'absent'"),
])
def test_bad_keys_are_refused(fadelink, external, complaint):
    stderr = fadelink("check", fadelink.scenario(link(external), "link.yaml"), status=2).stderr
    assert "link.yaml:1" in stderr and complaint in stderr


@both_ways
@pytest.mark.parametrize("external, cause", [
    ({"command": ["./absent"]}, "cannot start: './absent'"),
    ({"command": "touch ran"}, "no shell splits the command"),
    ({"command": ["false"]}, "exited with status 1"),
    ({"command": ["sleep", "60"], "start_timeout": "0.3s"}, "did not listen at $FADELINK_"),
    ({"endpoint": "ipc://nobody", "start_timeout": "0.3s"}, "nobody within 300ms"),
])
def test_a_controller_that_never_comes_breaks_the_run(fadelink, way, external, cause):
    assert cause in fadelink.run(link(external), "--allow-exec", *way, status=3).stderr


@both_ways
@pytest.mark.parametrize("deed, cause", [
    ("exit", "exited with status 7"),
    ("die", "died of signal 9"),
    ("stall", "did not answer within 2s"),
    ("garbage", "not one Answer message"),
    ("parts", "not one Answer message"),
    ("huge", "more than 65536 bytes"),
    ("empty", "answered for frame 0"),
    ('{"frame": 19}', "answered for frame 19"),
    ('{"mode": 0}', "chose mode 0"),
    ('{"mode": 17}', "chose mode 17"),
    ('{"power_db": NaN}', "power of nan dB"),
    ('{"power_db": 0.001}', "power of 0.001 dB"),
    ('{"power_db": -31}', "power of -31 dB"),
])
def test_a_faulty_controller_breaks_the_run(fadelink, way, deed, cause):
    scenario = scripted(deed, "2s" if deed == "stall" else "20s")
    run = fadelink.run(scenario, "--allow-exec", *way, status=3)
    assert "at frame 20, " in run.stderr and cause in run.stderr
    assert not run.summary["complete"]
    assert_nothing_left(fadelink)


def test_a_slow_answer_is_no_stall_of_the_transmitter(fadelink):
    run = fadelink.run(scripted("ponder"), "--allow-exec", "--stall-timeout", 2)
    assert run.summary["frames"] == FRAMES


@pytest.mark.parametrize("victim, number, status", [
    ("launcher", signal.SIGKILL, -signal.SIGKILL), ("launcher", signal.SIGINT, 130),
    ("whole", signal.SIGKILL, -signal.SIGKILL), ("whole", signal.SIGTERM, 130),
    ("tx", signal.SIGKILL, 3), ("rx", signal.SIGKILL, 3), ("suite", signal.SIGINT, 130),
])
def test_no_process_outlives_a_killed_run(fadelink, victim, number, status):
    words = {"whole": ["run", "--in-process"], "suite": ["test"]}.get(victim, ["run"])
    scenario = fadelink.scenario(scripted("stall", "100s", expect=["fer < 1%"]))
    launcher = fadelink.start(*words, scenario, "--allow-exec")
    wait_until((fadelink.folder / "reached").exists)
    os.kill(nodes_of(launcher)[victim] if victim in ROLES else launcher.pid, number)
    # This also waits for everyone who shares its stderr.
    finish(launcher, status, seconds=20)
    assert_nothing_left(fadelink)
    fadelink.run("duration: 10ms")  # clears the socket folder of a process that was killed


@pytest.mark.parametrize("first", ["controller", "run"])
def test_a_controller_started_by_hand_comes_first_or_last(fadelink, sockets, first):  # noqa: F811
    endpoint = f"ipc://{sockets}/by-hand"
    words = ("run", fadelink.scenario(link({"endpoint": endpoint})), "--json")
    if first == "run":
        launcher = fadelink.start(*words)
        assert endpoint in launcher.stderr.readline()
    controller = subprocess.Popen([sys.executable, EXAMPLE / "controller.py"],
                                  env={**os.environ, "FADELINK_CONTROLLER": endpoint})
    fadelink.started.append(controller)
    if first == "controller":
        wait_until((sockets / "by-hand").exists)
        launcher = fadelink.start(*words)
    digest = json.loads(finish(launcher, 0).stdout)["digest"]
    assert controller.wait(20) == 0
    (sockets / "by-hand").unlink(missing_ok=True)
    spawned = link({"command": [sys.executable, "controller.py"], "folder": str(EXAMPLE)})
    assert fadelink.run(spawned, "--allow-exec").summary["digest"] == digest
