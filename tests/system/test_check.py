"""`fadelink check`: what it prints, files as other programs save them, and the limits."""

import os

import pytest

from support.memory import CAP_ADDRESS_SPACE

TRACE = "timeline: [{trace: {file: relevé 1.csv, sets: snr}}]\n"
DRIVE = "timeline: [{trace: {file: x, sets: snr, column: SNR, time: Timestamp, speed: 100}}]"


def test_a_good_file_is_summed_up_and_a_bad_one_does_not_stop_the_rest(fadelink):
    bad = fadelink.scenario("seed: 1\nduraton: 1s", "bad.yaml")
    good = fadelink.scenario("duration: 1s\ntimeline: [{at: 2s, loss: 3dB}]", "good.yaml")
    result = fadelink("check", bad, good, status=2)
    assert "bad.yaml:2: unknown key 'duraton'; did you mean 'duration'?" in result.stderr
    assert "good.yaml:2: the run ends at 1s, before this event" in result.stderr
    assert "489 frames of 2.048ms, feedback after 10 frames" in result.stdout


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(fadelink, encoding, line_end):
    files = {"s.yaml": "# 90°\n" + TRACE, "relevé 1.csv": "Time (µs);SNR\n0;1,5\n500;-\n750;3"}
    for name, text in files.items():
        (fadelink.folder / name).write_bytes(text.replace("\n", line_end).encode(encoding))
    result = fadelink("check", fadelink.folder / "s.yaml", cwd="/")
    assert "snr from 1.5dB to 3dB, 2 rows from 0s to 750us" in result.stdout
    assert "relevé 1.csv:3: 1 of 3 rows have no value" in result.stderr


@pytest.mark.parametrize("content, says", [
    ("# é\ntimeline: [{phase_jump: 90°}]\n# ".encode() + b"\xe9", "UTF-8, but line 3 has"),
    (b"\xef\xbb\xbfseed: 1\r# \xff\xff", "UTF-8, but line 2 has the stray byte 0xFF"),
    (b"# \xe9\nseed: 1\n# \x81", "line 3 shows that its encoding is not UTF-8"),
    ("timeline: [{phase_jump: 90°}]".encode("gbk"), "so it was read as Windows-1252"),
])
def test_a_stray_byte_is_placed_and_the_encoding_named(fadelink, content, says):
    (fadelink.folder / "s.yaml").write_bytes(content)
    assert says in fadelink("check", "s.yaml", status=2).stderr


@pytest.mark.parametrize(
    "name, says",
    [("drive-snr.csv", "from -12dB to 32dB"), ("drive-snr-gaps.csv", "346 of 1338 rows")],
)
def test_drive_logs_load_as_they_are(fadelink, test_data, name, says):
    file = f"timeline.0.trace.file={test_data / name}"
    result = fadelink("check", fadelink.scenario(DRIVE), "--set", file)
    assert says in result.stdout + result.stderr


def test_a_million_rows_load_under_the_memory_cap(fadelink):
    rows = "".join(f"{i / 1000},{i % 31}\n" for i in range(1_000_000))
    (fadelink.folder / "relevé 1.csv").write_text(rows)
    result = fadelink("check", fadelink.scenario(TRACE), preexec_fn=CAP_ADDRESS_SPACE)
    assert "1000000 rows from 0s to 999.999s" in result.stdout


def nested_aliases():
    lines = [f"x-{i}: &a{i} [{', '.join([f'*a{i - 1}'] * 10)}]" for i in range(1, 10)]
    return "\n".join(["x-0: &a0 [1]", *lines])


PAST_LIMITS = {
    "8 MiB": lambda: "#" * (9 << 20),
    "16 levels": lambda: "x-a: " + "[" * 100_000,
    "1000000 values, with aliases": nested_aliases,
    "1000000 values": lambda: "x-a: [" + "1," * 1_000_000 + "]",
    "4096 bytes": lambda: "seed: " + "1" * 5000,
    "100 keys": lambda: "".join(f"x-{i}: 1\n" for i in range(101)),
    "1000 anchors": lambda: "x-a: [" + "&a 1," * 1001 + "]",
    "50000 aliases": lambda: "x-a: [&a 1," + "*a," * 50_001 + "]",
    "50000 entries": lambda: "timeline:\n" + "- {loss: 1dB}\n" * 50_001,
    "50000 events": lambda: "timeline:\n" + "- {loss: 1dB, snr: 1dB}\n" * 25_001,
    "256 traces": lambda: "timeline:\n" + "- trace: {file: short.csv, sets: snr}\n" * 257,
}


@pytest.mark.parametrize("limit", PAST_LIMITS)
def test_a_scenario_past_a_limit_is_refused(fadelink, limit):
    (fadelink.folder / "short.csv").write_text("0,1\n")
    scenario = fadelink.scenario(PAST_LIMITS[limit]())
    result = fadelink("check", scenario, status=2, preexec_fn=CAP_ADDRESS_SPACE)
    assert f"limit of {limit}" in result.stderr


@pytest.mark.parametrize("limit", ["4000000 rows", "1024 columns", "192 MiB"])
def test_a_trace_past_a_limit_is_refused(fadelink, limit):
    path = fadelink.folder / "relevé 1.csv"
    path.write_text("0,1\n" * 4_000_001 if "rows" in limit else "0," * 1025)
    if "MiB" in limit:
        os.truncate(path, 193 << 20)
    result = fadelink("check", fadelink.scenario(TRACE), status=2, preexec_fn=CAP_ADDRESS_SPACE)
    assert f"limit of {limit}" in result.stderr
