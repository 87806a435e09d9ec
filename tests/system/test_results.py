"""The summary, the expectations and the files of --out, from real runs."""

import json
import math
import os
import resource
import signal
import time
from itertools import groupby, pairwise

import pytest

from conftest import read_rows

BAD_DAY = """
duration: 1s
timeline:
  - {at: 300ms, loss: 40dB, for: 50ms}
  - {at: 700ms, phase_jump: 90deg}
"""
SHORT = "duration: 100ms\n"
TRACED = SHORT + "timeline: [{at: 0s, trace: {file: log.csv, sets: snr, column: snr, time: t}}]"
FRAME_S = 2048e-6


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def summary_in(folder):
    return json.loads((folder / "summary.json").read_text())


def test_the_summary_follows_from_the_frames(fadelink):
    run = fadelink.run(BAD_DAY)
    frames, summary = run.frames, run.summary
    assert summary == summary_in(run.out)
    assert summary["complete"] and summary["passed"] and summary["frames_wrong"] == 0
    assert [frame["frame"] for frame in frames] == list(range(math.ceil(1 / FRAME_S)))
    assert [frame["time_s"] for frame in frames] == pytest.approx(
        [n * FRAME_S for n in range(summary["frames"])]
    )
    runs = groupby(frame["delivered"] for frame in frames)
    outages = [len(list(group)) for delivered, group in runs if not delivered]
    assert summary["frames_lost"] == sum(outages)
    assert summary["fer"] == sum(outages) / len(frames)
    assert summary["worst_outage_frames"] == max(outages) >= 0.05 // FRAME_S
    assert summary["bit_errors"] == sum(frame["bit_errors"] or 0 for frame in frames)
    assert summary["sync_losses"] == sum(a["locked"] > b["locked"] for a, b in pairwise(frames))
    assert summary["mode_switches"] == sum(a["mode"] != b["mode"] for a, b in pairwise(frames))
    modes = [frame["mode"] for frame in frames]
    assert summary["mode_share"] == {mode: modes.count(mode) / len(modes) for mode in set(modes)}
    power = sum(10 ** (frame["power_db"] / 10) for frame in frames) / len(frames)
    assert summary["mean_power_db"] == pytest.approx(10 * math.log10(power), abs=1e-5)


def test_the_true_snr_is_the_definition(fadelink):
    scenario = SHORT + "transmitter: {adapt: off, power: -2dB}\nchannel: {snr: 25dB, loss: 3dB}"
    assert {round(frame["snr_db"], 3) for frame in fadelink.run(scenario).frames} == {20}
    quiet = fadelink.run(scenario, "--set", "channel.snr=off")
    assert {frame["snr_db"] for frame in quiet.frames} == {None}


@pytest.mark.parametrize("delay", ["0s", "100.5ms"])
def test_events_put_each_cause_before_its_effect(fadelink, delay):
    run = fadelink.run(BAD_DAY, "--set", f"channel.delay={delay}")
    events = run.events
    times = [event["time_s"] for event in events]
    assert times == sorted(times)
    script = [event for event in events if event["source"] == "timeline"]
    assert [(event["time_s"], event["event"]) for event in script] == [
        (0.3, "scripted"), (0.35, "burst_end"), (0.7, "scripted"),
    ]
    lost = next(e for e in events if e["event"] == "lock_lost" and e["time_s"] > 0.3)
    assert lost["reason"] and lost["time_s"] < 0.35
    assert not run.frames[script[0]["frame"] + 1]["delivered"]
    changed = [b["frame"] for a, b in pairwise(run.frames) if a["mode"] != b["mode"]]
    assert changed == [e["frame"] for e in events if e["event"] == "mode" and e["reason"]]


def test_a_failure_gives_the_value_and_the_frame(fadelink):
    scenario = BAD_DAY + """
transmitter: {adapt: off}
expect:
  - {from: 100ms, to: 290ms, that: fer == 0}
  - {from: 350ms, that: recovery_time < 50ms}
  - {from: 300ms, that: recovery_time < 50ms}
  - {from: 100ms, that: snr_db > 0dB}
"""
    summary = fadelink.run(scenario, status=1).summary
    verdicts = summary["expectations"]
    assert [verdict["outcome"] for verdict in verdicts] == ["passed", "passed", "failed", "failed"]
    assert summary["complete"] and not summary["passed"]
    assert verdicts[2]["measured"] == pytest.approx(verdicts[1]["measured"] + 0.05)
    assert verdicts[3]["measured"] == pytest.approx(22 - 40)
    assert verdicts[3]["first_frame_at_fault"] == math.ceil(0.3 / FRAME_S)
    assert "-18 dB on frame 147" in fadelink("run", fadelink.scenario(scenario), status=1).stdout


@pytest.mark.parametrize("expectation, cause", [
    ("fre < 1%", "did you mean 'fer'"),
    ("{from: 1ms, to: 2ms, that: fer < 1%}", "no frame"),
])
def test_a_bad_expectation_is_refused_with_its_line(fadelink, expectation, cause):
    path = fadelink.scenario(f"{SHORT}expect:\n  - {expectation}\n")
    for command in ("check", "run"):
        message = fadelink(command, path, status=2).stderr
        assert cause in message and f"{path.name}:3" in message


def test_a_pinned_digest(fadelink):
    digest = fadelink.run(SHORT).summary["digest"]
    pinned = f"{SHORT}expect: [digest == {digest}]"
    assert fadelink.run(pinned).summary["passed"]
    assert not fadelink.run(pinned, "--seed", 2, status=1).summary["passed"]
    stale = fadelink.run(f"{SHORT}expect: [digest == 9{digest}]")
    assert stale.summary["expectations"][0]["outcome"] == "stale"


def test_the_text_fits_a_screen_in_any_locale(fadelink):
    path = fadelink.scenario(BAD_DAY)
    for locale in ("C", "C.UTF-8"):
        environment = {**os.environ, "LC_ALL": locale}
        text = fadelink("run", path, env=environment, encoding="utf-8").stdout
        assert text.isascii() == (locale == "C") and "\033" not in text
        assert max(map(len, text.splitlines())) <= 100 and len(text.splitlines()) <= 50
        assert "loss goes to 40 dB for 50 ms" in text and "phase jumps by 90 deg" in text
    assert "Ideal sync" in fadelink("run", path, "--set", "receiver.sync=ideal").stdout


def test_the_manual_names_every_key_and_column(fadelink, repository):
    run = fadelink.run(BAD_DAY + "expect: [frames > 0]")
    manual = (repository / "docs" / "results.md").read_text("utf-8")
    names = [*run.summary, *run.summary["expectations"][0], *run.frames[0], *run.events[0]]
    assert [name for name in names if f"`{name}`" not in manual] == []


def test_a_folder_replays_into_itself_and_sheds_stale_files(fadelink, tmp_path):
    (tmp_path / "log.csv").write_text("t,snr\n0,20\n0.05,15\n")
    out = tmp_path / "new" / "résultats 1"
    fadelink("run", fadelink.scenario(TRACED), "--out", out)
    (out / "notes.txt").write_text("mine")
    first = contents(out)
    assert list(out.glob("trace-*.csv"))

    fadelink("run", out / "scenario.yaml", "--out", out)
    assert contents(out).keys() == first.keys()
    assert summary_in(out)["digest"] == json.loads(first["summary.json"])["digest"]

    (out / "report.html").write_text('<!doctype html><meta name="generator" content="fadelink">')
    fadelink("run", fadelink.scenario(SHORT), "--out", out)
    assert {name for name in contents(out) if name[0] != "."} == {
        "summary.json", "frames.csv", "events.csv", "scenario.yaml", "notes.txt",
        "constellations.csv", "report.html",
    }


@pytest.mark.parametrize("name", [
    "scenario.yaml", "trace-1.csv", "frames.csv", "events.csv", "summary.json", "report.html",
    "constellations.csv",
])
@pytest.mark.parametrize("used", [False, True])
def test_someone_elses_file_is_never_replaced(fadelink, tmp_path, name, used):
    out = tmp_path / "out"
    out.mkdir()
    if used:
        fadelink("run", fadelink.scenario(SHORT), "--out", out)
    (out / name).write_text("duration: 1s  # a day's work\n")
    before = contents(out)
    assert name in fadelink("run", fadelink.scenario(SHORT), "--out", out, status=2).stderr
    assert contents(out) == before


def test_a_file_is_no_folder(fadelink):
    path = fadelink.scenario(SHORT)
    assert "Not a directory" in fadelink("run", path, "--out", path, status=2).stderr
    assert path.read_text() == SHORT


def assert_readable_and_incomplete(out):
    summary, frames = summary_in(out), read_rows(out / "frames.csv")
    assert not summary["complete"] and not summary["passed"]
    assert len(frames) >= summary["frames"]
    assert (out / "frames.csv").read_text().endswith("\n")


def test_a_killed_run_leaves_readable_results_and_frees_the_folder(fadelink, tmp_path):
    out = tmp_path / "out"
    path = fadelink.scenario("duration: 100s")
    process = fadelink.start("run", path, "--in-process", "--speed", 1, "--out", out)
    deadline = time.monotonic() + 60
    while not ((out / "summary.json").exists() and summary_in(out)["frames"]):
        assert time.monotonic() < deadline and process.poll() is None
        time.sleep(0.05)
    assert "another run" in fadelink("run", path, "--out", out, status=2).stderr
    process.kill()
    process.wait()
    assert_readable_and_incomplete(out)
    fadelink("run", fadelink.scenario(SHORT), "--out", out)


@pytest.mark.parametrize("duration", ["1s", "10s"])
def test_a_file_that_cannot_grow_gives_one_message(fadelink, tmp_path, duration):
    def limit_files():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (20000, 20000))

    path = fadelink.scenario(f"duration: {duration}")
    process = fadelink("run", path, "--out", "out", status=3, preexec_fn=limit_files)
    assert len(process.stderr.splitlines()) == 1
    assert "cannot write out/frames.csv" in process.stderr
    assert_readable_and_incomplete(tmp_path / "out")
