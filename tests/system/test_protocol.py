"""The wire protocol, spoken by a mock to one real node or to a real launcher."""

import importlib
import itertools
import json
import math
import os
import subprocess
import sys
import types

import numpy as np
import pytest
import zmq

from support.processes import BUSY_LINK, ROLES, finish, start_launcher, start_nodes, wait_until
from support.processes import sockets  # noqa: F401

RUN_ID = 77
FRAME = 2048
D = 10
SCENARIO = "{duration: 1s, timeline: [{at: 0s, feedback_loss: 100%, for: 1ms}]}"


@pytest.fixture(scope="module")
def pb(repository, tmp_path_factory):
    """Every message type, compiled from proto/."""
    folder = tmp_path_factory.mktemp("proto")
    files = sorted((repository / "proto").glob("*.proto"))
    subprocess.run(["protoc", f"-I{repository}", f"--python_out={folder}", *files], check=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "path", [str(folder), *sys.path])
        modules = [importlib.import_module(f"proto.{file.stem}_pb2") for file in files]
    return types.SimpleNamespace(**{name: getattr(module, name) for module in modules
                                    for name in module.DESCRIPTOR.message_types_by_name})


@pytest.fixture
def open_socket():
    context = zmq.Context()
    opened = []

    def opener(kind, connect=None):
        socket = context.socket(kind)
        opened.append(socket)
        socket.rcvtimeo = socket.sndtimeo = 20_000
        socket.connect(connect) if connect else socket.bind("tcp://127.0.0.1:*")
        return socket
    yield opener
    context.destroy(linger=0)


class Bench:
    """One real node, for which the test is the launcher and both neighbours."""

    def __init__(self, fadelink, pb, open_socket, role, scenario=SCENARIO):
        self.pb = pb
        self.hub = open_socket(zmq.ROUTER)
        self.output = open_socket(zmq.PULL)
        self.process = fadelink.start(role, fadelink.scenario(scenario), "--connect",
                                      self.hub.last_endpoint.decode())
        self.sequence = itertools.count()
        self.input = open_socket(zmq.PUSH, self.hear("hello").endpoint)
        self.say(welcome={"run_id": RUN_ID, "next_endpoint": self.output.last_endpoint.decode(),
                          "stall_timeout_s": 10})

    def say(self, **fields):
        message = self.pb.FromLauncher(**{"sequence": next(self.sequence), **fields})
        self.hub.send_multipart([self.peer, message.SerializeToString()])

    def hear(self, kind):
        for _ in range(400):  # twenty seconds of heartbeats
            self.peer, head, *_ = self.hub.recv_multipart()
            message = self.pb.FromNode.FromString(head)
            if message.WhichOneof("kind") == kind:
                return getattr(message, kind)
        raise AssertionError(f"no {kind} came")

    def command(self, **action):
        self.say(command={"id": 5, **action})
        acknowledgement = self.hear("acknowledgement")
        assert acknowledgement.id == 5
        return acknowledgement

    def take_frames(self, count):
        """Exactly so many come."""
        while count > 0:
            count -= len(self.output.recv_multipart()[1]) // (8 * FRAME)
        assert count == 0 and not self.output.poll(150)

    def fails_with(self, cause):
        assert cause in self.hear("failure")
        self.say(dismissal={"status": 3})
        assert cause in finish(self.process, 3).stderr


@pytest.fixture
def bench(fadelink, pb, open_socket):
    return lambda *arguments: Bench(fadelink, pb, open_socket, *arguments)


def samples(pb, marks=(False,), value=0.5, count=None, **fields):
    header = pb.SampleHeader(**{"run_id": RUN_ID, "feedback_lost": marks, **fields})
    body = np.full(len(marks) * FRAME if count is None else count, 0.5, np.complex64)
    body[-1:] = value
    return [header.SerializeToString(), body.tobytes()]


def reports(pb, periods=(0,), run_id=RUN_ID, **fields):
    batch = [{"period": period, **fields} for period in periods]
    return [pb.Reports(run_id=run_id, reports=batch).SerializeToString()]


def test_the_transmitter_runs_exactly_d_frames_ahead_of_the_reports(bench, pb):
    tx = bench("tx")
    tx.take_frames(D)
    tx.input.send_multipart(reports(pb, range(3), blank=True))
    tx.take_frames(3)


def test_the_channel_marks_lost_feedback_and_tells_nothing_else(bench, pb):
    channel = bench("channel")
    channel.input.send_multipart(samples(pb, [False] * 3))
    head, body = channel.output.recv_multipart()
    marks = [True, False, False]
    assert head == pb.SampleHeader(run_id=RUN_ID, feedback_lost=marks).SerializeToString()
    assert len(body) == 3 * FRAME * 8


def test_the_receiver_blanks_the_marked_reports(bench, pb):
    rx = bench("rx")
    rx.input.send_multipart(samples(pb, [False, True, False]))
    heard = pb.Reports.FromString(rx.output.recv()).reports
    assert [(report.period, report.blank) for report in heard] == [(0, 0), (1, 1), (2, 0)]
    assert heard[1] == pb.Report(period=1, blank=True)


def test_commands_are_acknowledged_with_their_sample(bench, pb):
    tx = bench("tx")
    tx.take_frames(D)
    assert tx.command(pause={}).sample == D * FRAME
    tx.input.send_multipart(reports(pb, range(4), blank=True))
    tx.take_frames(0)
    assert tx.command(step={}).sample == D * FRAME
    tx.take_frames(1)
    assert "out of range" in tx.command(speed=math.nan).refusal
    assert tx.command(speed=2).refusal == ""
    assert tx.command(resume={}).sample == (D + 1) * FRAME
    tx.take_frames(3)
    assert "only the transmitter" in bench("rx").command(pause={}).refusal


BAD_SAMPLES = {
    "garbage": (lambda pb: [b"\xff" * 9, b"x"], "malformed"),
    "three parts": (lambda pb: samples(pb) + [b"x"], "malformed"),
    "another run": (lambda pb: samples(pb, run_id=1), "another run"),
    "a gap": (lambda pb: samples(pb, first_sample=FRAME), "lost or repeated"),
    "no body": (lambda pb: samples(pb)[:1], "wrong length"),
    "no periods": (lambda pb: samples(pb, []), "wrong length"),
    "truncated": (lambda pb: samples(pb, count=FRAME - 1), "wrong length"),
    "too many periods": (lambda pb: samples(pb, [False] * 17), "wrong length"),
    "nan": (lambda pb: samples(pb, value=math.nan), "not a finite number"),
    "infinity": (lambda pb: samples(pb, value=complex(0, -math.inf)), "not a finite number"),
}

BAD_REPORTS = {
    "garbage": (lambda pb: [b"\xff" * 9], "malformed"),
    "empty": (lambda pb: [b""], "another run"),
    "another run": (lambda pb: reports(pb, run_id=1), "another run"),
    "a gap": (lambda pb: reports(pb, [0, 2]), "lost or repeated"),
    "from the future": (lambda pb: reports(pb, range(D + 1)), "before its period"),
    "no such mode": (lambda pb: reports(pb, mode=999), "out of range"),
    "nan": (lambda pb: reports(pb, mode=1, metric_sum=math.nan), "out of range"),
    "infinity": (lambda pb: reports(pb, snr_known=True, snr_estimate_db=math.inf), "out of range"),
}


@pytest.mark.parametrize("role, case", [
    *(("channel", case) for case in BAD_SAMPLES), ("rx", "a gap"), ("rx", "nan"),
    *(("tx", case) for case in BAD_REPORTS),
])
def test_a_bad_message_fails_the_node_with_its_cause(bench, pb, role, case):
    message, cause = (BAD_REPORTS if role == "tx" else BAD_SAMPLES)[case]
    node = bench(role)
    if role == "tx":
        node.take_frames(D)
    node.input.send_multipart(message(pb))
    node.fails_with(cause)


def test_samples_past_the_end_of_the_run_are_refused(bench, pb):
    rx = bench("rx", "duration: 1ms")
    rx.input.send_multipart(samples(pb, [False] * 2))
    rx.fails_with("wrong length")


def test_an_oversized_message_is_not_taken(bench, pb, open_socket):
    rx = bench("rx")
    other = open_socket(zmq.PUSH, rx.input.last_endpoint.decode())
    notices = other.get_monitor_socket(zmq.EVENT_DISCONNECTED)
    other.send_multipart(samples(pb, count=1 << 17))
    assert notices.poll(20_000)
    other.disable_monitor()
    rx.input.send_multipart(samples(pb))
    assert len(pb.Reports.FromString(rx.output.recv()).reports) == 1


@pytest.mark.parametrize("words", [["--parent", os.getpid()], ["--parent", 1, "--allow-exec"]],
                         ids=["no flag", "not its parent"])
def test_a_command_from_the_wire_is_not_run(fadelink, pb, open_socket, words):
    scenario = pb.Scenario(
        duration_s=1, link={"symbol_rate_bd": 1e6, "frame_symbols": FRAME}, receiver={}, channel={},
        transmitter={"adapt": "ADAPT_EXTERNAL", "external": {"command": ["touch", "ran"]}})
    hub, output = open_socket(zmq.ROUTER), open_socket(zmq.PULL)
    tx = fadelink.start("tx", "--connect", hub.last_endpoint.decode(), *words)
    welcome = pb.FromLauncher(welcome={
        "next_endpoint": output.last_endpoint.decode(), "stall_timeout_s": 10,
        "scenario": scenario.SerializeToString()})
    # A node that sees in time that it is an orphan goes without a hello.
    wait_until(lambda: hub.poll(0) or tx.poll() is not None)
    if hub.poll(0):
        hub.send_multipart([hub.recv_multipart()[0], welcome.SerializeToString()])
    stderr = finish(tx, 3).stderr
    assert "came over the wire" in stderr or ("--allow-exec" in words and not stderr)
    assert not (fadelink.folder / "ran").exists()


def test_a_dropped_connection_fails_the_node(bench):
    tx = bench("tx")
    tx.take_frames(D)
    tx.output.close()
    tx.fails_with("lost its connection to the channel")


@pytest.mark.parametrize("fields, cause", [
    ({}, "malformed"),
    ({"sequence": 9, "probe": {}}, "lost or repeated"),
    ({"welcome": {}}, "second welcome"),
])
def test_a_bad_message_from_the_launcher(bench, fields, cause):
    channel = bench("channel")
    channel.say(**fields)
    channel.fails_with(cause)


@pytest.fixture
def hello_of(fadelink, pb, open_socket):
    """What a real receiver says on arrival, for a mock to repeat."""
    def overhear(scenario):
        hub = open_socket(zmq.ROUTER)
        node = fadelink.start("rx", scenario, "--connect", hub.last_endpoint.decode())
        message = pb.FromNode.FromString(hub.recv_multipart()[1])
        node.kill()
        message.hello.endpoint = open_socket(zmq.PULL).last_endpoint.decode()
        return message
    return overhear


def test_another_protocol_version_is_refused_by_name(fadelink, pb, open_socket):
    launcher, hub = start_launcher(fadelink, fadelink.scenario(SCENARIO))
    node = open_socket(zmq.DEALER, hub)
    node.send(pb.FromNode(hello={"protocol": 999, "version": "9.9\x1b"}).SerializeToString())
    assert pb.FromLauncher.FromString(node.recv()).dismissal.status == 2
    node.close()
    assert "fadelink 9.9? with protocol version 999" in finish(launcher, 2).stderr


@pytest.mark.parametrize("fields, body, cause", [
    (None, b"", "(rx) sent a malformed message"),
    ({"sequence": 2, "telemetry": {}}, b"", "(rx) was lost or repeated"),
    ({"sequence": 1, "hello": {}}, b"", "(rx) sent a message out of turn"),
    ({"sequence": 1, "telemetry": {}}, b"\xff", "telemetry message is malformed"),
    ({"sequence": 1, "telemetry": {}}, bytes(2 << 20), "(rx) died or lost its connection"),
], ids=["garbage", "a gap", "out of turn", "bad telemetry", "oversized"])
def test_a_bad_message_from_a_node(fadelink, pb, open_socket, hello_of, fields, body, cause):
    scenario = fadelink.scenario(SCENARIO)
    launcher, hub = start_launcher(fadelink, scenario)
    node = open_socket(zmq.DEALER, hub)
    node.send(hello_of(scenario).SerializeToString())
    node.recv()  # a probe, which shows that it has a seat
    node.send_multipart([pb.FromNode(**fields).SerializeToString() if fields else b"\xff", body])
    assert cause in finish(launcher, 3).stderr


def test_the_launcher_ignores_a_stranger(fadelink, pb, open_socket):
    scenario = fadelink.scenario(BUSY_LINK)
    launcher, hub = start_launcher(fadelink, scenario)
    stranger = open_socket(zmq.DEALER, hub)
    for message in (pb.FromNode(failure="no"), pb.FromNode(hello={"role": len(ROLES)})):
        stranger.send_multipart([b"\xff", b"", b""])
        stranger.send(message.SerializeToString())
    assert pb.FromLauncher.FromString(stranger.recv()).dismissal.status == 2
    start_nodes(fadelink, scenario, hub)
    assert json.loads(finish(launcher, 0).stdout)["complete"]
