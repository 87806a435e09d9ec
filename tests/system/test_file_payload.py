"""run --send FILE --receive FILE."""

import random
import resource
import signal

import pytest

from support.processes import finish, sockets, wait_until  # noqa: F401

FILES = ("--send", "sent.bin", "--receive", "got.bin")

# The link starts deaf and blind, and then fades, changes mode and loses reports, all with a delay.
BAD_DAY = """
link: {feedback_delay: 10ms}
channel: {snr: 21dB, delay: 7.3ms, feedback_loss: 20%, fading: {model: rayleigh, doppler: 8Hz}}
timeline:
  - {at: 0s, loss: 40dB, for: 30ms}
  - {at: 0.2s, feedback_loss: 100%, for: 0.1s}
  - {at: 0.4s, loss: 40dB, for: 50ms}
"""


@pytest.fixture
def send(tmp_path):
    def write(size):
        content = random.Random(size).randbytes(size)
        (tmp_path / "sent.bin").write_bytes(content)
        return content
    return write


def arrivals(folder):
    return sorted(path.name for path in folder.glob("got.bin*"))


def test_a_file_crosses_a_bad_day_the_same_way_every_time(fadelink, send, tmp_path):
    content = send(300_000)
    runs = []
    for words in ((), ("--in-process",), ("--transport", "tcp", "--set", "duration=forever")):
        runs.append(fadelink.run(BAD_DAY, *FILES, *words))
        assert (tmp_path / "got.bin").read_bytes() == content
        assert arrivals(tmp_path) == ["got.bin"]
        (tmp_path / "got.bin").unlink()
    runs.append(fadelink.run(runs[-1].out / "scenario.yaml", *FILES))
    first = runs[0].summary
    for run in runs:
        assert run.summary["digest"] == first["digest"]
        assert run.summary["payload"] == first["payload"]
        assert run.summary["complete"] and run.summary["passed"]
    assert first["frames_lost"] > 30 and first["mode_switches"] > 3 and first["frames_wrong"] == 0
    assert first["payload"].pop("resent_bytes") > 0
    assert first["payload"] == dict(kind="file", intact=True, bytes=300_000, missing_bytes=0)
    assert runs[0].frames[-1]["delivered"]


def test_a_clean_link_ends_as_soon_as_the_bytes_allow(fadelink, send):
    send(100_000)
    summary = fadelink.run("{transmitter: {adapt: off}, channel: {delay: 30ms}}", *FILES).summary
    frame_bytes = summary["bits"] / 8 / summary["frames"]
    # A header here has at most five bytes.
    assert 100_000 / frame_bytes < summary["frames"] < 100_000 / (frame_bytes - 5) + 1
    assert summary["payload"]["resent_bytes"] == summary["bit_errors"] == 0


def test_a_recording_of_a_transfer_is_the_same_in_one_process(fadelink, send, tmp_path):
    send(20_000)
    fadelink.run("channel: {delay: 5ms}", *FILES, "--record", "three")
    fadelink.run("channel: {delay: 5ms}", *FILES, "--record", "one", "--in-process")
    three, one = (path.read_bytes() for path in tmp_path.glob("*.sigmf-data"))
    assert three and three == one


def test_bit_errors_are_counted_against_the_file(fadelink, send):
    # Gray QPSK at an Es/N0 of 7 dB has a bit error ratio of Q(sqrt(5.012)) = 0.01259.
    send(100_000)
    link = """{duration: 0.2s, transmitter: {adapt: off, mode: qpsk}, receiver: {sync: ideal},
               channel: {snr: 7dB}}"""
    summary = fadelink.run(link, *FILES, status=1).summary
    assert summary["ber"] == pytest.approx(0.01259, abs=5 * (0.01259 / summary["bits"]) ** 0.5)


@pytest.mark.parametrize("size, link", [
    (0, "{}"),
    (1, "{}"),
    (500, "{link: {frame_symbols: 256}, transmitter: {adapt: off, mode: bpsk-1/2}}"),
    (200_000, "{link: {frame_symbols: 65536}}"),
    (50_000, "{channel: {feedback_loss: 100%}, timeline: [{at: 0s, loss: 40dB, for: 30ms}]}"),
])
def test_extremes(fadelink, send, tmp_path, size, link):
    content = send(size)
    text = fadelink("run", fadelink.scenario(link), *FILES).stdout
    assert f"a file of {size} bytes, arrived intact" in text
    assert (tmp_path / "got.bin").read_bytes() == content


def test_out_of_time_it_says_what_is_missing_and_keeps_the_old_file(fadelink, send, tmp_path):
    send(1_000_000)
    (tmp_path / "got.bin").write_text("older")
    run = fadelink.run("{duration: 0.2s, transmitter: {adapt: off}}", *FILES, status=1)
    missing = run.summary["payload"]["missing_bytes"]
    assert 0 < missing - (1_000_000 - run.summary["bits"] // 8) <= 5 * run.summary["frames"]
    assert f"{missing} of 1000000 bytes are missing" in run.stderr and "duration" in run.stderr
    assert not run.summary["passed"] and not run.summary["payload"]["intact"]
    assert arrivals(tmp_path) == ["got.bin"] and (tmp_path / "got.bin").read_text() == "older"


def test_expectations_are_judged_on_the_frames_that_ran(fadelink, send):
    send(20_000)
    run = fadelink.run("expect: [fer < 50%, frames > 1000, {from: 5s, that: fer < 1%}]", *FILES,
                       status=1)
    assert [each["outcome"] for each in run.summary["expectations"]] == [
        "passed", "failed", "unfinished"]
    assert run.summary["payload"]["intact"]


def start_slowly(fadelink, tmp_path):
    scenario = fadelink.scenario("{duration: forever, link: {symbol_rate: 100kBd}}")
    process = fadelink.start("run", scenario, *FILES, "--speed", 1)
    wait_until(lambda: any(path.stat().st_size for path in tmp_path.glob("got.bin.partial-*")))
    return process


@pytest.mark.parametrize("status", [130, 1])
def test_a_run_cut_short_leaves_nothing(fadelink, send, tmp_path, status):
    send(5_000_000)
    process = start_slowly(fadelink, tmp_path)
    if status == 130:
        process.send_signal(signal.SIGINT)
    else:
        fadelink("ctl", "stop")
    assert " missing" in finish(process, status).stdout
    assert arrivals(tmp_path) == []


def test_a_file_that_changes_on_the_way_is_not_kept(fadelink, send, tmp_path):
    content = send(1_000_000)
    process = start_slowly(fadelink, tmp_path)
    with open(tmp_path / "sent.bin", "r+b") as file:
        file.write(bytes(byte ^ 1 for byte in content[:50_000]))
    fadelink("ctl", "speed", 1000)
    assert "differs from the file sent" in finish(process, 3).stderr
    assert arrivals(tmp_path) == []


def test_a_full_disk_breaks_the_run(fadelink, send, tmp_path):
    def limit():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))
    send(100_000)
    failed = fadelink("run", fadelink.scenario("{seed: 1}"), *FILES, status=3, preexec_fn=limit,
                      restore_signals=False)
    assert "cannot write got.bin" in failed.stderr and arrivals(tmp_path) == []


@pytest.mark.parametrize("words, cause", [
    ("--send sent.bin --receive sent.bin", "would overwrite"),
    ("--send sent.bin --receive soft", "would overwrite"),
    ("--send sent.bin --receive hard", "would overwrite"),
    ("--send sent.bin --receive link.yaml", "is the scenario"),
    ("--send frames.csv --receive got.bin --out .", "--out would replace"),
    ("--send sent.bin --receive new/summary.json --out new", "--out would replace"),
    ("--send a.sigmf-data --receive got.bin --record a", "--record a would overwrite"),
    ("--send sent.bin", "go together"),
    ("--send absent --receive got.bin", "cannot read absent"),
    ("--send . --receive got.bin", "regular file"),
    ("--send sent.bin --receive .", "regular file"),
    ("--send sent.bin --receive absent/got.bin", "cannot write absent/got.bin"),
    ("--send sent.bin --receive got.bin --queue 5000", "are for --udp-listen"),
    ("--send sent.bin --receive got.bin --tun a,b", "one payload"),
    ("--send sent.bin --receive got.bin --no-spawn --listen ipc://hub", "--no-spawn"),
])
def test_refusals(fadelink, send, tmp_path, words, cause):
    content = send(100)
    (tmp_path / "soft").symlink_to("sent.bin")
    (tmp_path / "hard").hardlink_to(tmp_path / "sent.bin")
    (tmp_path / "frames.csv").touch()
    scenario = fadelink.scenario("duration: 1s", "link.yaml")
    assert cause in fadelink("run", scenario, *words.split(), status=2).stderr
    assert (tmp_path / "sent.bin").read_bytes() == content and arrivals(tmp_path) == []
