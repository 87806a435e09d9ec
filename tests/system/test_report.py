"""`fadelink report` and the page of --out, as files: where they go, and what is refused."""

import base64
import json
import re
import resource
import shutil
import signal
import time

import numpy as np
import pytest

from conftest import read_rows

SHORT = "duration: 100ms\n"
FADING = """
duration: {}s
link: {{frame_symbols: 256}}
channel: {{snr: 15dB, fading: {{model: rayleigh, doppler: 5Hz}}}}
"""


def data_in(page):
    found = re.findall(r'<script type="application/json">(.*?)</script>', page.read_text())
    return [json.loads(text) for text in found]


def floats(text):
    return np.frombuffer(base64.b64decode(text + "=="), "<f4")


def edit(path, change):
    path.write_bytes(change(path.read_bytes()))


def test_a_stored_folder_gives_the_page_that_its_run_wrote(fadelink, tmp_path):
    out = fadelink.run(SHORT).out
    page = (out / "report.html").read_text()
    assert '<meta name="generator" content="fadelink' in page[:511]
    assert str(tmp_path) not in page
    moved = shutil.move(out, tmp_path / "elsewhere" / out.name)
    (moved / "report.html").unlink()
    assert fadelink("report", moved).stdout == f"The report is {moved}/report.html\n"
    assert (moved / "report.html").read_text() == page
    assert fadelink("report", ".", "--out", "-", cwd=moved).stdout == page


@pytest.mark.parametrize("duration_s, bin_frames", [(0.5, 1), (6.5, 4)])
def test_the_bins_are_those_of_the_frames(fadelink, duration_s, bin_frames):
    run = fadelink.run(FADING.format(duration_s), "--in-process")
    frames, series = run.frames, data_in(run.out / "report.html")[0]["series"]
    assert (series["frames"], series["binFrames"]) == (len(frames), bin_frames)
    bins = [frames[first:first + bin_frames] for first in range(0, len(frames), bin_frames)]
    for column, curve in series["curves"].items():
        cells = [[row[column] for row in rows if row[column] is not None] for rows in bins]
        for name, packed in curve.items():
            expected = [getattr(np, name)(some) if some else np.nan for some in cells]
            np.testing.assert_allclose(floats(packed), expected, rtol=1e-6, atol=1e-9)

    marks = {name: floats(packed).astype(int) for name, packed in series["marks"].items()}
    assert 0 < sum(marks["lost"]) == run.summary["frames_lost"]
    for i, rows in enumerate(bins):
        lost = [place for place, row in enumerate(rows) if not row["delivered"]]
        assert marks["lost"][i] == len(lost)
        assert not lost or (marks["firstLost"][i], marks["lastLost"][i]) == (lost[0], lost[-1])
        assert marks["unlocked"][i] == sum(not row["locked"] for row in rows)
        assert marks["modes"][i] == sum({1 << series["modeNames"].index(r["mode"]) for r in rows})


def test_the_folder_holds_what_the_charts_need(fadelink):
    run = fadelink.run("duration: 5s\ntransmitter: {adapt: off, mode: qpsk}\nchannel: {snr: 30dB}")
    modes = json.loads(fadelink("modes", "--json").stdout)
    assert run.summary["frame_s"] == 2048e-6
    assert set(run.summary["ladder"]) == {mode["name"] for mode in modes if mode["on_ladder"]}
    assert run.summary["needed_snr_db"] == {
        mode["name"]: mode["needed_snr_db"]
        for mode in modes if mode["on_ladder"] or mode["name"] == "qpsk"
    }
    assert all(frame["metric_sum"] < frame["metric_threshold"] for frame in run.frames)

    rows = read_rows(run.out / "constellations.csv")
    assert [row["frame"] for row in rows] == list(range(0, run.summary["frames"], 2))
    parts = np.frombuffer(bytes.fromhex("".join(row["symbols"] for row in rows)), np.int8) / 64
    # At 30 dB the noise on I or Q has a deviation of 0.022, and a byte's step is 0.016.
    assert len(parts) == 64 * len(rows) and np.abs(np.abs(parts) - 0.5 ** 0.5).max() < 0.16


def test_a_part_of_a_run_leaves_the_whole_page_alone(fadelink):
    run = fadelink.run("duration: 1s\ntimeline: [{at: 0s, phase_jump: 9deg, every: 100ms}]")
    whole = (run.out / "report.html").read_text()
    fadelink("report", run.out, "--from", "204.8ms", "--to", "409.6ms")
    data = data_in(run.out / "report-part.html")[0]
    assert (data["series"]["firstFrame"], data["series"]["frames"]) == (100, 100)
    assert dict(zip(data["events"]["kinds"], data["events"]["totals"]))["phase_jump"] == 2
    assert (run.out / "report.html").read_text() == whole
    assert "no frame" in fadelink("report", run.out, "--from", "2s", status=2).stderr
    assert "--to: " in fadelink("report", run.out, "--to", "soon", status=2).stderr


def test_runs_are_named_by_as_much_of_their_paths_as_tells_them_apart(fadelink, tmp_path):
    folders = ["old/out", "new/out/", "third"]
    for folder in folders:
        fadelink("run", fadelink.scenario(SHORT), "--out", folder)
    fadelink("report", *folders)
    names = [data["name"] for data in data_in(tmp_path / "comparison.html")]
    assert names == ["old/out", "new/out", "third"]


@pytest.mark.parametrize("name, change, message", [
    ("summary.json", lambda text: text[:60], "summary.json:4: "),
    ("summary.json", lambda text: b"[]", "not the summary of a fadelink run"),
    ("summary.json", lambda text: text.replace(b'"format": 1', b'"format": 2'), "newer fadelink"),
    ("summary.json", lambda text: text.replace(b'"complete"', b'"x"'), "not found: complete"),
    ("frames.csv", lambda text: b"", "frames.csv:1: there is no header"),
    ("frames.csv", lambda text: text[:-5], "frames.csv:50: the line is cut short"),
    ("frames.csv", lambda text: text[:text.index(b"\n40,") + 1], "40 frames where summary.json"),
    ("frames.csv", lambda text: text.replace(b"\n7,", b"\n8,"), ":9: frame 8 stands where 7"),
    ("frames.csv", lambda text: text.replace(b"\n7,", b"\n\033x,"), ":9: frame is ' x', which"),
    ("frames.csv", lambda text: text.replace(b"\n7,", b"\n7,,"), ":9: the row has"),
    ("frames.csv", lambda text: text.replace(b"\n7,", b"\n\0\0"), ":9: the line is not a row"),
    ("frames.csv", lambda text: text.replace(b"locked", b"x"), "there is no column 'locked'"),
    ("events.csv", lambda text: text + b'1,2,"a\n', "the row has 3 cells where the header has 6"),
    ("constellations.csv", lambda text: text[:-2] + b"g\n", "hexadecimal"),
])
def test_damage_is_named_and_the_old_page_stays(fadelink, name, change, message):
    out = fadelink.run(SHORT, "--in-process").out
    page = (out / "report.html").read_text()
    edit(out / name, change)
    assert message in fadelink("report", out, status=2).stderr
    assert (out / "report.html").read_text() == page


def test_what_is_not_a_folder_of_results_is_named(fadelink, tmp_path):
    out = fadelink.run(SHORT).out
    (out / "events.csv").unlink()
    for operand, message in [
        ("nowhere", "nowhere does not exist"), (".", "has no summary.json"),
        (out / "frames.csv", "is not a folder"), (out, "events.csv: No such file"),
    ]:
        assert message in fadelink("report", operand, status=2).stderr


def test_files_that_a_spreadsheet_or_a_later_version_saved_still_read(fadelink):
    out = fadelink.run(SHORT).out
    before = data_in(out / "report.html")[0]
    edit(out / "frames.csv", lambda text: b"\xef\xbb\xbf" + text.replace(b"\n", b",new\r\n"))
    edit(out / "summary.json", lambda text: text.replace(b'"fer"', b'"novelty": 2.5, "fer"'))
    edit(out / "scenario.yaml", lambda text: text + b"# 90\xb0\n")
    fadelink("report", out)
    after = data_in(out / "report.html")[0]
    assert after["series"] == before["series"]
    assert after["figures"]["novelty"]["text"] == "2.5"
    assert after["scenario"]["text"] == before["scenario"]["text"] + "# 90?\n"


def test_the_page_replaces_only_a_page_of_ours(fadelink, tmp_path):
    out = fadelink.run(SHORT).out
    mine = tmp_path / "mine.html"
    mine.write_text("<p>mine</p>")
    for path in (mine, out / "frames.csv"):
        before = path.read_text()
        assert "did not write" in fadelink("report", out, "--out", path, status=2).stderr
        assert path.read_text() == before
    assert "No such file" in fadelink("report", out, "--out", "no/page.html", status=2).stderr


def test_a_page_that_cannot_be_written_breaks_the_run(fadelink, tmp_path):
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (20000, 20000))

    path = fadelink.scenario(SHORT + "expect: [frames == 0]")
    process = fadelink("run", path, "--out", "out", status=3, preexec_fn=limit_files)
    assert "cannot write out/report.html" in process.stderr and "FAILED" in process.stdout
    assert not list((tmp_path / "out").glob("report*"))


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_run_that_was_stopped_has_a_page(fadelink, tmp_path, stop):
    out = tmp_path / "out"
    path = fadelink.scenario("duration: 100s")
    process = fadelink.start("run", path, "--in-process", "--speed", 1, "--out", out)
    deadline = time.monotonic() + 60
    while not ((out / "frames.csv").exists() and read_rows(out / "frames.csv")):
        assert time.monotonic() < deadline and process.poll() is None
        time.sleep(0.05)
    process.send_signal(stop)
    process.wait()
    frames = (out / "frames.csv").read_text().count("\n") - 1
    if stop == signal.SIGKILL:
        edit(out / "frames.csv", lambda text: text + b"99")
        fadelink("report", out)
    data = data_in(out / "report.html")[0]
    assert not data["summary"]["complete"] and data["series"]["frames"] == frames
