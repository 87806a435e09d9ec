"""The closed loop. Each limit is the one that docs/adaptation.md promises."""

import re
from statistics import mean

import pytest
from support.links import (CODED, FRAME_S, POINT_DB, TCM, db, decisions, fixed, modes,
                           most_by_chance, seconds, summary)

CONTROLLERS = ["predictive", "threshold"]
D = 10  # the default feedback delay, in frames


def link(frames, snr_db, timeline=(), **transmitter):
    return {"duration": seconds(frames), "transmitter": transmitter,
            "channel": {"snr": db(snr_db)}, "timeline": list(timeline)}


def ramps(db_per_s):
    leg_s = 21 / db_per_s
    legs = {"over": f"{leg_s}s", "every": f"{2 * leg_s}s"}
    return {"duration": "21s", "channel": {"snr": "24dB"},
            "timeline": [{"snr": "3dB", **legs}, {"at": f"{leg_s}s", "snr": "24dB", **legs}]}


def rician(doppler_hz, snr_db):
    fading = {"model": "rician", "k_factor": "10dB", "doppler": f"{doppler_hz}Hz"}
    return {"duration": "20s", "channel": {"snr": db(snr_db), "fading": fading}}


def compare_mode_and_both(fadelink, scenario, efficiency):
    by_mode, by_both = (summary(fadelink, scenario, "--seed", 41, "--set",
                                f"transmitter.adapt={adapt}") for adapt in ("mode", "both"))
    assert by_mode["efficiency"] >= efficiency
    assert by_both["efficiency"] >= by_mode["efficiency"] - 0.03
    assert by_both["mean_power_db"] < by_mode["mean_power_db"] - 0.3
    return by_mode, by_both


@pytest.mark.long
@pytest.mark.parametrize("scenario, efficiency, fer", [
    (ramps(10), 0.98, 0.01), (ramps(2), 0.98, 0.01), (rician(2, 10), 0.97, 0.01),
    (rician(2, 15), 0.97, 0.01), (rician(2, 20), 0.97, 0.01), (rician(10, 16), 0.90, 0.015)])
def test_the_link_comes_close_to_the_oracle(fadelink, scenario, efficiency, fer):
    by_mode, by_both = compare_mode_and_both(fadelink, scenario, efficiency)
    assert by_mode["fer"] <= fer and by_both["fer"] <= 0.015


def drive(test_data, name, speed):
    return {"trace": {"file": str(test_data / name), "sets": "snr", "column": "SNR",
                      "time": "Timestamp", "speed": speed}}


@pytest.mark.long
def test_a_measured_drive_is_followed_at_its_own_pace(fadelink, test_data):
    scenario = {"duration": "386s", "timeline": [drive(test_data, "drive-snr.csv", 1)]}
    _, by_both = compare_mode_and_both(fadelink, scenario, 0.96)
    assert set(by_both["mode_share"]) >= {"bpsk-1/2", "qpsk-1/2", *TCM}


def test_a_drive_with_gaps_runs_through_three_processes(fadelink, test_data):
    timeline = [drive(test_data, "drive-snr-gaps.csv", 100)]
    run = fadelink.run({"duration": "14s", "timeline": timeline})
    assert run.summary["complete"] and len(run.summary["mode_share"]) >= 5


def test_the_oracle_follows_from_the_curves(fadelink):
    """At full power 64qam-tcm would be right on its limit, so it would lose the target's share."""
    scenario = fixed("qpsk-1/2", 0, 100)
    scenario["transmitter"] |= {"power": "-3dB", "max_power": "2dB", "target_fer": "5%"}
    rows = modes(fadelink, scenario)
    for below_db, mode, share in ((-0.001, "64qam-tcm", 0.95), (0.001, "32qam-tcm", 1)):
        scenario["channel"]["snr"] = f"{rows['64qam-tcm']['needed_snr_db'] - 2 - below_db}dB"
        result = summary(fadelink, scenario)
        assert result["oracle_goodput_bps"] == pytest.approx(share * rows[mode]["rate_bps"], 1e-3)
        assert result["efficiency"] == pytest.approx(
            rows["qpsk-1/2"]["rate_bps"] / result["oracle_goodput_bps"])


@pytest.mark.parametrize("controller", CONTROLLERS)
@pytest.mark.parametrize("snr_db, mode", zip((12, 15.5, 18.8, 23), TCM))
def test_the_tcm_ladder(fadelink, controller, snr_db, mode):
    run = fadelink.run(link(300, snr_db, adapt="mode", modes=TCM, controller=controller))
    assert {(frame["mode"], frame["power_db"]) for frame in run.frames[D:]} == {(mode, 0)}
    assert run.summary["frames_lost"] == 0


def test_the_default_link_works_from_1_db(fadelink):
    run = fadelink.run(link(2000, 1))
    assert {frame["mode"] for frame in run.frames[D:]} == {"bpsk-1/2"}
    assert run.summary["frames_lost"] <= D + most_by_chance(2000, 0.01)


@pytest.mark.long
@pytest.mark.parametrize("above_db", [0, 0.07, 0.38])
@pytest.mark.parametrize("mode", ["qpsk-1/2", "qpsk-7/8", "64qam-tcm"])
def test_no_flapping_on_a_threshold(fadelink, mode, above_db):
    scenario = link(round(31 / FRAME_S), modes(fadelink, {})[mode]["needed_snr_db"] + above_db)
    scenario["expect"] = [{"from": "1s", "that": "mode_switches <= 5"}]
    assert summary(fadelink, scenario)["passed"]


@pytest.mark.long
@pytest.mark.parametrize("controller, within_db", [("predictive", 0.7), ("threshold", 2)])
@pytest.mark.parametrize("delay_frames", [1, 10, 250])
@pytest.mark.parametrize("mode", ["bpsk-1/2", "8psk-tcm", "64qam-tcm"])
def test_power_settles_just_above_the_1_percent_point(fadelink, mode, delay_frames, controller,
                                                      within_db):
    scenario = link(3000, 26, adapt="power", mode=mode, controller=controller)
    scenario["link"] = {"feedback_delay": seconds(delay_frames)}
    scenario["channel"]["delay"] = "7ms"
    settled = fadelink.run(scenario, "--in-process").frames[1000:]
    snrs = [frame["snr_db"] for frame in settled]
    assert {frame["mode"] for frame in settled} == {mode}
    assert mean(snrs) < POINT_DB[mode] - 0.1 + within_db  # this modem's point is 0.1 dB lower
    assert max(snrs) - min(snrs) <= 0.8
    assert sum(a != b for a, b in zip(snrs, snrs[1:])) <= 6
    assert sum(1 - frame["delivered"] for frame in settled) <= most_by_chance(len(settled), 0.01)


@pytest.mark.parametrize("delay_frames", [1, 40])
def test_a_power_table_steps_into_its_dead_zone(fadelink, delay_frames):
    table = [{"below": 0.04, "step": "-2dB"}, {"below": 0.08, "step": "0dB"}, {"step": "3dB"}]
    scenario = link(1000, 22.5, [{"at": seconds(500), "loss": "5dB"}], adapt="power",
                    power_table=table)
    scenario["link"] = {"feedback_delay": seconds(delay_frames)}
    run = fadelink.run(scenario)
    powers = [run.frames[event["frame"]]["power_db"] for event in decisions(run)]
    # The zone is 11 to 14 dB: down from 22.5 to 12.5, then up from 7.5 to 13.5.
    assert powers == [-2, -4, -6, -8, -10, -7, -4]


@pytest.mark.parametrize("controller", CONTROLLERS)
def test_silence_at_the_start_is_first_taken_for_the_path_delay(fadelink, controller):
    scenario = link(100, 12, adapt="mode", controller=controller)
    scenario["channel"]["delay"] = seconds(D)
    assert summary(fadelink, scenario)["mode_switches"] == 0
    scenario["channel"]["loss"] = "100dB"
    assert [event["frame"] for event in decisions(fadelink.run(scenario))] == [D + D + 16]


def test_once_decides_at_the_first_lock_and_keeps_a_margin(fadelink):
    timeline = [{"at": seconds(200), "snr": "30dB"}, {"at": seconds(400), "snr": "5dB"}]
    scenario = link(600, 18, timeline, adapt="once")
    scenario["channel"]["delay"] = seconds(30)
    frames = fadelink.run(scenario).frames
    assert {frame["mode"] for frame in frames[:30 + D]} == {"8psk-tcm"}
    assert {(frame["mode"], frame["power_db"]) for frame in frames[30 + D:]} == {("16qam-tcm", 0)}


@pytest.mark.parametrize("controller", CONTROLLERS)
def test_confirm_waits_for_reports_to_agree(fadelink, controller):
    timeline = [{"at": seconds(100), "snr": "15dB", "for": seconds(4)},
                {"at": seconds(200), "snr": "15dB"}]
    run = fadelink.run(link(300, 23, timeline, adapt="mode", mode="64qam-tcm", confirm=5,
                            controller=controller))
    assert [event["frame"] for event in decisions(run)] == [200 + D + 4]


def test_the_timeline_holds_mode_and_power_until_auto(fadelink):
    run = fadelink.run(link(400, 23, [{"at": seconds(99.5), "mode": "qpsk-1/2"},
                                      {"at": seconds(200), "power": "-1dB"},
                                      {"at": seconds(300), "mode": "auto", "power": "auto"}]))
    sent = [(frame["mode"], frame["power_db"]) for frame in run.frames]
    assert sent[99][0] == sent[-1][0] == "64qam-tcm"
    assert {mode for mode, _ in sent[100:300]} == {"qpsk-1/2"}
    assert sent[199][1] == pytest.approx(POINT_DB["qpsk-1/2"] - 23, abs=0.7)
    assert {power for _, power in sent[200:300]} == {-1}
    assert all(event["reason"] for event in decisions(run))


@pytest.mark.parametrize("side_channel", ["none", "auto"])
def test_a_mode_change_on_a_good_channel_loses_no_frame(fadelink, side_channel):
    """The channel improves in steps, each to 1.5 dB or more above the limit of the mode taken."""
    timeline = [{"at": seconds(50 * i), "snr": db(snr)}
                for i, snr in enumerate((12, 15.5, 18.8, 23))]
    scenario = link(200, 12, timeline, adapt="mode", mode="bpsk-1/2")
    result = summary(fadelink, scenario, "--set", f"link.side_channel={side_channel}")
    assert (result["mode_switches"], result["frames_lost"]) == (4, 0)


@pytest.mark.parametrize("adapt", ["mode", "both"])
@pytest.mark.parametrize("into_frame", [0, 0.3, 0.7, 0.97])
def test_a_sudden_drop_is_answered_at_once(fadelink, adapt, into_frame):
    drop = {"at": seconds(500 + into_frame), "loss": "15dB"}
    run = fadelink.run(link(600, 22, [drop], adapt=adapt))
    after = [frame["delivered"] for frame in run.frames[500:]]
    assert after.index(1, 1) <= D + 4
    assert sum(after[D + 4:]) >= len(after[D + 4:]) - 4


@pytest.mark.parametrize("fall", [{}, {"over": "2s"}])
@pytest.mark.parametrize("controller", CONTROLLERS)
def test_lost_feedback_falls_back_and_returns(fadelink, controller, fall):
    timeline = [{"at": "1s", "feedback_loss": "100%", "for": "2s"},
                {"at": "1s", "snr": "4dB", "for": "2s", **fall}]
    scenario = link(2000, 22, timeline, controller=controller)
    scenario["expect"] = [{"from": "1s", "to": "3s", "that": "fer < 5%"},
                          {"from": "1.1s", "to": "3s", "that": "mode == bpsk-1/2"},
                          {"from": "1.1s", "to": "3s", "that": "power_db == 0dB"},
                          {"from": "3.3s", "that": "mode == 64qam-tcm"}]
    run = fadelink.run(scenario)
    assert any("16 reports in a row" in event["reason"] for event in decisions(run))


def test_scattered_feedback_loss_costs_little(fadelink):
    scenario = rician(2, 15)
    scenario["channel"]["feedback_loss"] = "30%"
    assert summary(fadelink, scenario)["efficiency"] > 0.95


@pytest.mark.long
def test_the_outer_loop_covers_what_the_curves_do_not_know(fadelink):
    """Phase noise harms the outer points more than its power shows in the metric."""
    scenario = {"duration": "15s", "channel": {"snr": "22dB", "phase_noise": "100Hz"},
                "expect": [{"from": "5s", "that": "fer < 2%"}]}
    assert summary(fadelink, scenario)["efficiency"] > 0.5
    baseline = fadelink.run(scenario, "--in-process", "--set", "transmitter.controller=threshold",
                            status=1)
    assert baseline.summary["fer"] > 0.2


@pytest.mark.parametrize("controller", CONTROLLERS)
def test_every_decision_gives_its_numbers(fadelink, controller):
    scenario = {**rician(5, 12), "duration": "4s", "transmitter": {"controller": controller},
                "timeline": [{"at": "2s", "loss": "200dB", "for": "0.2s"}]}
    run = fadelink.run(scenario)
    frames = run.frames
    changes = [b["frame"] for a, b in zip(frames, frames[1:])
               if (a["mode"], a["power_db"]) != (b["mode"], b["power_db"])]
    assert [event["frame"] for event in decisions(run)] == changes
    for event in decisions(run):
        assert len(re.findall(r"-?\d+\.\d", event["reason"])) >= 2, event
        assert any(mode in event["reason"] for mode in CODED), event
        limit = re.search(r"expects (\S+) dB.*(over|under) .* limit of (\S+) dB", event["reason"])
        if limit:
            excess = float(limit[1]) - float(limit[3])
            assert excess >= 0 if limit[2] == "over" else excess <= 0, event
