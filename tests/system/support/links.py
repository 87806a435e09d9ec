"""Scenarios and statistics that the tests of the whole link share."""

import json
import math

FRAME_S = 2048e-6
TCM = ["8psk-tcm", "16qam-tcm", "32qam-tcm", "64qam-tcm"]
CODED = ["bpsk-1/2", "qpsk-1/2", "qpsk-2/3", "qpsk-3/4", "qpsk-5/6", "qpsk-7/8", *TCM]
UNCODED = ["bpsk", "qpsk", "16qam", "64qam", "256qam", "16qam-rot"]

# From a floating-point Viterbi simulation with perfect synchronisation, written apart from this
# project: the Es/N0 at which 1% of 2048-symbol frames fail.
POINT_DB = {"bpsk-1/2": 0.7, "qpsk-1/2": 3.9, "qpsk-3/4": 6.6, "8psk-tcm": 9.8, "16qam-tcm": 13.6,
            "32qam-tcm": 16.8, "64qam-tcm": 20.1}

# A test fails by chance, at this many deviations, about once in 30,000 seeds.
DEVIATIONS = 4


def db(value):
    return f"{value:.3f}dB"


def seconds(frames):
    return f"{frames * FRAME_S:.6f}s"


def fixed(mode, snr_db, frames, sync="assisted", **channel):
    """A link that does not adapt."""
    return {"duration": seconds(frames), "transmitter": {"adapt": "off", "mode": mode},
            "receiver": {"sync": sync}, "channel": {"snr": db(snr_db), **channel}}


def summary(fadelink, scenario, *words):
    """Runs in one process and keeps no files, which is quickest."""
    path = fadelink.scenario(scenario)
    return json.loads(fadelink("run", path, "--json", "--in-process", *words).stdout)


def modes(fadelink, scenario):
    """The rows of `fadelink modes` for a scenario, by name."""
    rows = json.loads(fadelink("modes", fadelink.scenario(scenario), "--json").stdout)
    return {row["name"]: row for row in rows}


def events_per_frame(fer):
    """Error events strike at random, so a frame escapes them with probability exp(-events)."""
    return -math.log(1 - fer)


def most_by_chance(trials, probability):
    return trials * probability + DEVIATIONS * math.sqrt(trials * probability * (1 - probability))


def decisions(run, *kinds):
    return [event for event in run.events
            if event["source"] == "transmitter" and event["event"] in (kinds or ("mode", "power"))]
