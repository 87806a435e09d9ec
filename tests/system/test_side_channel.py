"""Additional information end to end: messages, the status word, and what is refused."""

import math

import pytest
from support.links import CODED, DEVIATIONS, decisions, fixed, modes, seconds, summary

TEXTS = ["a", "Größe: 5 µV, \"quoted\"", "x" * 200]


def messages(run):
    return [event["detail"] for event in run.events if event["event"] == "message"]


def with_side(scenario, side_channel, timeline=()):
    return {**scenario, "link": {"side_channel": side_channel}, "timeline": list(timeline)}


@pytest.mark.parametrize("mode, side_channel", [
    ("qpsk-1/2", {"method": "steal", "period": 8}),
    ("qpsk-2/3", {"method": "steal", "pattern": "1111101111111111101", "blind": "on"}),
    ("bpsk-1/2", {"method": "steal", "period": 4, "blind": "on"}),
    ("qpsk-3/4", {"method": "switch", "space": "code", "encoders": 4}),
    ("qpsk-1/2", {"method": "switch", "alternatives": ["swap"], "decision": "majority"}),
    ("8psk-tcm", {"method": "switch", "space": "time", "traceback": "jump"}),
    ("64qam-tcm", {"method": "switch", "space": "code", "block": 32}),
    ("32qam-tcm", "auto")])
@pytest.mark.parametrize("sync", ["assisted", "search"])
def test_messages_cross_three_processes(fadelink, mode, side_channel, sync):
    plain = fixed(mode, 25, 250, sync, delay="1ms")
    timeline = [{"at": "10ms", "message": text} for text in TEXTS]
    run = fadelink.run(with_side(plain, side_channel, timeline))
    assert messages(run) == TEXTS
    assert run.summary["side_bits"] > 0 and run.summary["side_bit_errors"] == 0
    assert run.summary["goodput_bps"] == summary(fadelink, plain)["goodput_bps"]


@pytest.mark.long
@pytest.mark.parametrize("mode, method", [(mode, "steal") for mode in CODED[:6]] +
                         [(mode, "switch") for mode in CODED])
def test_messages_arrive_at_the_1_percent_point(fadelink, mode, method):
    scenario = with_side(fixed(mode, 0, 3000 if method == "switch" else 1000), method,
                         [{"message": "status 42", "every": seconds(2)}])
    scenario["channel"]["snr"] = f"{modes(fadelink, scenario)[mode]['needed_snr_db']}dB"
    run = fadelink.run(scenario, "--in-process")
    print(mode, method, run.summary["messages_received"], "of", run.summary["messages_sent"])
    assert run.summary["messages_sent"] >= 250
    assert len(messages(run)) >= 0.99 * run.summary["messages_sent"]
    assert set(messages(run)) == {"status 42"}


def test_stolen_bits_fail_as_uncoded_bits_do(fadelink):
    result = summary(fadelink, with_side(fixed("qpsk-1/2", 5, 1000, "ideal"), "steal"))
    expected = result["side_bits"] * math.erfc(math.sqrt(10 ** 0.5 / 2)) / 2
    assert result["side_bits"] == 1000 * (2 * 1926 // 16)
    assert abs(result["side_bit_errors"] - expected) < DEVIATIONS * math.sqrt(expected)


def test_no_message_comes_out_wrong_from_a_bad_channel(fadelink):
    fading = fixed("qpsk-1/2", 2, 3000, fading={"model": "rayleigh", "doppler": "20Hz"})
    scenario = with_side(fading, "steal", [{"message": "status 42", "every": seconds(2)}])
    run = fadelink.run(scenario, "--in-process")
    assert 0 < len(messages(run)) < run.summary["messages_sent"]
    assert set(messages(run)) == {"status 42"}


def test_a_message_waits_for_a_mode_that_carries_it(fadelink):
    timeline = [{"at": seconds(5), "message": "x" * 100}, {"at": seconds(50), "mode": "qpsk-1/2"},
                {"at": seconds(53), "mode": "8psk-tcm", "for": seconds(20)}]
    scenario = with_side(fixed("8psk-tcm", 20, 100), "steal", timeline)
    assert "no side bits in 8psk-tcm" in fadelink("check", fadelink.scenario(scenario)).stderr
    run = fadelink.run(scenario)
    # 1,752 bits at 240 a frame: three frames before the pause, and five after it.
    assert [(e["frame"], e["detail"]) for e in run.events if e["event"] == "message"] == [
        (77, "x" * 100)]


def test_a_step_up_is_announced_and_a_step_down_does_not_wait(fadelink):
    scenario = {"duration": seconds(400), "transmitter": {"adapt": "mode"},
                "channel": {"snr": "12dB"}}
    timeline = [{"at": seconds(100 * i), "snr": snr}
                for i, snr in enumerate(["12dB", "15.5dB", "23dB", "12dB"])]
    plain, announced = (fadelink.run(with_side(scenario, side, timeline))
                        for side in ("none", "auto"))
    assert [event["frame"] for event in decisions(plain)] == [110, 210, 310]
    assert [event["frame"] for event in decisions(announced)] == [111, 211, 310]
    first, second, _ = (event["reason"] for event in decisions(announced))
    assert "(echoed)" in first and "announced on the side channel" in first
    assert "the step to 16qam-tcm was heard" in second
    found = {event["frame"]: event["reason"] for event in announced.events
             if event["source"] == "receiver"}
    assert "1 hypothesis tried" in found[111] and "1 hypothesis tried" in found[211]


@pytest.mark.parametrize("mode, side_channel, cause", [
    ("qpsk-1/2", {"method": "steal", "period": 2}, "must stay below 1"),
    ("qpsk-3/4", {"method": "steal", "period": 4}, "must stay below 1"),
    ("8psk-tcm", {"method": "steal", "period": 1}, "must stay below 1"),
    ("qpsk-1/2", {"method": "steal", "pattern": "1121"}, "a pattern is"),
    ("qpsk-1/2", {"method": "switch", "alternatives": ["invert 11"]}, "cannot be told"),
    ("qpsk-1/2", {"method": "switch", "alternatives": ["polys 133,171"]}, "cannot be told"),
    ("qpsk-1/2", {"method": "switch", "alternatives": ["polys 145,145"]}, "catastrophic"),
    ("8psk-tcm", {"method": "switch", "alternatives": ["invert 100"]}, "cannot be told"),
    ("8psk-tcm", {"method": "switch", "alternatives": ["mask", "mask"]}, "1 or 3"),
    ("8psk-tcm", {"method": "switch", "alternatives": ["scramble"]}, "an alternative is")])
def test_a_side_channel_that_cannot_work_is_refused(fadelink, mode, side_channel, cause):
    path = fadelink.scenario(with_side(fixed(mode, 20, 1), side_channel))
    stderr = fadelink("run", path, status=2).stderr
    assert f"{path.name}:1" in stderr and cause in stderr


@pytest.mark.parametrize("entry, cause", [
    ({"message": ""}, "message"), ({"message": "x" * 201}, "1 to 200 bytes"),
    ({"message": "hi", "for": "1s"}, "no 'for'")])
def test_a_bad_message_is_refused(fadelink, entry, cause):
    path = fadelink.scenario({"link": {"side_channel": "auto"}, "timeline": [entry]})
    assert cause in fadelink("check", path, status=2).stderr


def test_a_saved_run_with_messages_replays(fadelink):
    stealing = {"method": "steal", "pattern": "01111111"}
    first = fadelink.run(with_side(fixed("qpsk-1/2", 6, 100), stealing,
                                   [{"message": text} for text in TEXTS]))
    again = fadelink.run(first.out / "scenario.yaml")
    assert (again.summary["digest"], messages(again)) == (first.summary["digest"], TEXTS)
