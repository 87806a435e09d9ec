"""Past each stated limit there is a clear refusal, in little memory.

test_check.py has the limits of the YAML tree and of one trace file, and test_protocol.py those of
the link's sockets.
"""

import json

import pytest
import zmq

from support.memory import CAP_DATA
from support.processes import sockets  # noqa: F401

TRACE = "{trace: {file: %s, sets: snr}}"


@pytest.fixture
def capped(fadelink):
    return lambda *words, status: fadelink(*words, status=status, preexec_fn=CAP_DATA)


def listed(items):
    return f"[{', '.join(items)}]"


# Each has the largest size that is allowed, a scenario of any size, and the words of the refusal.
LIMITS = {
    "file size": (8 << 20, lambda n: "seed: 1 #".ljust(n, "#"), "limit of 8 MiB"),
    "nesting": (16, lambda n: "x-a: " + "[" * (n - 1) + "]" * (n - 1), "limit of 16 levels"),
    "text behind aliases": (
        2046, lambda n: f"x-a: &a {'a' * 4096}\nx-b: {listed(['*a'] * n)}",
        "limit of 8 MiB of text"),
    "expectations": (10_000, lambda n: f"expect: {listed(['fer < 1%'] * n)}", "limit of 10000"),
    "power table": (
        256, lambda n: "transmitter: {adapt: power, power_table: %s}"
        % listed(f"{{below: {i + 1}, step: 1dB}}" for i in range(n)), "limit of 256"),
    "taps": (
        32, lambda n: "channel.multipath: " + listed(f"{{delay: {i}us}}" for i in range(n)),
        "limit of 32"),
    "a tap's delay": (
        1 << 22, lambda n: f"channel.multipath: [{{delay: 0s}}, {{delay: {n}us}}]",
        "limit of 4194304 samples"),
    "repeats": (
        10_000_000, lambda n: f"{{link.frame_symbols: 1000, duration: {n}us, "
        "timeline: [{loss: 1dB, every: 1us}]}", "limit of 10000000 repeats"),
    "duration": (1_000_000, lambda n: f"duration: {n}s", "1000000s"),
    "an event's time": (1_000_000, lambda n: f"timeline: [{{at: {n}s, loss: 1dB}}]", "1000000s"),
    "frame length": (65536, lambda n: f"link.frame_symbols: {n}", "65536"),
    "a message": (
        200, lambda n: f"{{link.side_channel: auto, timeline: [{{message: {'a' * n}}}]}}", "200"),
    **{f"{key} in frames": (
        65536 * 256, lambda n, key=key: f"{{link.frame_symbols: 256, {key}: {n}us}}",
        "limit of 65536 frames") for key in ("link.feedback_delay", "channel.delay")},
    **{f"{key} in symbols": (1 << 25, lambda n, key=key: f"{key}: {n}us", "33554432 symbols")
       for key in ("link.feedback_delay", "channel.delay")},
}


@pytest.mark.parametrize("name", LIMITS)
def test_a_scenario_loads_at_a_limit_and_is_refused_just_past_it(fadelink, capped, name):
    most, scenario, words = LIMITS[name]
    capped("check", fadelink.scenario(scenario(most)), status=0)
    refusal = capped("check", fadelink.scenario(scenario(most + 1), "past.yaml"), status=2).stderr
    assert "past.yaml" in refusal and words in refusal


def test_aliases_cannot_multiply_a_long_text(fadelink, capped):
    command = listed([f"&a {'a' * 4096}"] + ["*a"] * 50_000)
    scenario = fadelink.scenario(f"transmitter.external.command: {command}")
    assert "limit of 8 MiB of text" in capped("check", scenario, status=2).stderr


def test_a_file_with_no_end_is_refused(fadelink, capped):
    assert "limit of 8 MiB" in capped("check", "/dev/zero", status=2).stderr
    scenario = fadelink.scenario(f"timeline: [{TRACE % '/dev/zero'}]")
    assert "limit of 192 MiB" in capped("check", scenario, status=2).stderr


def test_the_rows_of_all_traces_count_together(fadelink, capped):
    """The last row of the first is bad, so this also shows that they are counted before reading."""
    (fadelink.folder / "a.csv").write_text("time,snr\n0,1\n" + "1,\n" * 1_999_998 + "2,x\n")
    (fadelink.folder / "b.csv").write_text("0,1\n" + "1,\n" * 2_000_000)
    scenario = fadelink.scenario(f"timeline: [{TRACE % 'a.csv'}, {TRACE % 'b.csv'}]")
    assert "b.csv: more than the limit of 4000000" in capped("check", scenario, status=2).stderr


def test_a_traces_line_has_a_limit(fadelink, capped):
    scenario = fadelink.scenario(f"timeline: [{TRACE % 'log.csv'}]")
    for length, status in ((1 << 20, 0), ((1 << 20) + 1, 2)):
        (fadelink.folder / "log.csv").write_text("0,1\n" + "1,2".ljust(length) + "\n")
        result = capped("check", scenario, status=status)
    assert "log.csv:2: this line is longer than the limit of 1 MiB" in result.stderr


def test_decoding_cannot_take_a_file_past_its_limit(fadelink, capped):
    (fadelink.folder / "euros.yaml").write_text("#" + "€" * (3 << 20), "cp1252")
    assert "limit of 8 MiB" in capped("check", "euros.yaml", status=2).stderr


def test_a_trace_plays_for_a_limited_time(fadelink, capped):
    (fadelink.folder / "log.csv").write_text("time_s,snr\n0,1\n1000000,2\n1000001,3\n")
    refusal = capped("check", fadelink.scenario(f"timeline: [{TRACE % 'log.csv'}]"), status=2)
    assert "log.csv:4: this row lies more than the limit of 1000000s" in refusal.stderr


NINE_KEYS = ["seed=1", "duration=1s", "channel.snr=1", "channel.loss=1", "channel.delay=0s",
             "transmitter.power=0", "transmitter.confirm=1", "link.frame_symbols=256",
             "link.trellis_states=4"]


@pytest.mark.parametrize("command, words, cause", [
    ("sweep", ["--vary", "seed=1:10001:1"], "limit of 10000 points"),
    ("sweep", ["--vary", "seed=" + ",".join(map(str, range(10_001)))], "limit of 10000 points"),
    ("sweep", [word for key in NINE_KEYS for word in ("--vary", key)], "limit of 8 keys"),
    ("sweep", ["--vary", "seed=1", "--shard", "1/10001"], "up to 10000"),
    ("test", ["--seeds", "100001"], "100000"),
    ("test", ["--jobs", "1025"], "1024"),
], ids=["a range", "a list", "keys", "shards", "seeds", "jobs"])
def test_a_command_past_a_limit_is_refused(fadelink, capped, command, words, cause):
    assert cause in capped(command, fadelink.scenario("duration: 1ms"), *words, status=2).stderr


@pytest.mark.parametrize("place", ["global", "annotation"])
def test_metadata_past_its_limit_is_refused(fadelink, capped, place):
    bulk = {"x": "BULK"}
    metadata = {"global": {"core:datatype": "cf32_le", **(bulk if place == "global" else {})},
                "annotations": [bulk] if place == "annotation" else []}
    text = json.dumps(metadata).replace('"BULK"', "[" + "{}," * (2 << 20) + "0]")
    (fadelink.folder / "big.sigmf-meta").write_text(text)
    (fadelink.folder / "big.sigmf-data").write_bytes(bytes(8))
    assert "limit of 4 MiB" in capped("rx", "--from", "big.sigmf-meta", status=2).stderr


def test_an_oversized_control_request_is_dropped_and_the_link_goes_on(fadelink):
    link = fadelink.start("run", fadelink.scenario("duration: forever"), "--in-process",
                          "--speed", 0.01, "--name", "limits", "--control", "ipc://control")
    with zmq.Context() as context, context.socket(zmq.DEALER) as socket:
        socket.linger = 0
        notices = socket.get_monitor_socket(zmq.EVENT_DISCONNECTED)
        socket.connect(f"ipc://{fadelink.folder / 'control'}")
        socket.send(bytes(1 << 16))
        assert socket.poll(60_000) and b"does not know this request" in socket.recv()
        socket.send(bytes((1 << 16) + 1))
        assert notices.poll(60_000)
        socket.disable_monitor()
        notices.close()
    fadelink("ctl", "--name", "limits", "stop")
    assert link.wait(60) == 0
