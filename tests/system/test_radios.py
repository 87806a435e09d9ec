"""impair between files, pipes and other radios."""

import json
import os
import signal as signals
import struct
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
import zmq

from support.processes import finish, sockets, wait_until  # noqa: F401
from support.radios import (CHANNEL, CLEAR, free_endpoint, needs_gnuradio, read_sigmf, run_python,
                            signal, take, through_pipe)


def start(fadelink, source, sink, *words, scenario=CHANNEL):
    return fadelink.start("impair", fadelink.scenario(scenario), "--from", source, "--to", sink,
                          *words)


def status(fadelink):
    process = fadelink("ctl", "status", "--json", status=None)
    return json.loads(process.stdout) if process.returncode == 0 else {}


def tag_header(first, tags):
    """Each tag is an offset; its key is "k", its value true and its origin false."""
    return b"\xf0\x5f\x01" + struct.pack("<QQ", first, len(tags)) + b"".join(
        struct.pack("<Q", offset) + b"\x02\x00\x01k\x00\x01" for offset in tags)


def test_files_give_what_pipes_give(fadelink, tmp_path):
    samples = signal(70_000)
    samples.tofile(tmp_path / "in.cf32")
    finish(start(fadelink, "in.cf32", "out.cf32"), 0)
    assert (tmp_path / "out.cf32").read_bytes() == through_pipe(fadelink, samples)
    finish(start(fadelink, "in.cf32", "out.cf32", "--start", 123, "--samples", 40_000), 0)
    assert (tmp_path / "out.cf32").read_bytes() == through_pipe(fadelink, samples[123:40_123])


def test_named_pipes_wait_for_their_other_ends(fadelink, tmp_path):
    samples = signal(1000)
    os.mkfifo(tmp_path / "in")
    os.mkfifo(tmp_path / "out")
    process = start(fadelink, "in", "out")
    with open(tmp_path / "out", "rb") as output:
        (tmp_path / "in").write_bytes(samples.tobytes())
        assert output.read() == through_pipe(fadelink, samples)
    finish(process, 0)


@pytest.mark.parametrize("rate", ["48000", "48e3", "48k", "48kHz", "48 ksps", "0.048MBd"])
def test_the_rate_scales_times_and_frequencies(fadelink, rate):
    scenario = "{channel: {snr: off, frequency_offset: 1kHz}, timeline: [{at: 10ms, loss: 20dB}]}"
    output = through_pipe(fadelink, np.ones(1000, np.complex64), scenario, "--rate", rate)
    n = np.arange(1000)
    expected = np.exp(2j * np.pi * n / 48) * np.where(n < 480, 1, 0.1)
    assert np.allclose(np.frombuffer(output, np.complex64), expected, atol=1e-5)


def test_what_only_a_run_needs_is_ignored(fadelink):
    scenario = fadelink.scenario("""
        duration: 1ms
        timeline: [{at: 5s, loss: 3dB, for: 1ms, every: 2ms}]
        expect: [{from: 1s, that: fer < 1%}]""")
    assert fadelink("impair", scenario, "--rate", "1GHz", input="").stderr == ""


@pytest.mark.parametrize("words, message", [
    (["--rate", "fast"], "--rate takes samples a second"),
    (["--rate", "0"], "--rate: the sample rate"),
    (["--from", "missing.cf32"], "cannot read missing.cf32"),
    (["--from", "."], "Is a directory"),
    (["--from", "a.sigmf"], "tar xf"),
    (["--from", "ipc://a"], "gr:ENDPOINT or srsran:ENDPOINT"),
    (["--from", "gr:5555"], "is not an endpoint"),
    (["--from", "gr:ipc://a,pair"], "no option 'pair'"),
    (["--from", "gr:ipc://a,key=k"], "add ,pub"),
    (["--from", "srsran:ipc://a,pub"], "no options"),
    (["--from", "gr:ipc://a", "--format", "cu8"], "--format is for raw samples"),
    (["--format", "rf32"], "not a format of complex samples"),
    (["--from", "in.cf32", "--start", 11], "has only 10"),
    (["--from", "in.cf32", "--to", "./in.cf32"], "is also the input"),
    (["--to", "gr:ipc://in.cf32"], "a file is in the way"),
    (["--to", "out.ci16"], "the output is cf32"),
    (["--to", "no/out.cf32"], "cannot write to no/out.cf32"),
])
def test_bad_ends_are_refused(fadelink, tmp_path, words, message):
    signal(10).tofile(tmp_path / "in.cf32")
    assert message in fadelink("impair", fadelink.scenario(CLEAR), *words, input="",
                               status=2).stderr
    assert (tmp_path / "in.cf32").read_bytes() == signal(10).tobytes()


@pytest.mark.parametrize("end", ["gr:tcp://0.0.0.0:5556", "srsran:tcp://*:5556"])
def test_listening_beyond_loopback_needs_insecure(fadelink, end):
    isolated = ["unshare", "--map-root-user", "--net"]
    if subprocess.run([*isolated, "true"], capture_output=True).returncode:
        pytest.skip("cannot make a network namespace")
    command = isolated + fadelink.command(["impair", fadelink.scenario(CLEAR), "--to", end])
    refused = subprocess.run(command, input="", timeout=60, **fadelink.options({}))
    assert refused.returncode == 2 and "--insecure" in refused.stderr
    allowed = subprocess.run([*command, "--insecure"], input="", timeout=60, **fadelink.options({}))
    assert allowed.returncode == 0 and "tcp://0.0.0.0:5556" in allowed.stderr


@pytest.mark.parametrize("cuts", [[], [1, 2, 2, 5, 32_773, 32_774], range(997, 90_000, 997)])
def test_cuts_change_nothing_and_peers_may_be_late(fadelink, peers, cuts):
    samples, source, sink = signal(90_000), free_endpoint(), free_endpoint()
    process = start(fadelink, f"gr:{source}", f"gr:{sink}", "--samples", len(samples))
    assert sink in process.stderr.readline()
    sender = peers.open(zmq.PUSH, bind=source)
    for piece in np.split(samples, list(cuts)):
        sender.send(piece.tobytes())
    assert take(peers.open(zmq.PULL, connect=sink), len(samples)) == through_pipe(fadelink, samples)
    finish(process, 0)


@pytest.mark.parametrize("option, kind", [("push", zmq.PULL), ("pub", zmq.SUB), ("rep", zmq.REQ)])
def test_a_late_and_slow_receiver_gets_a_whole_file(fadelink, peers, tmp_path, option, kind):
    samples, sink = signal(1_500_000), free_endpoint()
    samples.tofile(tmp_path / "in.cf32")
    expected = through_pipe(fadelink, samples)
    process = start(fadelink, "in.cf32", f"gr:{sink},{option}")
    process.stderr.readline()
    receiver = peers.open(kind, connect=sink)
    receiver.rcvhwm = 1
    if kind == zmq.SUB:
        receiver.subscribe("")
    request = struct.pack("<I", 20_000) if kind == zmq.REQ else None
    first = take(receiver, 1, request)
    assert not request or len(first) == 8 * 20_000
    assert first + take(receiver, len(samples) - len(first) // 8, request) == expected
    finish(process, 0)


@pytest.mark.parametrize("form, sends, takes, request_", [
    ("gr:{}", zmq.PUSH, zmq.PULL, None),
    ("gr:{},sub", zmq.XPUB, zmq.SUB, None),
    ("gr:{},req", zmq.REP, zmq.REQ, struct.pack("<I", 4096)),
    ("srsran:{}", zmq.REP, zmq.REQ, b"\xff"),
])
def test_a_sender_may_restart(fadelink, peers, form, sends, takes, request_):
    samples, source, sink = signal(3000), free_endpoint(), free_endpoint()
    process = start(fadelink, form.format(source), form.format(sink), "--samples", len(samples))
    receiver = peers.open(takes, connect=sink)
    if takes == zmq.SUB:
        receiver.subscribe("")
    output = b""
    for life, piece in enumerate(np.split(samples, 3)):
        sender = peers.open(sends, bind=source)
        if sends != zmq.PUSH:
            asked = sender.recv()
            assert not request_ or len(asked) == len(request_)
        sender.send(piece.tobytes())
        output += take(receiver, len(piece), request_)
        if sends == zmq.REP and life == 0:
            sender.recv()  # It dies with this request unanswered.
        peers.close(sender)
    assert output == through_pipe(fadelink, samples)
    finish(process, 0)


@pytest.mark.parametrize("form, kind, request_", [
    ("gr:{}", zmq.PULL, None), ("gr:{},pub", zmq.SUB, None), ("srsran:{}", zmq.REQ, b"\xff")])
def test_a_receiver_may_restart(fadelink, peers, form, kind, request_):
    def connect():
        receiver = peers.open(kind, connect=sink)
        if kind == zmq.SUB:
            receiver.subscribe("")
        return receiver

    samples, source, sink = signal(2000), free_endpoint(), free_endpoint()
    process = start(fadelink, f"gr:{source}", form.format(sink), "--samples", len(samples))
    sender, first = peers.open(zmq.PUSH, bind=source), connect()
    sender.send(samples[:1000].tobytes())
    output = take(first, 1000, request_)
    descriptors = len(os.listdir(f"/proc/{process.pid}/fd"))
    if request_:
        first.send(request_)  # It dies with this unanswered.
    first.close(linger=60_000)
    peers.close(first)
    wait_until(lambda: len(os.listdir(f"/proc/{process.pid}/fd")) < descriptors)
    status(fadelink)  # By the time of its answer, ZeroMQ has told every socket of the loss.
    sender.send(samples[1000:].tobytes())
    output += take(connect(), 1000, request_)
    assert output == through_pipe(fadelink, samples)
    finish(process, 0)


def test_srsrans_longest_reply(fadelink, peers):
    samples, source, sink = signal(3_072_000), free_endpoint(), free_endpoint()
    process = start(fadelink, f"srsran:{source}", f"srsran:{sink}", "--samples", len(samples),
                    scenario=CLEAR)
    base_station, handset = peers.open(zmq.REP, bind=source), peers.open(zmq.REQ, connect=sink)
    assert len(base_station.recv()) == 1
    base_station.send(samples.tobytes())
    assert take(handset, len(samples), b"\xff") == samples.tobytes()
    finish(process, 0)


def test_tags_stay_on_their_samples_when_messages_are_split(fadelink, peers):
    samples, source, sink = signal(10), free_endpoint(), free_endpoint()
    process = start(fadelink, f"gr:{source}", f"gr:{sink},rep", "--samples", 10, scenario=CLEAR)
    peers.open(zmq.PUSH, bind=source).send(tag_header(500, [509, 500, 504]) + samples.tobytes())
    receiver = peers.open(zmq.REQ, connect=sink)
    for first, count, tags in [(0, 4, [0]), (4, 2, [4]), (6, 3, []), (9, 1, [9])]:
        assert take(receiver, 1, struct.pack("<I", count)) == (
            tag_header(first, tags) + samples[first:first + count].tobytes())
    finish(process, 0)


@pytest.mark.parametrize("option, before, after", [
    ("tags=on", b"", tag_header(0, [])), ("tags=off", tag_header(3, [4]), b"")])
def test_the_header_can_be_added_or_dropped(fadelink, peers, option, before, after):
    samples, source, sink = signal(10).tobytes(), free_endpoint(), free_endpoint()
    process = start(fadelink, f"gr:{source}", f"gr:{sink},{option}", "--samples", 10,
                    scenario=CLEAR)
    peers.open(zmq.PUSH, bind=source).send(before + samples)
    assert peers.open(zmq.PULL, connect=sink).recv() == after + samples
    finish(process, 0)


@pytest.mark.parametrize("parts, message", [
    ([bytes(12)], "12 bytes are not whole samples"),
    ([struct.pack("<ff", 1, np.inf)], "sample 10 (counting from 0) is NaN or infinite"),
    ([tag_header(0, [0])[:-2] + b"\x63" + bytes(8)], "header of tags is missing or malformed"),
    ([bytes(8), bytes(8)], "more parts"),
])
def test_a_bad_message_is_named_and_what_came_before_is_kept(fadelink, peers, tmp_path, parts,
                                                             message):
    source = free_endpoint()
    process = start(fadelink, f"gr:{source}", "out.cf32", scenario=CLEAR)
    sender = peers.open(zmq.PUSH, bind=source)
    sender.send(signal(10).tobytes())
    sender.send_multipart(parts)
    assert message in finish(process, 2).stderr
    assert (tmp_path / "out.cf32").read_bytes() == signal(10).tobytes()


def test_an_interrupt_leaves_a_whole_recording(fadelink, peers, tmp_path):
    source, data = free_endpoint(), tmp_path / "live.sigmf-data"
    process = start(fadelink, f"gr:{source}", "sigmf:live", scenario=CLEAR)
    peers.open(zmq.PUSH, bind=source).send(signal(10).tobytes())
    wait_until(lambda: data.exists() and data.stat().st_size == 80)
    process.send_signal(signals.SIGINT)
    finish(process, 130)
    assert np.array_equal(read_sigmf(data)[1], signal(10))


@pytest.mark.parametrize("source", ["-", "/dev/zero"])
def test_an_interrupt_ends_a_wait_for_either_pipe(fadelink, source):
    process = fadelink.start("impair", fadelink.scenario(CLEAR), "--from", source,
                             stdin=subprocess.PIPE, text=False)
    process.stdin.write(bytes(8))
    process.stdin.flush()
    process.stdout.read(8)
    process.send_signal(signals.SIGTERM)
    assert process.wait(60) == 130


@needs_gnuradio
@pytest.mark.parametrize("pattern, tags", [("push", "off"), ("push", "on"), ("rep", "on"),
                                           ("pub", "on")])
def test_gnu_radio(fadelink, tmp_path, pattern, tags):
    samples, source, sink = signal(50_000), free_endpoint(), free_endpoint()
    samples.tofile(tmp_path / "in.cf32")
    options = "pub,key=iq" if pattern == "pub" else pattern
    process = start(fadelink, f"gr:{source},{options}", f"gr:{sink},{options}")
    flowgraph = Path(__file__).parent / "support" / "flowgraph.py"
    sent, received = json.loads(run_python(flowgraph, pattern, tags, source, sink,
                                           "in.cf32", "out.cf32", cwd=tmp_path))
    fadelink("ctl", "stop")
    finish(process, 0)
    # The subscription starts wherever the publisher has got to, which any tag tells.
    missed = 0
    if pattern == "pub":
        missed = int(received[0][1].removeprefix("key")) - received[0][0]
        sent = sorted([(offset - missed) % len(samples), *rest] for offset, *rest in sent)
    assert received == (sent if tags == "on" else [])
    assert (tmp_path / "out.cf32").read_bytes() == through_pipe(fadelink, np.roll(samples, -missed))


def test_ctl_acts_on_the_next_sample_while_the_radio_is_idle(fadelink, peers):
    source, sink = free_endpoint(), free_endpoint()
    process = start(fadelink, f"gr:{source}", f"gr:{sink}", scenario="channel: {snr: 100dB}")
    sender, receiver = peers.open(zmq.PUSH, bind=source), peers.open(zmq.PULL, connect=sink)
    twos = np.full(5000, 2, np.complex64).tobytes()
    sender.send(twos)
    assert np.allclose(np.frombuffer(take(receiver, 5000), np.complex64), 2, atol=1e-3)
    for action in (["set", "channel.loss=20dB"], ["jump", "90deg"]):
        assert json.loads(fadelink("ctl", *action, "--json").stdout)["time_s"] == 0.005
    for action in (["send", "hello"], ["set", "mode=qpsk"], ["set", "feedback_loss=1%"]):
        assert "the channel alone" in fadelink("ctl", *action, status=2).stderr
    sender.send(twos)
    assert np.allclose(np.frombuffer(take(receiver, 5000), np.complex64), 0.2j, atol=1e-3)

    seen = status(fadelink)
    assert (seen["snr_db"], seen["power_db"]) == pytest.approx((80, 20 * np.log10(2)), abs=1e-3)
    assert seen["settings"]["channel.loss"] == "20dB" and seen["fer"] is None
    assert "transmitter.mode" not in seen["settings"]
    watcher = fadelink.start("watch")
    assert "80.0 dB" in watcher.stdout.readline()
    fadelink("ctl", "stop")
    finish(process, 0)
    assert "ended" in finish(watcher, 0).stdout


def test_pause_and_step_hold_samples_back_and_change_none(fadelink, tmp_path):
    samples, output = signal(6000), tmp_path / "out.cf32"
    process = fadelink.start("impair", fadelink.scenario(CHANNEL), "--to", output,
                             stdin=subprocess.PIPE, text=False)
    wait_until(lambda: status(fadelink))
    fadelink("ctl", "pause")
    process.stdin.write(samples.tobytes())
    process.stdin.flush()
    fadelink("ctl", "step")
    wait_until(lambda: output.stat().st_size >= 8 * 2048)
    assert status(fadelink)["state"] == "paused" and output.stat().st_size == 8 * 2048
    fadelink("ctl", "resume")
    finish(process, 0)
    assert output.read_bytes() == through_pipe(fadelink, samples)


@pytest.mark.parametrize("sink", ["-", "gr:ipc://nobody", "sigmf:out"])
def test_stop_is_heard_whatever_the_output_is_waiting_for(fadelink, sink):
    process = start(fadelink, "/dev/zero", sink, "--speed", 1)
    wait_until(lambda: status(fadelink).get("time_s"))
    fadelink("ctl", "stop")
    assert process.wait(60) == 0


def test_speed_only_adds_sleep(fadelink):
    samples, begun = signal(3000), time.monotonic()
    paced = through_pipe(fadelink, samples, CHANNEL, "--rate", "20kHz", "--speed", 0.5)
    assert time.monotonic() - begun >= 0.3
    assert paced == through_pipe(fadelink, samples, CHANNEL, "--rate", "20kHz")
