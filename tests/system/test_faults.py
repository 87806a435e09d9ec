"""What happens to a run when its processes die, freeze or cannot write."""

import json
import os
import resource
import signal
import subprocess
import time

import pytest

from conftest import read_rows
from support.processes import BUSY_LINK, ROLES, command_line, finish, nodes_of, start_launcher
from support.processes import sockets, start_nodes, wait_for_frames, wait_until  # noqa: F401

LONG = "duration: 60s"


def start_run(fadelink, *words, scenario=LONG, **options):
    """A paced run that has scored some frames."""
    launcher = fadelink.start("run", fadelink.scenario(scenario), "--json", "--out", "out",
                              "--speed", 1, *words, **options)
    wait_for_frames(fadelink.folder / "out")
    return launcher


def all_ended(nodes):
    return not any(command_line(pid) for pid in nodes.values())


def check_partial_results(fadelink, process):
    summary = json.loads((fadelink.folder / "out" / "summary.json").read_text())
    assert summary == json.loads(process.stdout)
    assert not summary["complete"] and not summary["passed"]
    assert summary["frames"] == len(read_rows(fadelink.folder / "out" / "frames.csv")) > 0


def named(message):
    titles = {"tx": "transmitter (tx)", "channel": "the channel", "rx": "receiver (rx)"}
    return [role for role, title in titles.items() if title in message]


@pytest.mark.parametrize("role, how, transport", [
    ("tx", signal.SIGKILL, "ipc"),
    ("channel", signal.SIGKILL, "tcp"),
    ("rx", signal.SIGKILL, "ipc"),
    ("channel", signal.SIGTERM, "ipc"),
])
def test_a_killed_node_is_named(fadelink, role, how, transport):
    launcher = start_run(fadelink, "--transport", transport)
    nodes = nodes_of(launcher)
    os.kill(nodes[role], how)
    process = finish(launcher, 3, seconds=3)
    assert named(process.stderr) == [role] and process.stderr.count("\n") == 1
    assert all_ended(nodes)
    check_partial_results(fadelink, process)


@pytest.mark.parametrize("role", ROLES)
def test_a_node_killed_as_it_starts(fadelink, role):
    launcher = fadelink.start("run", fadelink.scenario(LONG))
    nodes = nodes_of(launcher)
    os.kill(nodes[role], signal.SIGKILL)
    assert named(finish(launcher, 3, seconds=3).stderr) == [role]
    assert all_ended(nodes)


@pytest.mark.parametrize("victim", [*ROLES, "launcher"])
def test_a_death_ends_nodes_started_by_hand(fadelink, victim):
    scenario = fadelink.scenario(LONG)
    launcher, hub = start_launcher(fadelink, scenario, "--out", "out", "--speed", 1)
    processes = {"launcher": launcher, **start_nodes(fadelink, scenario, hub)}
    wait_for_frames(fadelink.folder / "out")
    processes.pop(victim).kill()
    for process in processes.values():
        message = finish(process, 3, seconds=3).stderr
        assert named(message) == [victim] or (victim == "launcher" and "has gone" in message)


@pytest.mark.parametrize("under_way", [False, True])
def test_nodes_end_when_the_launcher_is_killed(fadelink, under_way):
    launcher = start_run(fadelink) if under_way else fadelink.start("run", fadelink.scenario(LONG))
    nodes = nodes_of(launcher)
    launcher.kill()
    wait_until(lambda: all_ended(nodes), seconds=3)
    if under_way:
        assert not json.loads((fadelink.folder / "out" / "summary.json").read_text())["complete"]


def test_the_next_run_clears_up_after_one_killed_outright(fadelink, sockets):  # noqa: F811
    launcher = start_run(fadelink, start_new_session=True)
    os.killpg(launcher.pid, signal.SIGKILL)
    finish(launcher, -signal.SIGKILL)
    assert os.listdir(sockets)
    fadelink("run", fadelink.scenario("duration: 10ms"), "--out", "out")
    assert not os.listdir(sockets)


def test_freezing_any_process_for_two_seconds_changes_nothing(fadelink):
    scenario = fadelink.scenario(BUSY_LINK.replace("0.4s", "2s"))
    runs = {who: fadelink.start("run", scenario, "--json", "--speed", 1)
            for who in (*ROLES, "launcher")}
    frozen = [{**nodes_of(run), "launcher": run.pid}[who] for who, run in runs.items()]
    time.sleep(0.3)
    for how, seconds in ((signal.SIGSTOP, 2), (signal.SIGCONT, 0)):
        for pid in frozen:
            os.kill(pid, how)
        time.sleep(seconds)
    digests = {json.loads(finish(run, 0).stdout)["digest"] for run in runs.values()}
    assert digests == {fadelink.run(scenario, "--in-process").summary["digest"]}


def test_suspending_the_whole_run_is_no_stall(fadelink):
    launcher = start_run(fadelink, "--stall-timeout", 3, scenario="duration: 2s",
                         start_new_session=True)
    os.killpg(launcher.pid, signal.SIGSTOP)
    time.sleep(3.5)
    os.killpg(launcher.pid, signal.SIGCONT)
    assert json.loads(finish(launcher, 0).stdout)["complete"]


def test_a_node_that_stays_frozen_ends_the_run(fadelink):
    launcher = start_run(fadelink, "--stall-timeout", 3)
    nodes = nodes_of(launcher)
    os.kill(nodes["rx"], signal.SIGSTOP)
    process = finish(launcher, 3, seconds=9)
    assert "(rx) has not answered for 3 s" in process.stderr
    assert all_ended(nodes)
    check_partial_results(fadelink, process)


@pytest.mark.parametrize("way", ["--transport=ipc", "--in-process"])
@pytest.mark.parametrize("kill, how", [(os.killpg, signal.SIGINT), (os.kill, signal.SIGTERM)])
def test_an_interrupted_run_keeps_its_results(fadelink, way, kill, how):
    launcher = start_run(fadelink, way, start_new_session=True)
    kill(launcher.pid, how)
    process = finish(launcher, 130, seconds=3)
    assert process.stderr == "fadelink: interrupted\n"
    check_partial_results(fadelink, process)


def test_an_unwritable_out_is_refused(fadelink):
    scenario = fadelink.scenario("duration: 10ms")
    message = fadelink("run", scenario, "--out", scenario / "out", status=2).stderr
    assert scenario.name in message and message.count("\n") == 1


def test_running_out_of_room_gives_one_message(fadelink):
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))
    process = fadelink("run", fadelink.scenario(LONG), "--out", "out", status=3,
                       preexec_fn=limit_files)
    assert "File too large" in process.stderr and process.stderr.count("\n") == 1


def test_a_closed_stdout_gives_one_message(fadelink):
    words = ("run", fadelink.scenario("duration: 10ms"), "--out", "out")
    reader, writer = os.pipe()
    os.close(reader)
    broken = fadelink(*words, status=3, stdout=writer)
    os.close(writer)
    closed = fadelink(*words, status=3, stdout=subprocess.DEVNULL, preexec_fn=lambda: os.close(1))
    for process in (broken, closed):
        assert "cannot write to standard output" in process.stderr
        assert process.stderr.count("\n") == 1
    assert json.loads((fadelink.folder / "out" / "summary.json").read_text())["complete"]


def test_a_node_with_another_scenario_is_refused(fadelink):
    scenario = fadelink.scenario(LONG)
    earlier = fadelink.run("duration: 10ms").out
    files = {path: path.read_bytes() for path in earlier.iterdir()}
    launcher, hub = start_launcher(fadelink, scenario, "--out", earlier)
    node = fadelink.start("rx", scenario, "--connect", hub, "--seed", 2)
    for process in (launcher, node):
        assert "(rx) has a different scenario" in finish(process, 2).stderr
    assert {path: path.read_bytes() for path in earlier.iterdir()} == files


def test_a_second_node_or_launcher_is_refused_and_the_run_goes_on(fadelink):
    scenario = fadelink.scenario(LONG)
    launcher, hub = start_launcher(fadelink, scenario, "--out", "out", "--speed", 1,
                                   listen="ipc://hub")
    nodes = start_nodes(fadelink, scenario, hub)
    wait_for_frames(fadelink.folder / "out")
    assert "already has" in fadelink("tx", scenario, "--connect", hub, status=2).stderr
    assert "in use" in fadelink("run", scenario, "--listen", hub, status=2).stderr
    launcher.send_signal(signal.SIGINT)
    for process in (launcher, *nodes.values()):
        finish(process, 130)
