"""`fadelink sweep` and `merge`: the grid, the stopping rule, resuming, shards and statistics."""

import json
import os
import signal
import time

import numpy
import pytest
from conftest import read_rows
from support.memory import CAP_DATA
from scipy import integrate, special, stats

STEADY = "duration: 20ms\ntransmitter: {mode: qpsk, adapt: off}\nreceiver: {sync: ideal}\n"
ADAPTIVE = (
    "duration: 100ms\nlink: {side_channel: auto}\n"
    "channel: {fading: {model: rayleigh, doppler: 20Hz}}\ntimeline: [{at: 0s, message: hello}]\n")
CURVE = ("--vary", "channel.snr=10:13:0.5", "--errors", 25, "--frames", 333)


def sweep(fadelink, scenario, *words, out=None):
    out = out or f"sweep-{next(fadelink.numbers)}"
    fadelink("sweep", fadelink.scenario(scenario), "--out", out, *words)
    return fadelink.folder / out / "sweep.csv"


def rows(fadelink, scenario, *words):
    return read_rows(sweep(fadelink, scenario, *words))


@pytest.mark.parametrize("option, values", [
    ("channel.snr=-0.3:0.3:0.1", [-0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3]),
    ("channel.snr=10 dB:0dB:5dB", [10, 5, 0]),
    ("channel.snr=0:5:2, 7,off", [0, 2, 4, 7, "off"]),
    ("channel.snr=[−3dB, 4]", [-3, 4]),
    ("link.feedback_delay=10:30:10ms", [0.01, 0.02, 0.03]),
    ("channel.frequency_offset=500Hz:1.5kHz:500Hz", [500, 1000, 1500]),
    ("channel.feedback_loss=0:50:25%", [0, 0.25, 0.5]),
    ("timeline.0.loss=1:2:1", [1, 2]),
    ("seed=1:2:1,18446744073709551615", [1, 2, 2**64 - 1]),
    ("transmitter.mode=bpsk,8PSK-TCM", ["bpsk", "8PSK-TCM"]),
    ("transmitter.modes=[qpsk,16qam],[qpsk]", ["[qpsk,16qam]", "[qpsk]"]),
    ("channel.fading=none,{model: rayleigh, doppler: 5Hz}",
     ["none", "{model: rayleigh, doppler: 5Hz}"]),
])
def test_ranges_and_lists(fadelink, option, values):
    table = rows(fadelink, STEADY + "timeline: [{loss: 0dB}]", "--vary", option)
    assert [row[option.split("=")[0]] for row in table] == values


@pytest.mark.parametrize("words, cause", [
    ("", "needs a key to vary"),
    ("--vary channel.snr", "expected key.path="),
    ("--vary channel.snr=", "a value is missing"),
    ("--vary channel.snr=0:10", "FROM:TO:STEP"),
    ("--vary channel.snr=0:2:10", "the order is FROM:TO:STEP"),
    ("--vary channel.snr=0:10:0", "zero"),
    ("--vary channel.snr=0:10:-1", "does not fit"),
    ("--vary channel.snr=0s:10dB:1", "--vary channel.snr=0s:10dB:1"),
    ("--vary channel.snrr=1dB", "did you mean 'snr'"),
    ("--vary channel.snr=0:300:100", "--vary channel.snr=300dB"),
    ("--vary duration=1s,forever", "give it a duration"),
    ("--vary duration=1:2:1", "unit"),
    ("--vary channel.snr=1 --vary channel.snr=2", "varied twice"),
    ("--vary channel.snr=1 --set channel.snr=2dB", "both set and varied"),
    ("--vary channel.snr=0:100:1e-300", "limit of 10000 points"),
    ("--vary channel.snr=0:100:1 --vary seed=1:100:1", "limit of 10000 points"),
    ("--vary seed=1 --frames 0", "--frames takes"),
    ("--vary seed=1 --shard 0/2", "--shard takes"),
    ("--vary seed=1 --shard 3/2", "--shard takes"),
])
def test_bad_input_is_refused_before_anything_runs(fadelink, tmp_path, words, cause):
    process = fadelink("sweep", fadelink.scenario(STEADY), "--out", "o", *words.split(), status=2,
                       preexec_fn=CAP_DATA)
    assert cause in process.stderr
    assert not (tmp_path / "o").exists()


def test_a_point_of_one_run_has_every_figure_of_that_run(fadelink):
    (row,) = rows(fadelink, ADAPTIVE, "--vary", "channel.snr=14", "--seed", 5)
    summary = fadelink.run(ADAPTIVE, "--set", "channel.snr=14dB", "--seed", 5).summary
    figures = (row.keys() & summary.keys()) - {"mode_share"}
    assert {"fer", "goodput_bps", "digest", "side_bits"} <= figures
    assert {key: row[key] for key in figures} == pytest.approx(
        {key: summary[key] for key in figures}, rel=1e-9)
    shares = dict(share.split(":") for share in row["mode_share"].split())
    assert {mode: float(share) for mode, share in shares.items()} == pytest.approx(
        summary["mode_share"], rel=1e-5)
    assert row["independent"] == "assumed"


def test_runs_add_up_and_a_timeline_is_never_cut_short(fadelink):
    (row,) = rows(fadelink, ADAPTIVE, "--vary", "channel.snr=14", "--frames", 100)
    runs = [fadelink.run(ADAPTIVE, "--set", "channel.snr=14dB", "--seed", 1 + (k << 32)).summary
            for k in range(3)]
    for key in ("frames", "frames_lost", "bits", "bit_errors", "mode_switches"):
        assert row[key] == sum(run[key] for run in runs)
    assert row["worst_outage_frames"] == max(run["worst_outage_frames"] for run in runs)
    assert row["goodput_bps"] == pytest.approx(sum(run["goodput_bps"] for run in runs) / 3)
    assert (row["runs"], row["independent"]) == (3, "runs")


def test_a_point_stops_on_its_very_frame_with_any_number_of_threads(fadelink):
    tables = [sweep(fadelink, STEADY, *CURVE, "--jobs", jobs) for jobs in (1, 2, 5, 32)]
    assert len({table.read_bytes() for table in tables}) == 1
    table = read_rows(tables[0])
    assert table[0]["frames_lost"] == 25 and table[-1]["frames"] == 333
    for row in table:
        assert max(row["frames_lost"] / 25, row["frames"] / 333) == 1
        exact = stats.binomtest(row["frames_lost"], row["frames"]).proportion_ci()
        assert (row["fer_low"], row["fer_high"]) == pytest.approx(exact, rel=1e-5)


def test_an_adaptive_link_is_the_same_on_any_number_of_threads(fadelink):
    words = ("--vary", "channel.snr=5,15", "--errors", 30, "--frames", 300)
    assert (sweep(fadelink, ADAPTIVE, *words, "--jobs", 1).read_bytes()
            == sweep(fadelink, ADAPTIVE, *words, "--jobs", 7).read_bytes())


def q(x):
    return special.erfc(x / 2**0.5) / 2


def qam16_ber(snr):
    x = (snr / 5) ** 0.5
    return (3 * q(x) + 2 * q(3 * x) - q(5 * x)) / 4


def test_theory_agrees_with_the_textbook_and_the_link_with_both(fadelink):
    modes = {"bpsk": 1, "qpsk": 2, "16qam": 4, "64qam": 6, "256qam": 8}
    table = rows(fadelink, STEADY + "channel: {loss: 3dB}", "--frames", 100,
                 "--vary", "transmitter.mode=" + ",".join(modes), "--vary", "channel.snr=4,9")
    textbook = {"bpsk": lambda s: q((2 * s) ** 0.5), "qpsk": lambda s: q(s**0.5),
                "16qam": qam16_ber}
    for row in table:
        mode, es_n0_db = row["transmitter.mode"], row["channel.snr"] - 3
        assert row["es_n0_db"] == es_n0_db
        assert row["eb_n0_db"] == pytest.approx(es_n0_db - 10 * numpy.log10(modes[mode]), abs=1e-4)
        if mode in textbook:
            assert row["theory_ber"] == pytest.approx(textbook[mode](10**(es_n0_db / 10)), rel=1e-5)
        # Twice a 95% interval is about four standard deviations.
        assert abs(row["ber"] - row["theory_ber"]) < row["ber_high"] - row["ber_low"]


def test_theory_of_fading_and_of_frames(fadelink):
    rayleigh, rician = rows(fadelink, STEADY, "--set", "channel.snr=16dB",
                            "--vary", "channel.fading=rayleigh,{model: rician, k_factor: 6dB}")
    bit_snr, k = 10**1.6 / 2, 10**0.6
    assert rayleigh["theory_ber"] == pytest.approx((1 - (bit_snr / (1 + bit_snr))**0.5) / 2, 1e-5)
    gain = stats.rice((2 * k)**0.5, scale=(2 * k + 2)**-0.5)
    mean = integrate.quad(lambda h: q(h * (2 * bit_snr)**0.5) * gain.pdf(h), 0, 5)[0]
    assert rician["theory_ber"] == pytest.approx(mean, rel=1e-4)
    assert rician["theory_fer"] is None

    (plain,) = rows(fadelink, STEADY, "--vary", "channel.snr=11.5", "--frames", 1000)
    assert stats.binomtest(plain["frames_lost"], 1000, plain["theory_fer"]).pvalue > 1e-4
    # The K=7 code has 11, 38 and 193 error events of weight 10, 12 and 14.
    (coded,) = rows(fadelink, STEADY, "--set", "transmitter.mode=qpsk-1/2",
                    "--vary", "channel.snr=6")
    events = sum(n * q((d * 10**0.6)**0.5) for d, n in {10: 11, 12: 38, 14: 193}.items())
    assert coded["theory_fer"] == pytest.approx(events * coded["bits"] / coded["frames"], rel=0.04)


@pytest.mark.parametrize("vary", ["channel.multipath=none,eva", "channel.tone=off,-20dB"])
def test_theory_is_silent_about_multipath_and_tones(fadelink, vary):
    plain, impaired = rows(fadelink, STEADY, "--vary", vary, "--frames", 10)
    assert plain["theory_ber"] > 0 and impaired["theory_ber"] is None


def test_the_ber_interval_covers_bursty_errors(fadelink):
    table = rows(fadelink, STEADY + "channel: {snr: 2.5dB}", "--set", "transmitter.mode=qpsk-1/2",
                 "--vary", "seed=1:200:1", "--frames", 30)
    truth = sum(row["bit_errors"] for row in table) / sum(row["bits"] for row in table)
    covered = sum(row["ber_low"] <= truth <= row["ber_high"] for row in table)
    assert covered >= stats.binom.ppf(1e-4, 200, 0.95)
    # The errors are bursty indeed: were they independent, 190 would lie in this range.
    low, high = stats.binom.interval(0.95, table[0]["bits"], truth)
    assert sum(low <= row["bit_errors"] <= high for row in table) < 150


def test_a_warning_comes_once_and_expectations_are_not_judged(fadelink):
    path = fadelink.scenario(
        STEADY + "timeline: [{at: 5s, loss: 3dB}]\nexpect: [{from: 5s, that: fer > 1}]")
    process = fadelink("sweep", path, "--vary", "channel.snr=0:9:1")
    assert process.stderr.count("warning:") == 1
    assert "[10/10]" in process.stderr
    assert len(process.stdout.splitlines()) == 11


def saved_runs(folder):
    try:
        return sum(point["runs"] for _, point in json.loads((folder / "sweep.json").read_text())[
            "points"])
    except FileNotFoundError:
        return 0


@pytest.mark.parametrize("stop, status", [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_a_stopped_sweep_resumes_to_the_same_bytes(fadelink, tmp_path, stop, status):
    path = fadelink.scenario(STEADY.replace("20ms", "200ms"))
    words = ("--vary", "channel.snr=10:13:1", "--errors", 300, "--frames", 15000)
    process = fadelink.start("sweep", path, *words, "--out", "cut", "--jobs", 1)
    while not saved_runs(tmp_path / "cut"):
        assert process.poll() is None
        time.sleep(0.005)
    process.send_signal(stop)
    assert process.wait(30) == status
    before = saved_runs(tmp_path / "cut")

    resumed = sweep(fadelink, path, *words, out="cut")
    assert before < saved_runs(tmp_path / "cut")
    assert resumed.read_bytes() == sweep(fadelink, path, *words).read_bytes()
    again = fadelink("sweep", path, *words, "--out", "cut")
    assert again.stderr == "Resuming: 4 of 4 points are done.\n"


def test_a_folder_keeps_another_sweep_and_other_files(fadelink, tmp_path):
    (tmp_path / "t.csv").write_text("time,loss\n0,1\n")
    path = fadelink.scenario(STEADY + "timeline: [{trace: {file: t.csv, sets: loss}}]",
                             "scenario.yaml")
    words = ("sweep", path, "--vary", "channel.snr=5", "--out", ".")
    fadelink(*words)
    first = (tmp_path / "sweep.csv").read_bytes()
    assert "another --errors or --frames" in fadelink(*words, "--frames", 5, status=2).stderr
    assert "holds shard 1/1, not 1/2" in fadelink(*words, "--shard", "1/2", status=2).stderr
    (tmp_path / "t.csv").write_text("time,loss\n0,2\n")
    assert "another scenario, trace" in fadelink(*words, status=2).stderr
    assert (tmp_path / "sweep.csv").read_bytes() == first
    fadelink(*words, "--restart")
    assert (tmp_path / "sweep.csv").read_bytes() != first

    (tmp_path / "sweep.csv").write_text("mine")
    assert "no sweep wrote" in fadelink(*words, "--restart", status=2).stderr
    assert (tmp_path / "sweep.csv").read_text() == "mine"


def shards(fadelink, count, *words, name="s"):
    path = fadelink.scenario(STEADY, "link.yaml")
    return [sweep(fadelink, path, *CURVE, *words, "--shard", f"{i}/{count}",
                  out=f"{name}{i}").parent.name for i in range(1, count + 1)]


@pytest.mark.parametrize("count", [1, 3, 9])
def test_merged_shards_are_the_whole_sweep(fadelink, tmp_path, count):
    fadelink("merge", *reversed(shards(fadelink, count)), "--out", "merged")
    sweep(fadelink, tmp_path / "link.yaml", *CURVE, out="whole")
    for name in ("sweep.csv", "sweep.html", "sweep.json"):
        assert (tmp_path / "merged" / name).read_bytes() == (tmp_path / "whole" / name).read_bytes()


def test_merge_names_every_shard_at_fault(fadelink, tmp_path):
    shards(fadelink, 4)
    shards(fadelink, 4, "--seed", 2, name="seed")
    shards(fadelink, 2, name="half")

    def complaints(*folders):
        process = fadelink("merge", *folders, "--out", "merged", status=2)
        assert not (tmp_path / "merged").exists()
        return [line.removeprefix("fadelink: ") for line in process.stderr.splitlines()[:-1]]

    assert complaints("seed2", "s1", "s3", "s3", "s4", "half1") == [
        "seed2 is foreign: it has another scenario, trace, --set or --seed than s1",
        "shard 3/4 is doubled: it is in s3 and in s3",
        "half1 is foreign: it has another number of shards than s1",
        "shard 2/4 is missing"]
    assert complaints("s1") == ["shards 2/4 to 4/4 are missing"]
    assert "nowhere holds no sweep" in complaints("nowhere")[0]

    state = tmp_path / "s2/sweep.json"
    text = state.read_text()
    for changed, cause in [(text.replace('"done":true', '"done":false', 1), "s2, is unfinished"),
                           (text.replace('"format":1', '"format":2'), "newer fadelink"),
                           (text.replace('"points":[[', '"points":[[9'), "damaged"),
                           (text[:-20], "damaged")]:
        state.write_text(changed)
        assert cause in complaints("s1", "s2", "s3", "s4")[0]


@pytest.mark.parametrize("task, shard", [
    (dict(ID=0, MIN=0, MAX=3, COUNT=4, STEP=1), [1, 4]),
    (dict(ID=20, MIN=10, MAX=30, COUNT=3, STEP=10), [2, 3]),
    (dict(ID=2, COUNT=2), [2, 2]),
    (dict(ID=2, MIN=1, MAX=7, COUNT=3, STEP=1), None),
    (dict(ID=2), None),
])
def test_the_shard_comes_from_a_job_array(fadelink, tmp_path, task, shard):
    variables = {f"SLURM_ARRAY_TASK_{name}": str(value) for name, value in task.items()}
    fadelink("sweep", fadelink.scenario(STEADY), "--vary", "seed=1:4:1", "--out", ".",
             env={**os.environ, **variables}, status=0 if shard else 2)
    assert not shard or json.loads((tmp_path / "sweep.json").read_text())["shard"] == shard
