"""Properties that must hold for any input, tried on seeded random ones.

FADELINK_PROPERTY_CASES sets how many seeds each property gets, and FADELINK_PROPERTY_SEED the
first.
"""

import json
import os
import random
import socket
import threading

import numpy as np
import pytest

FIRST_SEED = int(os.environ.get("FADELINK_PROPERTY_SEED", 1))
CASES = int(os.environ.get("FADELINK_PROPERTY_CASES", 20))

CONVOLUTIONAL = ["bpsk-1/2", "qpsk-1/2", "qpsk-2/3", "qpsk-3/4", "qpsk-5/6", "qpsk-7/8"]
TCM = ["8psk-tcm", "16qam-tcm", "32qam-tcm", "64qam-tcm"]
GRAY = ["bpsk", "qpsk", "16qam", "64qam", "256qam"]
MODES = [*CONVOLUTIONAL, *TCM, *GRAY, "16qam-rot"]
LABELINGS = ["ieee80211", "3gpp", "dvbt"]
STATES = [4, 8, 16, 32, 64]
PROFILES = ["epa", "eva", "etu", "hf-quiet", "hf-moderate", "hf-disturbed"]


class Dice(random.Random):
    def chance(self, share):
        return self.random() < share

    def number(self, low, high, *extremes):
        """Mostly a usual value, and now and then one at the edge of what is allowed."""
        if extremes and self.chance(0.15):
            return self.choice(extremes)
        return round(self.uniform(low, high), 6)

    def size(self, low, high):
        """A whole number, with every order of magnitude as likely."""
        return round(low * (high / low) ** self.random())

    def some_of(self, keys, share=0.5):
        return {key: value for key, value in keys.items() if self.chance(share)}


@pytest.fixture(params=range(FIRST_SEED, FIRST_SEED + CASES), ids="seed {}".format)
def dice(request, fadelink):
    """pytest shows what this prints if the test fails."""
    print(f"Seed {request.param}. To repeat it:\n  FADELINK={fadelink.executable} "
          f"FADELINK_PROPERTY_SEED={request.param} FADELINK_PROPERTY_CASES=1 "
          f"python3 -m pytest {request.node.nodeid.split('[')[0]}")
    return Dice(f"{request.node.originalname} {request.param}")


class Scenarios:
    """Valid scenarios of a few frames. Times are drawn in samples, so that they suit any rate."""

    def __init__(self, dice, folder):
        self.dice, self.folder = dice, folder
        self.rate = dice.choice([50, 2400, 250_000, 1_000_000, 30_720_000, 1_000_000_000])
        self.frame = dice.choice([256, 2048, dice.size(256, 4096), dice.size(256, 65536)])
        self.samples = self.frame * dice.randint(3, max(3, min(60, 60_000 // self.frame)))

    def time(self, samples):
        return f"{samples / self.rate}s"

    def level(self, low, high, *extremes):
        return f"{self.dice.number(low, high, *extremes)}dB"

    def frequency(self, low, high, *extremes):
        return f"{self.dice.number(low, high, *extremes) * self.rate}Hz"

    def changeable(self):
        """A value for each numeric key of the channel that the timeline can set."""
        return {
            "snr": self.level(5, 35, -100, -5, 200),
            "loss": self.level(-3, 12, -100, 200),
            "frequency_offset": self.frequency(-0.002, 0.002, -0.5, 0.5),
            "phase_noise": self.frequency(0, 2e-5, 0, 0.1),
            "feedback_loss": self.dice.number(0, 0.5, 0, 1),
            "fading.doppler": self.frequency(0, 1e-4, 0, 0.1),
            "fading.k_factor": self.level(0, 20, -60, 60),
            "echo_gain": self.level(-20, 3, -100, 100),
            "tone.power": self.level(-40, -15, -100, 100),
            "tone.frequency": self.frequency(-0.4, 0.4, -0.5, 0.5),
        }

    def tap(self):
        dice = self.dice
        delay = dice.choice([0, dice.randint(1, 9), dice.uniform(0, 9), dice.size(1, 5000)])
        return {"delay": self.time(delay), **dice.some_of({
            "power": self.level(-30, 0, -100, 100), "phase": f"{dice.number(-180, 180)}deg",
            "static": "on"})}

    def channel(self):
        dice = self.dice
        channel = dice.some_of({
            **self.changeable(),
            "delay": self.time(dice.choice([self.frame, dice.size(1, 4 * self.frame)])),
            "fading.spectrum": dice.choice(["jakes", "gaussian"]),
        }, 0.3)
        channel["fading.model"] = dice.choice(["none", "none", "rayleigh", "rician"])
        if "echo_gain" in channel or dice.chance(0.1):
            named = dice.chance(0.3) and 250_000 <= self.rate <= 30_720_000
            channel["multipath"] = (dice.choice(PROFILES) if named else
                                    [self.tap() for _ in range(dice.randint(2, 4))])
        if "tone.frequency" in channel:
            channel.setdefault("tone.power", "-25dB")
        return channel

    def trace(self, setting):
        name = f"{setting}.csv"
        times = sorted(self.dice.sample(range(self.samples), self.dice.randint(1, 30)))
        rows = [f"{self.time(time)},{self.changeable()[setting]}\n" for time in times]
        (self.folder / name).write_text(f"time,{setting}\n" + "".join(rows))
        return {"file": name, "sets": setting}

    def event(self, channel, of_link):
        dice = self.dice
        event = {"at": self.time(dice.choice([0, self.frame, dice.randrange(self.samples)]))}
        kind = dice.choice(["number"] * 4 + ["jump", "model", "spectrum", "trace"]
                           + ["mode", "power", "message"] * of_link)
        numbers = {key: value for key, value in self.changeable().items()
                   if key in channel or not key.startswith(("echo", "tone"))}
        if kind == "trace":
            return {**event, "trace": self.trace(dice.choice(list(numbers)))}
        if kind == "message":
            return {**event, "message": "é" + "x" * dice.size(1, 198)}
        event.update([{
            "number": dice.choice(list(numbers.items())),
            "jump": ("phase_jump", f"{dice.number(-180, 180, 90, 3600)}deg"),
            "model": ("fading.model", dice.choice(["none", "rayleigh", "rician"])),
            "spectrum": ("fading.spectrum", dice.choice(["jakes", "gaussian"])),
            "mode": ("mode", dice.choice([*MODES, "auto"])),
            "power": ("power", dice.choice([self.level(-10, 0), "auto"])),
        }[kind]])
        span = dice.size(1, self.samples)
        if kind in ("number", "model") and dice.chance(0.4):
            event["over"] = self.time(dice.randint(1, span))
        if dice.chance(0.4):
            event["for"] = self.time(span)
        if dice.chance(0.3):
            event["every"] = self.time(span + dice.size(50, self.samples))
            event.update(dice.some_of({"count": dice.randint(1, 5)}))
        return event

    def side_channel(self):
        dice = self.dice
        return dice.choice([
            {"method": "none"},
            {"method": "auto"},
            {"method": "steal", "blind": dice.choice(["off", "on"]),
             **dice.choice([{"period": dice.size(12, 64)}, {"pattern": "1" * 15 + "01111110"}])},
            {"method": "switch", "block": dice.size(16, 64), "encoders": dice.choice([2, 4]),
             "space": dice.choice(["signal", "code", "time"]),
             **dice.choice([{"decision": "majority"}, {"traceback": "jump"}, {}])},
        ])

    def transmitter(self, side_channel):
        dice = self.dice
        # Some mode in use must be able to carry the side channel.
        first = dice.choice(MODES if side_channel["method"] == "none" else CONVOLUTIONAL[:2])
        return {"mode": first, **dice.some_of({
            "modes": sorted({first, *dice.sample(MODES, dice.randint(0, 6))}),
            "power": self.level(-10, 0),
            "adapt": dice.choice(["off", "power", "mode", "both", "once"]),
            "controller": dice.choice(["predictive", "threshold"]),
            "min_power": self.level(-40, -10, -100),
            "max_power": self.level(0, 10, 100),
            "target_fer": dice.number(0.001, 0.2, 1e-6, 0.5),
            "confirm": dice.size(1, 5),
            "fallback_after": dice.size(1, 20),
            "margin": self.level(-2, 5, -20, 40),
            "once_margin": self.level(0, 5, -20, 40),
        }), **dice.some_of({
            "power_table": [{"below": dice.number(0.001, 0.1), "step": self.level(-3, 0, -60)},
                            {"step": self.level(0, 3, 60)}]}, 0.15)}

    def of_channel(self, of_link=False):
        channel = self.channel()
        return {
            "seed": self.dice.getrandbits(64),
            "link": {"symbol_rate": f"{self.rate}Bd", "frame_symbols": self.frame,
                     "feedback_delay": self.time(self.dice.randint(0, 6 * self.frame))},
            "channel": channel,
            "timeline": [self.event(channel, of_link) for _ in range(self.dice.randint(0, 6))],
        }

    def of_link(self):
        dice = self.dice
        scenario, side_channel = self.of_channel(of_link=True), self.side_channel()
        scenario["link"].update(side_channel=side_channel, trellis_states=dice.choice(STATES),
                                labeling=dice.choice(LABELINGS))
        return {
            **scenario,
            "duration": self.time(self.samples - dice.randrange(self.frame)),
            "transmitter": self.transmitter(side_channel),
            "receiver": {"sync": dice.choice(["assisted", "search"]),
                         "repair_jumps": dice.choice(["on", "off"])},
        }


def codec_options(dice):
    mode = dice.choice(MODES)
    options = {"--mode": mode}
    if mode in TCM:
        options["--states"] = dice.choice(STATES)
    if mode in CONVOLUTIONAL + GRAY:
        options["--labeling"] = dice.choice(LABELINGS)
    if mode in CONVOLUTIONAL[:2]:
        options.update(dice.some_of({"--polys": dice.choice(["171,-133", "-7,5", "23,35"])}))
    print(options)
    return [word for option in options.items() for word in option]


def piped(fadelink, words, data):
    return fadelink(*words, input=data, text=False).stdout


def piped_in_pieces(fadelink, words, data, dice):
    """A packet socket keeps the pieces apart, where a pipe would join those that are waiting.

    It drops what a read has no room for, so a piece must fit the smallest buffer of any command.
    """
    ours, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
    with theirs:
        process = fadelink.start(*words, stdin=theirs, text=False)

    def send():
        with ours:
            start = 0
            while start < len(data):
                start += ours.send(data[start:start + dice.size(1, 1024)])

    sender = threading.Thread(target=send, daemon=True)
    sender.start()
    output, errors = process.communicate(timeout=300)
    sender.join()
    assert process.returncode == 0, errors
    return output


def test_decode_undoes_encode(fadelink, dice):
    options, data = codec_options(dice), dice.randbytes(dice.size(1, 20_000))
    symbols = piped(fadelink, ["encode", *options], data)
    assert piped(fadelink, ["decode", *options], symbols) == data


def test_cutting_the_codecs_input_changes_nothing(fadelink, dice):
    options, data = codec_options(dice), dice.randbytes(dice.size(100, 10_000))
    symbols = piped(fadelink, ["encode", *options], data)
    assert piped_in_pieces(fadelink, ["encode", *options], data, dice) == symbols

    clean = np.frombuffer(symbols, np.float32)
    noise = np.random.default_rng(dice.getrandbits(32)).normal(0, 0.3, len(clean))
    noisy = (clean + noise).astype(np.float32).tobytes()
    whole = piped(fadelink, ["decode", *options], noisy)
    assert len(whole) == len(data)
    assert piped_in_pieces(fadelink, ["decode", *options], noisy, dice) == whole


def test_cutting_the_channels_input_changes_nothing(fadelink, dice):
    scenarios = Scenarios(dice, fadelink.folder)
    scenario = scenarios.of_channel()
    print(json.dumps(scenario))
    words = ["impair", fadelink.scenario(scenario)]
    signal = np.random.default_rng(dice.getrandbits(32)).normal(size=2 * scenarios.samples)
    samples = signal.astype(np.float32).tobytes()
    whole = piped(fadelink, words, samples)
    assert len(whole) == len(samples) and np.isfinite(np.frombuffer(whole, np.float32)).all()
    assert piped_in_pieces(fadelink, words, samples, dice) == whole


def test_one_digest_in_three_processes_and_in_one_from_the_saved_scenario(fadelink, dice):
    scenarios = Scenarios(dice, fadelink.folder)
    scenario = scenarios.of_link()
    print(json.dumps(scenario))
    three = fadelink.run(scenario, "--transport", dice.choice(["ipc", "tcp"]),
                         "--stall-timeout", 300)
    one = fadelink.run(three.out / "scenario.yaml", "--in-process")
    assert three.summary["frames"] == scenarios.samples // scenarios.frame
    assert one.summary["digest"] == three.summary["digest"]
    assert one.frames == three.frames
