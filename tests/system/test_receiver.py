"""The receiver on the real link: error rates, the SNR estimate, and finding the signal."""

import math
import random
from statistics import mean

import pytest
from support.links import (CODED, FRAME_S, POINT_DB, TCM, UNCODED, db, events_per_frame, fixed,
                           modes, seconds, summary)

# Two points of each curve of the simulation that gives POINT_DB, each from 300 lost frames.
REFERENCE = {
    "bpsk-1/2": ((0.0, 6.363e-2), (0.5, 1.766e-2)),
    "qpsk-1/2": ((3.0, 1.280e-1), (3.5, 3.398e-2)),
    "qpsk-3/4": ((6.0, 6.536e-2), (6.5, 1.668e-2)),
    "8psk-tcm": ((9.0, 9.536e-2), (9.5, 2.744e-2)),
    "16qam-tcm": ((13.0, 4.636e-2), (13.5, 1.202e-2)),
    "32qam-tcm": ((16.0, 9.452e-2), (16.5, 2.398e-2)),
    "64qam-tcm": ((19.5, 5.441e-2), (20.0, 1.199e-2)),
}


@pytest.mark.long
@pytest.mark.parametrize("sync, offset, limit_db", [
    ("ideal", "0Hz", 0.15), ("assisted", "0Hz", 0.4), ("assisted", "2kHz", 0.7),
    ("search", "2kHz", 0.7)])
@pytest.mark.parametrize("mode", REFERENCE)
def test_frame_error_rate_matches_the_reference(fadelink, mode, sync, offset, limit_db):
    """Halfway between the two points, 400 losses place the curve to 0.025 dB."""
    (low_db, low_fer), (high_db, high_fer) = REFERENCE[mode]
    low, high = math.log(events_per_frame(low_fer)), math.log(events_per_frame(high_fer))
    frames = round(400 / math.sqrt(low_fer * high_fer))
    scenario = fixed(mode, (low_db + high_db) / 2, frames, sync, frequency_offset=offset)
    measured = math.log(events_per_frame(summary(fadelink, scenario)["fer"]))
    loss_db = (measured - (low + high) / 2) / (low - high) * (high_db - low_db)
    print(f"{mode} {sync} {offset}: {loss_db:+.2f} dB")
    assert abs(loss_db) < limit_db


def estimates(fadelink, mode, sync, levels_db):
    """The mean SNR estimate over 100 frames at each level."""
    scenario = fixed(mode, levels_db[0], 100 * len(levels_db), sync)
    scenario["timeline"] = [{"at": seconds(100 * i), "snr": db(level)}
                            for i, level in enumerate(levels_db)]
    values = [frame["snr_estimate_db"] for frame in fadelink.run(scenario).frames]
    return [mean(values[first:first + 100]) for first in range(0, len(values), 100)]


@pytest.mark.long
@pytest.mark.parametrize("sync", ["assisted", "search", "ideal"])
@pytest.mark.parametrize("mode", POINT_DB)
def test_the_snr_estimate_is_true_and_never_falls(fadelink, mode, sync):
    working = [POINT_DB[mode] + above for above in (10, 7, 4, 2, 0, -3, -6)]
    higher = [150, 90, 70, 60, 50, 40]
    means = estimates(fadelink, mode, sync, higher + working)
    assert means[len(higher):-1] == pytest.approx(working[:-1], abs=0.3)
    # Without a lock the estimate is from a few known symbols, and scatters by up to 2 dB, which
    # pulls a mean of decibels down. What matters there is that the fade does not look shallow.
    assert working[-1] - 1 < means[-1] < working[-1] + 0.3
    assert all(a > b - 0.05 for a, b in zip(means, means[1:]))


def test_the_estimate_comes_from_the_metric_sum(fadelink):
    data_symbols = 2048 - 122
    for frame in fadelink.run(fixed("16qam-tcm", 16, 50)).frames:
        from_sum = 10 * math.log10(data_symbols / frame["metric_sum"])
        assert frame["snr_estimate_db"] == pytest.approx(from_sum, abs=1e-4)


JUMPS = 100


def with_jumps(mode, sync, symmetric):
    """Jumps at random places, ten frames apart, 4 dB above the 1% point."""
    draw = random.Random(mode)
    step = {"bpsk-1/2": 180, "8psk-tcm": 45}.get(mode, 90)
    scenario = fixed(mode, POINT_DB[mode] + 4, 10 * (JUMPS + 2), sync)
    scenario["timeline"] = []
    for jump in range(1, JUMPS + 1):
        at = seconds(10 * jump + draw.random())
        angle = draw.randrange(step, 360, step) if symmetric else draw.uniform(0, 360)
        scenario["timeline"].append({"at": at, "phase_jump": f"{angle}deg"})
    return scenario


@pytest.mark.parametrize("symmetric", [True, False])
@pytest.mark.parametrize("mode", POINT_DB)
def test_frames_lost_to_a_phase_jump(fadelink, mode, symmetric):
    repaired = summary(fadelink, with_jumps(mode, "assisted", symmetric))
    unrepaired = summary(fadelink, with_jumps(mode, "assisted", symmetric),
                         "--set", "receiver.repair_jumps=off")
    searched = summary(fadelink, with_jumps(mode, "search", symmetric))
    print(mode, symmetric, [r["frames_lost"] for r in (repaired, unrepaired, searched)])
    assert repaired["frames_lost"] <= 0.2 * JUMPS
    assert repaired["frames_lost"] < unrepaired["frames_lost"] <= JUMPS
    assert searched["frames_lost"] <= (2 if symmetric else 4) * JUMPS
    assert repaired["frames_wrong"] == searched["frames_wrong"] == 0


@pytest.mark.parametrize("side_channel", ["steal", "switch"])
def test_jumps_are_repaired_under_a_side_channel(fadelink, side_channel):
    result = summary(fadelink, with_jumps("qpsk-3/4", "assisted", False),
                     "--set", f"link.side_channel={side_channel}")
    assert result["frames_lost"] <= 0.2 * JUMPS


def test_a_repair_names_the_angle_and_the_place(fadelink):
    scenario = fixed("64qam-tcm", 30, 20)
    # After the unique word's 48 symbols, with pilots at 76, 103 and 130.
    scenario["timeline"] = [{"at": f"{10 * 2048 + 140}us", "phase_jump": "-120deg"}]
    reasons = [event["reason"] for event in fadelink.run(scenario).events if event["frame"] == 10]
    assert any("-120 degrees at data symbol 89," in (reason or "") for reason in reasons)


@pytest.mark.long
@pytest.mark.parametrize("sync", ["assisted", "search"])
@pytest.mark.parametrize("lead_frames", [0, 5])
def test_noise_alone_delivers_nothing(fadelink, sync, lead_frames):
    """Whether or not the receiver has ever seen a frame."""
    frames = 100_000 if sync == "assisted" and not lead_frames else 10_000
    scenario = fixed("8psk-tcm", 20, lead_frames + frames, sync)
    scenario["timeline"] = [{"at": seconds(lead_frames), "loss": "200dB"}]
    scenario["expect"] = [{"from": seconds(lead_frames), "that": "locked == 0"}]
    result = summary(fadelink, scenario)
    assert (result["frames_lost"], result["frames_wrong"]) == (frames, 0)


@pytest.mark.parametrize("side_channel", ["none", "auto", "steal"])
@pytest.mark.parametrize("sync", ["assisted", "search"])
def test_any_mode_follows_any_mode(fadelink, sync, side_channel):
    """Each frame is 4 dB above its mode's 1% point, so the gain changes with the mode."""
    order = [mode for a in CODED + UNCODED for b in CODED + UNCODED for mode in (a, b)]
    scenario = fixed("bpsk", 40, len(order), sync, frequency_offset="300Hz", delay="5.1ms")
    scenario["link"] = {"side_channel": side_channel}
    needed = {name: row["needed_snr_db"] for name, row in modes(fadelink, scenario).items()}
    scenario["timeline"] = [{"at": seconds(i), "mode": mode, "power": db(needed[mode] + 4 - 40)}
                            for i, mode in enumerate(order)]
    run = fadelink.run(scenario)
    assert [frame["mode"] for frame in run.frames] == order
    assert run.summary["frames_lost"] == 0


@pytest.mark.parametrize("sync", ["assisted", "search", "ideal"])
@pytest.mark.parametrize("delay", [0, 1, 47, 2047, 2048, 2049, 100_001])
def test_the_first_frame_is_found_at_any_delay(fadelink, sync, delay):
    assert summary(fadelink, fixed("16qam-tcm", 20, 10, sync, delay=f"{delay}us"))["fer"] == 0


@pytest.mark.parametrize("sync", ["assisted", "search"])
def test_the_first_frame_after_a_blackout_is_delivered(fadelink, sync):
    scenario = fixed("32qam-tcm", 22, 300, sync, frequency_offset="500Hz")
    scenario["timeline"] = [{"at": seconds(100), "loss": "60dB", "for": seconds(100)},
                            {"at": seconds(150), "phase_jump": "77deg", "power": "-2dB",
                             "frequency_offset": "-900Hz"}]
    run = fadelink.run(scenario)
    assert [frame["delivered"] for frame in run.frames] == [1] * 100 + [0] * 100 + [1] * 100
    assert run.summary["sync_losses"] == 1


@pytest.mark.parametrize("states", [4, 16, 32, 64])
def test_a_half_turn_is_settled_by_the_crc(fadelink, states):
    """Some 8PSK codes give the same sum at 180 degrees."""
    scenario = fixed("8psk-tcm", 15, 40, "search")
    scenario["timeline"] = [{"at": seconds(5), "phase_jump": "180deg", "every": seconds(5)}]
    assert summary(fadelink, scenario, "--set", f"link.trellis_states={states}")["fer"] == 0


def test_a_dense_signal_in_noise_is_not_locked_as_a_sturdy_mode(fadelink):
    scenario = fixed("qpsk-1/2", 10, 200)
    scenario["timeline"] = [{"at": seconds(100), "mode": "64qam-tcm"}]
    frames = fadelink.run(scenario).frames[100:]
    assert not any(frame["locked"] for frame in frames)
    assert mean(frame["snr_estimate_db"] for frame in frames) == pytest.approx(10, abs=0.3)


@pytest.mark.parametrize("mode", TCM[::3])
def test_pilots_follow_fading_and_phase_noise_inside_a_frame(fadelink, mode):
    """Both turn the phase by tens of degrees in a frame, which no steady gain would survive."""
    scenario = fixed(mode, 45, 1000, phase_noise="10Hz",
                     fading={"model": "rician", "doppler": f"{0.4 / FRAME_S:.0f}Hz"})
    assert summary(fadelink, scenario)["fer"] < 0.01


@pytest.mark.parametrize("sync", ["assisted", "search"])
@pytest.mark.parametrize("symbols", [256, 257, 1000, 65536])
def test_frames_of_any_length_arrive_without_noise(fadelink, sync, symbols):
    order = CODED + UNCODED[:3]
    result = summary(fadelink, {
        "duration": f"{symbols * len(order)}us", "link": {"frame_symbols": symbols},
        "receiver": {"sync": sync}, "channel": {"snr": "off"},
        "timeline": [{"at": f"{symbols * i}us", "mode": mode} for i, mode in enumerate(order)]})
    assert result["frames_lost"] == 0
