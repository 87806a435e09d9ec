"""run --record, rx --from, and SigMF through impair."""

import json
import resource
import signal as signals

import numpy as np
import pytest

from support.processes import finish, sockets, wait_until  # noqa: F401
from support.radios import CLEAR, read_sigmf, signal

FRAME, DELAY = 1024, 2500
LINK = """
duration: 0.1s
link: {frame_symbols: 1024, trellis_states: 16, feedback_delay: 4ms, side_channel: auto}
channel: {snr: 24dB, delay: 2.5ms, frequency_offset: 100Hz}
timeline:
  - {at: 10ms, message: 'say "é"'}
  - {at: 40ms, loss: 8dB}
  - {at: 70ms, snr: -10dB, for: 4ms}
"""
STEADY = "{duration: 30ms, transmitter: {adapt: off, mode: qpsk-1/2}, channel: {snr: 20dB}}"


def decode(fadelink, *words, **options):
    return json.loads(fadelink("rx", "--json", "--from", *words, **options).stdout)


def write_sigmf(folder, data, about, **rest):
    (folder / "in.sigmf-data").write_bytes(data)
    (folder / "in.sigmf-meta").write_text(json.dumps({"global": about, **rest}))


def copy(fadelink, source, *words, **options):
    process = fadelink("impair", fadelink.scenario(CLEAR), "--from", source, *words, text=False,
                       **options)
    return np.frombuffer(process.stdout, np.complex64)


@pytest.mark.parametrize("link", [LINK, "{duration: 0.5s, link: {frame_symbols: 65536}}"])
def test_a_recording_is_the_same_either_way_and_changes_nothing(fadelink, tmp_path, link):
    runs = [fadelink.run(link, "--record", "three"), fadelink.run(link, "--in-process"),
            fadelink.run(link, "--record", "one.sigmf-meta", "--in-process")]
    assert len({run.summary["digest"] for run in runs}) == 1
    for ending in ("sigmf-meta", "sigmf-data"):
        assert (tmp_path / f"one.{ending}").read_bytes() == (
            tmp_path / f"three.{ending}").read_bytes()


def test_annotations_tell_the_frames_and_events(fadelink, tmp_path):
    run = fadelink.run(LINK, "--record", "a", "--in-process")
    meta, samples = read_sigmf(tmp_path / "a")
    assert meta["global"]["core:sample_rate"] == 1e6
    assert len(samples) == FRAME * (len(run.frames) + 3)
    frames = [entry for entry in meta["annotations"] if "fadelink:delivered" in entry]
    assert [(entry["core:sample_start"], entry["core:sample_count"], entry["core:label"],
             entry["fadelink:delivered"]) for entry in frames] == [
        (DELAY + FRAME * row["frame"], FRAME, row["mode"], row["delivered"]) for row in run.frames]

    def sample_of(row):
        shift = {"timeline": 0, "transmitter": DELAY, "receiver": -1}[row["source"]]
        return round(row["time_s"] * 1e6) + shift

    assert sorted((entry["core:sample_start"], entry["core:label"])
                  for entry in meta["annotations"] if "fadelink:source" in entry) == sorted(
        (sample_of(row), row["event"]) for row in run.events)
    # The burst's noise has a power of 10, and 4000 samples measure that to 1.6%.
    assert np.mean(np.abs(samples[70_000:74_000]) ** 2) == pytest.approx(10, rel=0.1)


@pytest.mark.parametrize("sync", ["assisted", "search"])
def test_decoding_repeats_what_the_run_received(fadelink, sync):
    run = fadelink.run(LINK, "--record", "a", "--in-process", "--set", f"receiver.sync={sync}")
    result = decode(fadelink, "a")
    assert len(result["rows"]) == result["frames"] == len(run.frames)
    assert result["frames_lost"] == run.summary["frames_lost"] > 0
    for row, frame in zip(result["rows"], run.frames):
        assert (row["crc_ok"], row["locked"]) == (frame["delivered"], frame["locked"])
        if row["crc_ok"]:
            assert (row["sample"], row["frame"], row["mode"]) == (
                DELAY + FRAME * frame["frame"], frame["frame"], frame["mode"])
            assert row["metric_sum"] == pytest.approx(frame["metric_sum"], rel=1e-4)
    assert [row["message"] for row in result["rows"] if row["message"]] == ['say "é"']
    text = fadelink("rx", "--from", "a.sigmf-data").stdout
    assert text.count(" ok ") == result["frames"] - result["frames_lost"]


@pytest.mark.parametrize("start, count", [(0, 6144), (1, 6143), (47, 8000), (2047, 4097),
                                          (2048, 2048), (2049, 6142), (12_345, 9999)])
def test_every_whole_frame_is_found_wherever_the_cut(fadelink, tmp_path, start, count):
    fadelink.run(STEADY, "--record", "a", "--in-process")
    whole = decode(fadelink, "a", "--payload", "all.bin")
    size = whole["rows"][0]["payload_bytes"]
    frames = range(-(-start // 2048), (start + count) // 2048)
    part = decode(fadelink, "a", "--start", start, "--samples", count, "--payload", "part.bin")
    assert [(row["frame"], row["sample"]) for row in part["rows"]] == [
        (frame, 2048 * frame) for frame in frames]
    expected = (tmp_path / "all.bin").read_bytes()[size * frames[0]:size * (frames[-1] + 1)]
    assert (tmp_path / "part.bin").read_bytes() == expected

    cut = read_sigmf(tmp_path / "a")[1][start:start + count].tobytes()
    decode(fadelink, "-", "--payload", "cut.bin", input=cut, text=False)
    assert (tmp_path / "cut.bin").read_bytes() == expected


@pytest.mark.parametrize("name, kind, scale, zero", [
    ("cf32_le", "<f4", 1, 0), ("cf32_be", ">f4", 1, 0), ("cf64_le", "<f8", 1, 0),
    ("ci32_be", ">i4", 2**31, 0), ("ci16_le", "<i2", 2**15, 0), ("ci16_be", ">i2", 2**15, 0),
    ("cu16_le", "<u2", 2**15, 2**15), ("ci8", "i1", 128, 0), ("cu8", "u1", 128, 128)])
def test_each_format_is_scaled_and_decoded(fadelink, tmp_path, name, kind, scale, zero):
    frames = fadelink.run(STEADY, "--record", "a", "--in-process").summary["frames"]
    parts = read_sigmf(tmp_path / "a")[1].view(np.float32).astype(float) / 2
    parts[-2:] = -1, 127 / 128
    stored = (parts * scale + zero).astype(kind)
    write_sigmf(tmp_path, stored.tobytes(), {"core:datatype": name})
    expected = ((stored.astype(float) - zero) / scale).astype(np.float32).view(np.complex64)
    assert np.array_equal(copy(fadelink, "in"), expected)
    assert np.array_equal(copy(fadelink, "-", "--format", name, input=stored.tobytes()), expected)
    (tmp_path / "in.sigmf-data").rename(tmp_path / f"raw.{name}")
    result = decode(fadelink, f"raw.{name}")
    assert (result["frames"], result["frames_lost"]) == (frames, 0)


def test_a_scenario_takes_the_place_of_the_stored_settings(fadelink):
    link = fadelink.scenario(LINK)
    fadelink.run(link, "--record", "a", "--in-process")
    assert decode(fadelink, "a", link) == decode(fadelink, "a")
    wrong = fadelink("rx", fadelink.scenario("seed: 1"), "--from", "a").stderr
    assert "link.frame_symbols is 2048 here, but was 1024" in wrong and "no frame was" in wrong


def test_an_ideal_run_can_be_decoded(fadelink):
    run = fadelink.run(STEADY, "--record", "a", "--set", "receiver.sync=ideal")
    assert sum(row["crc_ok"] for row in decode(fadelink, "a")["rows"]) == run.summary["frames"]


def test_stored_settings_reach_only_the_link_and_the_receiver(fadelink, tmp_path):
    about = {"core:datatype": "cu8", "fadelink:settings": {"timeline": "[{trace: {file: x}}]"}}
    write_sigmf(tmp_path, b"", about)
    assert decode(fadelink, "in")["rows"] == []
    write_sigmf(tmp_path, b"", {**about, "fadelink:settings": {"link.frame_symbols": "3"}})
    assert "in.sigmf-meta" in fadelink("rx", "--from", "in", status=2).stderr


@pytest.mark.parametrize("words, sample", [([], 10), (["--rate", "2kHz"], 20),
                                           (["--set", "link.symbol_rate=3kBd"], 30)])
def test_a_recordings_rate_sets_the_clock(fadelink, tmp_path, words, sample):
    write_sigmf(tmp_path, np.ones(50, np.complex64).tobytes(),
                {"core:datatype": "cf32_le", "core:sample_rate": 1000})
    output = copy(fadelink, "in", "--set", "timeline=[{at: 10ms, loss: 20dB}]", *words)
    assert np.argmax(abs(output) < 0.5) == sample


@pytest.mark.parametrize("start", [0, 3, 4, 7, 10])
def test_headers_and_trailers_are_not_samples(fadelink, tmp_path, start):
    samples = signal(10)
    write_sigmf(tmp_path, b"", {"core:datatype": "cf32_le", "core:dataset": "odd.dat",
                                "core:trailing_bytes": 3},
                captures=[{"core:header_bytes": 5},
                          {"core:sample_start": 4, "core:header_bytes": 2}])
    (tmp_path / "odd.dat").write_bytes(
        b"first" + samples[:4].tobytes() + b"hd" + samples[4:].tobytes() + b"end")
    assert np.array_equal(copy(fadelink, "in.sigmf-meta", "--start", start), samples[start:])


@pytest.mark.parametrize("start", [0, 20])
def test_impair_keeps_the_metadata_that_is_still_true(fadelink, tmp_path, start):
    write_sigmf(tmp_path, bytes(200), {"core:datatype": "ci8", "core:sample_rate": 250_000,
                                       "core:hw": "dongle", "core:author": None,
                                       "core:sha512": "0" * 128},
                captures=[{"core:frequency": 433.92e6}],
                annotations=[{"core:sample_start": first, "core:label": label,
                              "core:sample_count": 25}
                             for first, label in [(10, "a"), (30, "b"), (90, "c")]])
    copy(fadelink, "in", "--to", "out.sigmf-data", "--start", start, "--samples", 50)
    meta, samples = read_sigmf(tmp_path / "out")
    assert len(samples) == 50 and "core:sha512" not in meta["global"]
    assert (meta["global"]["core:hw"], meta["global"]["core:sample_rate"]) == ("dongle", 250_000)
    assert meta["captures"] == [{"core:frequency": 433.92e6, "core:sample_start": 0}]
    assert [(entry["core:sample_start"], entry["core:sample_count"])
            for entry in meta["annotations"]] == (
        [(0, 15), (10, 25)] if start else [(10, 25), (30, 20)])


@pytest.mark.parametrize("files", [
    {"a.sigmf-data": "precious"}, {"a.sigmf-meta": "notes"},
    {"a.sigmf-data": "precious", "a.sigmf-meta": '{"global": {"core:datatype": "cu8"}}'}])
def test_only_our_own_recordings_are_replaced(fadelink, tmp_path, files):
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    link = fadelink.scenario(STEADY)
    assert "choose another name" in fadelink("run", link, "--record", "a", status=2).stderr
    assert {path.name: path.read_text() for path in tmp_path.glob("a.*")} == files

    fadelink.run(link, "--record", "b", "--in-process")
    fadelink.run(link, "--record", "b", "--in-process", "--set", "duration=1ms")
    for words in (["impair", link, "--to", "sigmf:b"], ["rx", "--payload", "b.sigmf-meta"]):
        assert "also the input" in fadelink(*words, "--from", "b", status=2).stderr
    assert len(read_sigmf(tmp_path / "b")[1]) == 2048


def test_a_refused_recording_leaves_earlier_results_alone(fadelink):
    run = fadelink.run(STEADY, "--in-process")
    frames = run.frames
    fadelink("run", fadelink.scenario(STEADY), "--out", run.out, "--record", "a/", status=2)
    assert run.frames == frames


@pytest.mark.parametrize("words", [[], ["--in-process"]])
def test_a_full_disk_ends_the_run_and_leaves_a_recording(fadelink, tmp_path, words):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_001, 100_001))

    process = fadelink("run", fadelink.scenario(STEADY), "--record", "a", *words, status=3,
                       preexec_fn=limit)
    assert "cannot write to a.sigmf-data" in process.stderr
    assert len(read_sigmf(tmp_path / "a")[1]) == 6 * 2048


def test_a_killed_run_leaves_a_recording(fadelink, tmp_path):
    meta = tmp_path / "a.sigmf-meta"
    process = fadelink.start("run", fadelink.scenario("duration: 60s"), "--record", "a",
                             "--in-process", "--speed", 0.5)
    wait_until(lambda: meta.exists() and "fadelink:frame" in meta.read_text())
    process.send_signal(signals.SIGKILL)
    finish(process, -signals.SIGKILL)
    assert json.loads(meta.read_text())["annotations"]
    assert decode(fadelink, "a")["frames"] > 0
    fadelink.run("duration: 1ms")  # which clears the sockets that the kill left


def test_frames_before_a_fault_are_still_told(fadelink, tmp_path):
    fadelink.run(STEADY, "--record", "a", "--in-process")
    with open(tmp_path / "a.sigmf-data", "r+b") as data:
        data.truncate(8 * 5000 + 3)
    process = fadelink("rx", "--from", "a", "--json", status=2)
    result = json.loads(process.stdout)
    assert "ends inside sample 5000" in process.stderr
    assert (result["frames"], result["complete"]) == (2, False)


@pytest.mark.parametrize("words", [["--json"], ["--from", "a", "--connect", "ipc://hub"]])
def test_rx_does_one_job_at_a_time(fadelink, words):
    assert "either decodes" in fadelink("rx", *words, status=2).stderr


@pytest.mark.parametrize("words", [[], ["--in-process"]])
def test_a_steered_run_is_recorded_up_to_its_stop(fadelink, tmp_path, words):
    process = fadelink.start("run", fadelink.scenario("duration: forever"), "--record", "a",
                             "--speed", 0.05, "--json", *words)
    wait_until(lambda: fadelink("ctl", "status", status=None).returncode == 0)
    jump = json.loads(fadelink("ctl", "jump", "90deg", "--json").stdout)
    data = tmp_path / "a.sigmf-data"
    wait_until(lambda: data.stat().st_size > 8e6 * jump["time_s"])
    fadelink("ctl", "stop")
    frames = json.loads(finish(process, 0).stdout)["frames"]
    annotations = read_sigmf(data)[0]["annotations"]
    assert sum("fadelink:delivered" in entry for entry in annotations) == frames
    assert [entry["core:sample_start"] for entry in annotations
            if entry["core:label"] == "scripted"] == [round(1e6 * jump["time_s"])]
    assert decode(fadelink, "a")["frames"] == frames
