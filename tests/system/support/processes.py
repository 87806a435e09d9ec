"""Helpers for the tests that watch, stop and kill a run's processes."""

import os
import subprocess
import tempfile
import time
from pathlib import Path

import pytest

ROLES = ("tx", "channel", "rx")

# Every part of the loop matters to this digest: noise, fading, adaptation and lost reports.
BUSY_LINK = """
duration: 0.4s
channel: {snr: 19dB, feedback_loss: 20%, fading: {model: rician, doppler: 5Hz, k_factor: 10dB}}
timeline:
  - {at: 0.1s, loss: 4dB, over: 0.1s}
  - {at: 0.25s, phase_jump: 90deg}
"""


def wait_until(condition, seconds=30):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"still waiting after {seconds} s"
        time.sleep(0.01)
    return value


def command_line(pid):
    """Empty once the process has ended, whether or not it has been reaped."""
    try:
        return Path(f"/proc/{pid}/cmdline").read_text().split("\0")[:-1]
    except OSError:
        return []


def nodes_of(launcher):
    """The process id of each of a launcher's nodes, by role."""
    def started():
        pids = Path(f"/proc/{launcher.pid}/task/{launcher.pid}/children").read_text().split()
        nodes = {words[1]: int(pid) for pid in pids if (words := command_line(pid))}
        return nodes if set(nodes) == set(ROLES) else None
    return wait_until(started)


def wait_for_frames(out):
    """Until the launcher has scored some frames and written them."""
    frames = out / "frames.csv"
    wait_until(lambda: frames.exists() and frames.read_text().count("\n") > 1)


def start_launcher(fadelink, scenario, *words, listen="tcp://127.0.0.1:*"):
    """A launcher that waits for nodes started by hand, and the endpoint that it gives them."""
    launcher = fadelink.start("run", scenario, "--json", "--no-spawn", "--listen", listen, *words)
    line = launcher.stderr.readline()
    assert "--connect" in line, line
    return launcher, line.split()[-1]


def start_nodes(fadelink, scenario, hub, roles=ROLES):
    return {role: fadelink.start(role, scenario, "--connect", hub) for role in roles}


def finish(process, status, seconds=60):
    """Waits for the exit status, and returns stdout and stderr."""
    stdout, stderr = process.communicate(timeout=seconds)
    assert process.returncode == status, stderr
    return subprocess.CompletedProcess(process.args, status, stdout, stderr)


@pytest.fixture(autouse=True)
def sockets(monkeypatch):
    """Gives the test a folder of its own for sockets, and checks that it is left empty."""
    with tempfile.TemporaryDirectory(prefix="fl") as folder:
        monkeypatch.setenv("XDG_RUNTIME_DIR", folder)
        yield Path(folder)
        assert os.listdir(folder) == []
