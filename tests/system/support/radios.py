"""Helpers for the tests of other radios and of recordings."""

import json
import os
import re
import socket
import subprocess
import sys
from importlib.util import find_spec

import numpy as np
import pytest
import zmq

# Every term has a memory, so a sample that is lost, repeated or misplaced spoils all that follow.
CHANNEL = """
channel: {snr: 20dB, delay: 7us, frequency_offset: 300Hz, phase_noise: 5Hz,
          fading: {model: rician, doppler: 80Hz}}
timeline: [{at: 10ms, loss: 5dB, over: 20ms}]
"""
CLEAR = "channel: {snr: off}"

needs_gnuradio = pytest.mark.skipif(not find_spec("gnuradio"), reason="gnuradio is not installed")


def signal(count, seed=1):
    return np.random.default_rng(seed).standard_normal(2 * count, np.float32).view(np.complex64)


def through_pipe(fadelink, samples, scenario=CHANNEL, *words):
    """What the plain filter makes of the samples; test_channel.py holds that to theory."""
    return fadelink("impair", fadelink.scenario(scenario), *words, input=samples.tobytes(),
                    text=False).stdout


def free_endpoint():
    """On a loopback address of this process's own, so that no other test can take the port."""
    pid = os.getpid()
    host = f"127.{1 + (pid >> 16)}.{pid >> 8 & 255}.{pid & 255}"
    while True:
        with socket.socket() as probe:
            probe.bind((host, 0))
            endpoint = f"tcp://{host}:{probe.getsockname()[1]}"
        if endpoint not in free_endpoint.given:
            free_endpoint.given.add(endpoint)
            return endpoint


free_endpoint.given = set()


class Peers:
    """ZeroMQ sockets that give up rather than hang."""

    def __init__(self):
        self.contexts = {}

    def open(self, kind, bind=None, connect=None):
        context = zmq.Context()
        peer = context.socket(kind)
        self.contexts[peer] = context
        peer.rcvtimeo = peer.sndtimeo = 60_000
        peer.bind(bind) if bind else peer.connect(connect)
        return peer

    def close(self, peer):
        """Returns once its port is free and its connections are down."""
        self.contexts.pop(peer).destroy(linger=0)


def take(peer, count, request=None):
    """Receives at least so many samples, as bytes."""
    data = b""
    while len(data) < 8 * count:
        if request is not None:
            peer.send(request)
        data += peer.recv_multipart()[-1]
    return data


def run_python(script, *words, **options):
    process = subprocess.run([sys.executable, script, *map(str, words)], capture_output=True,
                             text=True, timeout=60, **options)
    assert process.returncode == 0, process.stderr
    return process.stdout


def is_count(value):
    return type(value) is int and 0 <= value < 2**64


def read_sigmf(name):
    """The metadata and the samples, after a check of what SigMF 1.2 demands of them."""
    meta = json.loads(name.with_suffix(".sigmf-meta").read_text("utf-8"))
    data = name.with_suffix(".sigmf-data").read_bytes()
    assert set(meta) == {"global", "captures", "annotations"} and len(data) % 8 == 0
    about = meta["global"]
    assert about["core:datatype"] == "cf32_le"
    assert re.fullmatch(r"1\.\d+\.\d+", about["core:version"])
    assert 1 <= about["core:sample_rate"] <= 1e12
    for extension in about["core:extensions"]:
        assert {key: type(value) for key, value in extension.items()} == {
            "name": str, "version": str, "optional": bool}
    namespaces = {"core", *(extension["name"] for extension in about["core:extensions"])}
    for entry in (about, *meta["captures"], *meta["annotations"]):
        assert all(key.split(":")[0] in namespaces and ":" in key for key in entry)
        assert None not in entry.values()
        assert is_count(entry.get("core:sample_count", 0))
        assert all(type(entry.get(key, "")) is str for key in ("core:label", "core:comment"))
    for entries in (meta["captures"], meta["annotations"]):
        starts = [entry["core:sample_start"] for entry in entries]
        assert all(map(is_count, starts)) and starts == sorted(starts)
    return meta, np.frombuffer(data, np.complex64)
