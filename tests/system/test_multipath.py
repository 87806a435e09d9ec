"""Multipath and the tone against theory. At the default 1 MBd a microsecond is a sample.

Statistical limits are five standard errors, with one independent sample for each Doppler cycle.
"""

import os
import re
import subprocess

import numpy as np
import pytest
from support.impairing import autocorrelation
from scipy import special

LATENCY = 12
BAND = np.linspace(-0.4, 0.4, 321)

# Delays in ns, powers in dB, and the Doppler in Hz.
PROFILES = {
    "epa": ([0, 30, 70, 90, 110, 190, 410], [0, -1, -2, -3, -8, -17.2, -20.8], 5),
    "eva": ([0, 30, 150, 310, 370, 710, 1090, 1730, 2510],
            [0, -1.5, -1.4, -3.6, -0.6, -9.1, -7, -12, -16.9], 70),
    "etu": ([0, 50, 120, 200, 230, 500, 1600, 2300, 5000], [-1, -1, -1, 0, 0, 0, -3, -5, -7], 300),
    "hf-quiet": ([0, 5e5], [0, 0], 0.1),
    "hf-moderate": ([0, 1e6], [0, 0], 0.5),
    "hf-disturbed": ([0, 2e6], [0, 0], 1),
}


def taps(delays_us, powers_db):
    return [{"delay": f"{d}us", "power": f"{p}dB"} for d, p in zip(delays_us, powers_db)]


def shares(powers_db):
    powers = 10 ** (np.array(powers_db) / 10)
    return powers / powers.sum()


def rate(baud):
    return ("--set", f"link.symbol_rate={baud}Bd")


def impulses(period, count=1):
    return np.tile(np.eye(1, period)[0], count)


def spectrum(response, frequencies):
    return np.exp(-2j * np.pi * np.outer(frequencies, np.arange(len(response)))) @ response


def white(count):
    return np.exp(2j * np.pi * np.random.default_rng(1).random(count))


def sound(impair, count, *timeline, **channel):
    """The gains of three taps a sample apart, every fourth sample."""
    output = impair(impulses(4, count), *timeline, **channel)
    return output.reshape(count, 4).T[:3]


def test_whole_taps_are_exact_and_add_no_latency(impair):
    signal = white(9000)
    listed = [{}, {"delay": "3us", "power": "-6dB", "phase": "90deg"}, {"delay": "2ms"}]
    response = np.zeros(2001, complex)
    response[[0, 3, 2000]] = np.sqrt(shares([0, -6, 0])) * [1, 1j, 1]
    assert np.allclose(impair(signal, multipath=listed), np.convolve(signal, response)[:9000],
                       atol=1e-6)


@pytest.mark.parametrize("delay", [0.01, 0.1, 0.25, 0.4, 0.5, 0.51, 0.75, 3.5, 11.4, 30.5])
def test_a_fractional_tap_is_a_true_delay_in_the_band_and_all_pass(impair, delay):
    response = impair(impulses(64), multipath=taps([delay], [0]))
    arrival = delay + max(0, LATENCY - round(delay))
    assert np.count_nonzero(response) <= 25
    assert max(abs(spectrum(response, BAND) - np.exp(-2j * np.pi * BAND * arrival))) < 0.005
    assert max(abs(abs(np.fft.fft(response, 1024)) - 1)) < 0.003
    assert sum(abs(response) ** 2) == pytest.approx(1, abs=1e-4)


@pytest.mark.parametrize("delay_us, latency", [(0, 10), (7, 10), (10, 10), (40, 40)])
def test_the_paths_delay_takes_up_the_latency(impair, delay_us, latency):
    response = impair(impulses(80), multipath=taps([0, 1.7], [0, -3]), delay=f"{delay_us}us")
    arrivals = np.exp(-2j * np.pi * np.outer(BAND, [latency, latency + 1.7]))
    assert max(abs(spectrum(response, BAND) - arrivals @ np.sqrt(shares([0, -3])))) < 0.005


@pytest.mark.parametrize("name", PROFILES)
def test_a_name_stands_for_its_taps_and_its_fading(impair, name):
    delays_ns, powers_db, doppler_hz = PROFILES[name]
    hf = name.startswith("hf")
    options = {"words": rate(9600 if hf else 23.04e6)}
    fading = {"model": "rayleigh", "doppler": f"{doppler_hz}Hz",
              "spectrum": "gaussian" if hf else "jakes"}
    signal = white(50000)
    spelt_out = impair(signal, multipath=taps(np.array(delays_ns) / 1e3, powers_db), fading=fading,
                       **options)
    assert np.allclose(impair(signal, multipath=name, **options), spelt_out, atol=1e-5)


@pytest.mark.parametrize("name", ["epa", "eva", "etu"])
def test_a_profile_has_its_power_delay_profile(impair, name):
    """At 100 MBd every delay is whole. Each sounding is a cycle of the Doppler after the last."""
    delays_ns, powers_db, _ = PROFILES[name]
    period, count = delays_ns[-1] // 10 + 1, 4000
    output = impair(impulses(period, count), multipath=name, words=rate(1e8),
                    fading={"doppler": f"{1e8 / period}Hz"})
    expected = np.zeros(period)
    expected[np.array(delays_ns) // 10] = shares(powers_db)
    measured = np.mean(abs(output.reshape(count, period)) ** 2, axis=0)
    assert measured == pytest.approx(expected, rel=5 * np.sqrt(1.5 / count))


@pytest.mark.long
@pytest.mark.parametrize("name, baud", [("epa", 1e6), ("eva", 23.04e6), ("etu", 7.68e6),
                                        ("hf-quiet", 3000)])
def test_fractional_profiles_pass_a_white_signal_at_unit_power(impair, name, baud):
    count = 1 << 20
    output = impair(white(count), multipath=name, fading={"doppler": f"{baud / 10}Hz"},
                    words=rate(baud))
    assert np.mean(abs(output) ** 2) == pytest.approx(1, abs=5 / np.sqrt(count / 10))


def test_taps_fade_independently_each_with_jakess_spectrum(impair):
    count = 1 << 18
    limit = 5 / np.sqrt(count / 10)
    gains = sound(impair, count, multipath=taps([0, 1, 2], [0, 0, 0]),
                  fading={"model": "rayleigh", "doppler": "25kHz"}) * np.sqrt(3)
    assert np.allclose(gains @ gains.conj().T / count, np.eye(3), atol=limit)
    assert np.allclose(np.corrcoef(abs(gains) ** 2), np.eye(3), atol=limit)
    lags = np.arange(20)
    for tap in gains:
        assert np.allclose(autocorrelation(tap, lags), special.j0(np.pi * lags / 5), atol=limit)


def test_only_the_first_tap_is_rician_and_a_static_one_holds(impair):
    count = 1 << 16
    listed = [{}, {"delay": "1us"}, {"delay": "2us", "static": True}]
    gains = sound(impair, count, multipath=listed,
                  fading={"model": "rician", "k_factor": "0dB", "doppler": "25kHz"}) * np.sqrt(3)
    limit = 5 / np.sqrt(count / 10)
    assert np.allclose(gains.mean(axis=1), [np.sqrt(0.5), 0, 1], atol=limit)
    assert np.allclose(gains.var(axis=1), [0.5, 1, 0], atol=limit)
    assert np.allclose(gains[2], 1)


def test_a_gaussian_spectrums_spread_is_two_deviations(impair):
    count, baud = 1 << 21, 50
    gains = impair(count, multipath="hf-disturbed", words=rate(baud))
    limit = 5 / np.sqrt(count / baud)
    lags = np.arange(0, 75, 5)
    assert np.allclose(autocorrelation(gains, lags), np.exp(-2 * (np.pi * 0.5 * lags / baud) ** 2),
                       atol=limit)
    power = abs(np.fft.fft(gains * np.hanning(count))) ** 2
    deviation_hz = np.sqrt(np.average(np.fft.fftfreq(count, 1 / baud) ** 2, weights=power))
    assert 2 * deviation_hz == pytest.approx(1, abs=limit / 2)


def test_the_timeline_changes_the_spectrum_on_its_sample(impair):
    fading = {"model": "rayleigh", "doppler": "1kHz"}
    changed = impair(4000, {"at": "1777us", "fading.spectrum": "gaussian"}, fading=fading)
    assert np.array_equal(changed[:1777], impair(1777, fading=fading))
    gaussian = impair(4000, fading={**fading, "spectrum": "gaussian"})
    assert np.array_equal(changed[1777:], gaussian[1777:])


def test_echo_gain_moves_power_from_the_strongest_tap_to_the_others(impair):
    timeline = [{"at": "400us", "echo_gain": "-20dB"},
                {"at": "800us", "echo_gain": "10dB", "over": "2ms"}]
    gains = sound(impair, 1000, *timeline, multipath=taps([0, 1, 2], [-3, 0, -6]), echo_gain="off")
    for tap, measured in enumerate(gains):
        samples = 4 * np.arange(1000) + tap
        gain_db = np.where(samples < 400, -np.inf, np.interp(samples, [800, 2800], [-20, 10]))
        expected = [shares([-3 + db, 0, -6 + db])[tap] for db in gain_db]
        assert np.allclose(measured, np.sqrt(expected), atol=1e-5)


def test_the_tone_has_its_power_and_frequency_whatever_the_signal_meets(impair):
    count = 1 << 18
    tone = impair(np.zeros(count), tone={"power": "-7dB", "frequency": "-123.456kHz"}, loss="9dB",
                  frequency_offset="5kHz", multipath="eva")
    expected = 10 ** (-7 / 20) * np.exp(-2j * np.pi * 0.123456 * np.arange(count))
    assert np.allclose(tone, expected, atol=2e-6)


def test_the_tone_follows_the_timeline_with_a_continuous_phase(impair):
    timeline = [{"at": "100us", "tone": "-20dB"},
                {"at": "1ms", "tone": {"power": "0dB", "frequency": "-50kHz"}, "over": "1ms"},
                {"at": "3ms", "tone": "off", "for": "77us"}]
    n = np.arange(4000)
    amplitude = 10 ** np.interp(n, [1000, 2000], [-1, 0]) * (n >= 100) * ((n < 3000) | (n >= 3077))
    steps = np.interp(n, [1000, 2000], [0.01, -0.05])
    expected = 1 + amplitude * np.exp(2j * np.pi * (np.cumsum(steps) - steps))
    assert np.allclose(impair(4000, *timeline, tone={"frequency": "10kHz"}), expected, atol=1e-5)


def test_a_power_meter_misses_the_scenarios_echo_and_tone(fadelink, repository):
    signal = white(250000).astype(np.complex64)
    output = fadelink("impair", repository / "scenarios" / "echo-and-tone.yaml", *rate(5e4),
                      "--set", "channel.multipath.1.delay=50us",
                      input=signal.tobytes(), text=False).stdout
    seconds = np.frombuffer(output, np.complex64).reshape(5, -1)
    assert 10 * np.log10(np.mean(abs(seconds) ** 2, axis=1)) == pytest.approx(
        [0, 0, 0, 0.135, 0], abs=0.03)


def link(sync, **channel):
    return {"duration": "200ms", "transmitter": {"mode": "qpsk-1/2", "adapt": "off"},
            "receiver": {"sync": sync}, "channel": {"snr": "30dB", **channel}}


@pytest.mark.parametrize("sync", ["assisted", "search", "ideal"])
def test_a_link_follows_a_late_main_tap_and_counts_the_echo_as_noise(fadelink, sync):
    listed = [{"delay": "0.5us", "power": "-15dB"}, {"delay": "40us", "phase": "130deg"}]
    run = fadelink.run(link(sync, multipath=listed))
    assert run.summary["frames_lost"] == 0
    main, echo = shares([0, -15])
    frames = run.frames
    assert [frame["snr_db"] for frame in frames] == pytest.approx([30] * len(frames), abs=0.01)
    assert np.mean([frame["snr_estimate_db"] for frame in frames]) == pytest.approx(
        10 * np.log10(main / (echo + 1e-3)), abs=0.3)


@pytest.mark.parametrize("delay_us", [0, 2046, 2048])
def test_frames_are_scored_when_the_receiver_locks_on_to_another_tap(fadelink, delay_us):
    scenario = link("assisted", multipath=taps([0, 5], [0, -1]), echo_gain="20dB",
                    delay=f"{delay_us}us")
    assert fadelink.run(scenario).summary["frames_lost"] == 0


def test_the_manuals_commands_run(fadelink, repository):
    page = (repository / "docs" / "channel.md").read_text("utf-8")
    commands = re.search(r"## How to add an echo.*?```sh\n(.*?)```", page, re.S)[1]
    (fadelink.folder / "scenarios").symlink_to(repository / "scenarios")
    path = f"{fadelink.executable.parent}:{os.environ['PATH']}"
    printed = subprocess.run(["sh", "-ec", commands], cwd=fadelink.folder, check=True, text=True,
                             env={**os.environ, "PATH": path}, stdout=subprocess.PIPE).stdout
    assert "9 taps, after a delay of 11 samples" in printed
    output = np.fromfile(fadelink.folder / "out.cf32", np.complex64)
    assert len(output) == 230400
    assert np.argmax(abs(np.fft.fft(output))) == 10000  # 1 MHz, in bins of 100 Hz
