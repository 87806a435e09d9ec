"""Output on a disk that is really full or read-only, and in a folder that holds other things."""

import json
import os
import subprocess
from pathlib import Path

import pytest

from conftest import read_rows
from support.live import Link
from support.processes import sockets  # noqa: F401

SHORT = "{duration: 20ms, expect: [frames > 0]}"


@pytest.fixture
def disk(fadelink):
    """Makes `disk` a small tmpfs, which only the later commands of `fadelink` see.

    The function returns a path by which the test can look into it.
    """
    holders = []

    def mount(options):
        (fadelink.folder / "disk").mkdir()
        script = f"mount -t tmpfs -o {options} tmpfs disk && echo mounted && cat"
        holder = subprocess.Popen(["unshare", "--mount", "sh", "-c", script], cwd=fadelink.folder,
                                  stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        holders.append(holder)
        if not holder.stdout.readline():
            pytest.skip("mounting a tmpfs needs CAP_SYS_ADMIN")
        command = fadelink.command
        inside = ["nsenter", "--target", str(holder.pid), "--mount", "--wd"]
        fadelink.command = lambda words: [*inside, *command(words)]
        return Path(f"/proc/{holder.pid}/cwd/disk")

    yield mount
    for holder in holders:
        holder.communicate()


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_disk_that_fills_gives_one_message_and_keeps_whole_rows(fadelink, disk):
    out = disk("size=64k") / "out"
    scenario = fadelink.scenario("{duration: 60s, link: {frame_symbols: 256}}")
    message = fadelink("run", scenario, "--out", "disk/out", status=3).stderr
    assert "cannot write disk/out/" in message and "No space left on device" in message
    assert message.count("\n") == 1
    summary = json.loads((out / "summary.json").read_text())
    frames = read_rows(out / "frames.csv")
    assert not summary["complete"] and len(frames) >= summary["frames"]
    assert (out / "frames.csv").read_text().endswith("\n")

    # The next run may use the folder, and has room for all but its page.
    message = fadelink("run", fadelink.scenario(SHORT), "--out", "disk/out", status=3).stderr
    assert "cannot write disk/out/report.html" in message
    assert json.loads((out / "summary.json").read_text())["complete"]


WRITERS = [
    "run s.yaml --out disk/out",
    "run s.yaml --record disk/pass",
    "run s.yaml --send s.yaml --receive disk/copy --set duration=1s",
    "test s.yaml --junit disk/results.xml",
    "sweep s.yaml --vary channel.snr=20 --out disk/curves",
    "impair s.yaml --from /dev/zero --samples 1000 --to disk/noise.cf32",
    "impair s.yaml --from /dev/zero --samples 1000 --to disk/noise.sigmf-meta",
    "report out --out disk/page.html",
    "keygen disk/own",
]


@pytest.mark.parametrize("options, status, cause", [
    ("size=4k", 3, "No space left on device"),
    ("ro", 2, "Read-only file system"),
])
def test_every_command_that_writes_gives_one_message(fadelink, disk, options, status, cause):
    fadelink("run", fadelink.scenario(SHORT, "s.yaml"), "--in-process", "--out", "out")
    folder = disk(options)
    if options != "ro":
        (folder / "ballast").write_bytes(bytes(4096))
    for line in WRITERS:
        stderr = fadelink(*line.split(), status=status).stderr
        messages = [row for row in stderr.splitlines() if row.startswith("fadelink:")]
        assert len(messages) == 1 and cause in messages[0] and "disk/" in messages[0], line


def test_out_leaves_other_files_alone(fadelink):
    out = fadelink.folder / "out"
    (out / "old").mkdir(parents=True)
    for name in ("notes.txt", "frames.csv.bak", "trace-mine.csv", ".hidden", "old/frames.csv"):
        (out / name).write_text(name)
    before = contents(out)
    for _ in range(2):
        fadelink("run", fadelink.scenario(SHORT), "--in-process", "--out", out)
    assert before.items() < contents(out).items()


def test_a_refused_run_leaves_earlier_results_and_recordings_whole(fadelink):
    words = ("run", fadelink.scenario(SHORT), "--out", "kept", "--record", "kept/pass")
    os.mkdir(fadelink.folder / "kept")
    fadelink(*words)
    before = contents(fadelink.folder / "kept")
    link = Link(fadelink, "--in-process", name="taken")
    for option, value, cause in (("--name", "taken", "already running"),
                                 ("--listen", "ipc://missing/hub", "cannot listen"),
                                 ("--control", "ipc://missing/control", "cannot listen")):
        assert cause in fadelink(*words, option, value, status=2).stderr
        assert contents(fadelink.folder / "kept") == before
    link.stop()
