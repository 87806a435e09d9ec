"""The channel against theory, through `fadelink impair`.

The rate is the default 1 MBd, so a microsecond is a sample. Statistical limits are five standard
errors. For fading, one independent sample is one cycle of the Doppler: the square of the
autocorrelation integrates to just under that.
"""

import os
import subprocess

import numpy as np
import pytest
from support.impairing import autocorrelation, scenario_with
from scipy import special, stats

RATE_HZ = 1e6
RAYLEIGH = {"model": "rayleigh", "doppler": "1kHz"}


def phase_steps(x):
    return np.angle(x[1:] * x[:-1].conj())


def test_noise_is_white_circular_and_gaussian_at_the_set_power(impair):
    count = 1 << 21
    limit = 5 / np.sqrt(count)
    noise = impair(np.zeros(count), snr="13dB") / 10 ** (-13 / 20)
    assert np.mean(abs(noise) ** 2) == pytest.approx(1, abs=limit)
    assert abs(np.mean(noise)) < limit
    assert abs(np.mean(noise ** 2)) < limit * np.sqrt(2)
    for series in (noise, abs(noise) ** 2 - 1):
        every_lag = np.fft.ifft(abs(np.fft.fft(series)) ** 2) / count
        assert max(abs(every_lag[1:])) < limit * 6 / 5  # the largest of a million figures
    for part in (noise.real, noise.imag):
        assert stats.kstest(part * np.sqrt(2), "norm").pvalue > 1e-6
    for power in (3, 6, 9):
        expected = count * np.exp(-power)
        assert np.sum(abs(noise) ** 2 > power) == pytest.approx(expected, abs=5 * expected ** 0.5)


def test_noise_ignores_the_signal_and_the_loss(impair):
    alone = impair(np.zeros(5000), snr="10dB")
    assert np.allclose(impair(5000, snr="10dB", loss="20dB") - 0.1, alone, atol=1e-6)


@pytest.mark.long
@pytest.mark.parametrize("k_factor_db, doppler_hz", [(None, 1e4), (None, 1e5), (0, 1e4), (10, 7e3)])
def test_one_run_of_fading_has_the_power_distribution_and_j0(impair, k_factor_db, doppler_hz):
    count = 1 << 21
    k = 0 if k_factor_db is None else 10 ** (k_factor_db / 10)
    model = {"model": "rician", "k_factor": f"{k_factor_db}dB"} if k else {"model": "rayleigh"}
    gains = impair(count, fading={**model, "doppler": f"{doppler_hz}Hz"})
    limit = 5 / np.sqrt(count * doppler_hz / RATE_HZ)

    power = abs(gains) ** 2
    assert np.mean(power) == pytest.approx(1, abs=limit)
    for share in (0.001, 0.01, 0.1, 0.5, 0.9, 0.99):
        level = stats.rice.ppf(share, np.sqrt(2 * k), scale=np.sqrt(0.5 / (k + 1))) ** 2
        assert np.mean(power < level) == pytest.approx(share, abs=limit * np.sqrt(share - share**2))

    scatter = gains * np.sqrt(k + 1) - np.sqrt(k)
    lags = np.arange(0, 5 * RATE_HZ / doppler_hz, 0.1 * RATE_HZ / doppler_hz).astype(int)
    j0 = special.j0(2 * np.pi * doppler_hz * lags / RATE_HZ)
    assert max(abs(autocorrelation(scatter, lags) - j0)) < limit
    assert abs(np.mean(scatter ** 2)) < limit * np.sqrt(2)


def test_fades_come_at_rices_level_crossing_rate(impair):
    count = 1 << 22
    envelope = abs(impair(count, fading={"model": "rayleigh", "doppler": "2kHz"}))
    for level in (0.1, 0.3, 1):
        expected = np.sqrt(2 * np.pi) * 2e3 * level * np.exp(-level ** 2) * count / RATE_HZ
        crossings = np.sum((envelope[:-1] >= level) & (envelope[1:] < level))
        assert crossings == pytest.approx(expected, abs=5 * np.sqrt(expected))


@pytest.mark.long
def test_a_linear_predictor_cannot_see_far_ahead(impair):
    """A sum of up to 200 sinusoids would be predicted without error."""
    gains = impair(40000, fading={"model": "rayleigh", "doppler": "100kHz"})[::4]
    windows = np.lib.stride_tricks.sliding_window_view(gains, 400)
    past, future = windows[:, :200], windows[:, -1]
    weights = np.linalg.lstsq(past, future, rcond=None)[0]
    assert np.mean(abs(future - past @ weights) ** 2) > 0.9 * np.mean(abs(future) ** 2)


def test_the_doppler_only_changes_the_pace_of_the_fades(impair):
    steady = impair(30000, fading=RAYLEIGH)
    changed = impair(
        20000,
        {"at": "5ms", "fading": {"doppler": "0Hz"}},
        {"at": "7ms", "fading": {"doppler": "4kHz"}, "over": "6.4ms"},
        {"at": "13.4ms", "fading": {"doppler": "2kHz"}},
        fading=RAYLEIGH)
    assert np.array_equal(changed[:5001], steady[:5001])
    assert np.all(changed[5000:7001] == steady[5000])
    reached = 5000 + 4 * sum(range(6400)) // 6400  # the ramp's samples, at 0 to 4 times the pace
    assert np.allclose(changed[13400:19400], steady[reached::2][:6000], atol=1e-5)


def test_k_factor_and_model_ramp_without_a_jump(impair):
    time = np.arange(30000)
    k = 10 ** (np.interp(time, [10000, 15000], [0, 20]) / 10)
    rayleigh = np.interp(time, [2000, 6000], [1, 0])
    rician = np.interp(time, [2000, 6000, 20000, 25000], [0, 1, 1, 0])
    share = rayleigh + rician / (1 + k)
    gains = impair(
        len(time),
        {"at": "2ms", "fading": {"model": "rician", "k_factor": "0dB"}, "over": "4ms"},
        {"at": "10ms", "fading": {"k_factor": "20dB"}, "over": "5ms"},
        {"at": "20ms", "fading": {"model": "none"}, "over": "5ms"},
        fading={**RAYLEIGH, "k_factor": "0dB"})
    scatter = impair(len(time), fading=RAYLEIGH)
    assert np.allclose(gains, np.sqrt(1 - share) + np.sqrt(share) * scatter, atol=1e-5)


@pytest.mark.parametrize("linewidth_hz", [1, 1000])
def test_phase_noise_is_a_wiener_process_of_the_linewidth(impair, linewidth_hz):
    gains = impair(1 << 20, phase_noise=f"{linewidth_hz}Hz")
    assert np.allclose(abs(gains), 1, atol=1e-6, rtol=0)
    phase = np.cumsum(phase_steps(gains))
    for lag in (1, 2, 30, 500):
        steps = np.diff(phase[::lag]) / np.sqrt(2 * np.pi * linewidth_hz * lag / RATE_HZ)
        assert np.mean(steps ** 2) == pytest.approx(1, abs=5 * np.sqrt(2 / len(steps)))
        assert stats.kstest(steps, "norm").pvalue > 1e-6


def test_the_linewidth_ramps(impair):
    steady = phase_steps(impair(5001, phase_noise="1kHz"))
    ramped = phase_steps(impair(5001, {"at": "1ms", "phase_noise": "1kHz", "over": "2ms"}))
    share = np.interp(np.arange(5000), [1000, 3000], [0, 1])
    assert np.allclose(ramped, steady * np.sqrt(share), atol=1e-6)


def test_a_jump_acts_on_its_exact_output_sample(impair):
    gains = impair(3000, {"at": "1237us", "phase_jump": "90deg"},
                   {"at": "2001us", "phase_jump": "-33deg"}, delay="100us")
    assert np.all(gains[100:1237] == 1) and np.all(gains[1237:2001] == 1j)
    assert np.allclose(gains[2001:], np.exp(1j * np.radians(57)), atol=1e-7, rtol=0)


def test_the_offset_turns_the_phase_without_a_break(impair):
    time = np.arange(1 << 20)
    offset_hz = np.interp(time, [100000, 300000, 699999, 700000], [1234.5, -20000, -20000, 0])
    gains = impair(len(time), {"at": "100ms", "frequency_offset": "-20kHz", "over": "200ms"},
                   {"at": "700ms", "frequency_offset": "0Hz"}, frequency_offset="1234.5Hz")
    turns = (np.cumsum(offset_hz.astype(np.longdouble)) - offset_hz) / RATE_HZ
    assert max(abs(gains - np.exp(2j * np.pi * turns.astype(float)))) < 1e-6


@pytest.mark.parametrize("delay", [0, 1, 700, 20000])
def test_the_delay_starts_with_zeros_and_changes_nothing_else(impair, delay):
    samples = np.arange(1, 50001) * (1 - 2j)
    expected = np.concatenate([np.zeros(delay), samples])[:len(samples)]
    assert np.array_equal(impair(samples, delay=f"{delay}us"), expected)


def test_loss_follows_ramps_bursts_repeats_and_traces(impair, tmp_path):
    (tmp_path / "loss.csv").write_text("t,dB\n0,4\n0.0005,-2\n0.00125,40\n")
    time = np.arange(10000)
    loss_db = np.interp(time, [1000, 4000], [3, 15])
    loss_db[6000:], loss_db[6500:], loss_db[7250:] = 4, -2, 40
    loss_db[(time >= 2000) & ((time - 2000) % 1500 < 77)] = 30
    gains = impair(
        len(time),
        {"at": "1ms", "loss": "15dB", "over": "3ms"},
        {"at": "2ms", "loss": "30dB", "for": "77us", "every": "1.5ms"},
        {"at": "6ms", "trace": {"file": "loss.csv", "sets": "loss", "column": "dB", "time": "t"}},
        loss="3dB")
    assert np.allclose(gains, 10 ** (-loss_db / 20), rtol=3e-7, atol=0)


def test_snr_ramps_in_decibels(impair):
    silence = np.zeros(5000)
    snr_db = np.interp(np.arange(5000), [1000, 4000], [30, -6])
    noise = impair(silence, {"at": "1ms", "snr": "-6dB", "over": "3ms"}, snr="30dB")
    assert np.allclose(noise, impair(silence, snr="0dB") * 10 ** (-snr_db / 20), rtol=1e-6, atol=0)


def test_the_seed_and_not_the_instruction_set_decides_the_bits(impair):
    def output(simd, seed):
        return impair(50001, {"at": "9ms", "loss": "9dB", "snr": "3dB", "over": "9ms"},
                      snr="20dB", fading=RAYLEIGH, phase_noise="9Hz", frequency_offset="99Hz",
                      words=("--seed", seed), env={**os.environ, "FADELINK_SIMD": simd})

    plain = output("scalar", 5)
    assert np.array_equal(output("avx2", 5), plain)
    assert np.array_equal(output("avx512", 5), plain)
    assert not np.any(output("scalar", 6) == plain)


def test_set_overrides_the_file(impair):
    assert np.allclose(impair(10, loss="3dB", words=("--set", "channel.loss=20dB")), 0.1)


def test_samples_pass_as_they_arrive_even_split_between_writes(fadelink):
    data = np.arange(4, dtype=np.complex64).tobytes()
    process = fadelink.start("impair", scenario_with(fadelink), stdin=subprocess.PIPE, text=False)
    for sent, received in ((data[:11], data[:8]), (data[11:], data[8:])):
        process.stdin.write(sent)
        process.stdin.flush()
        assert process.stdout.read(len(received)) == received
    process.stdin.close()
    assert process.wait() == 0


@pytest.mark.parametrize("tail, message", [
    (b"abc", "ends inside sample 9000 (counting from 0), after 3 of its 8 bytes"),
    (np.array([np.nan, 0, 1, 1], np.float32).tobytes(), "sample 9000 (counting from 0) is NaN"),
    (np.array([0, -np.inf], np.float32).tobytes(), "sample 9000 (counting from 0) is NaN or inf"),
], ids=["cut", "nan", "infinity"])
def test_bad_input_is_named_and_what_came_before_is_kept(fadelink, tail, message):
    good = np.ones(9000, np.complex64).tobytes()
    process = fadelink("impair", scenario_with(fadelink), input=good + tail, text=False, status=2)
    assert message in process.stderr.decode()
    assert process.stdout == good


def test_empty_input_gives_empty_output(fadelink):
    assert fadelink("impair", scenario_with(fadelink), input="").stdout == ""


def test_a_closed_pipe_is_reported(fadelink):
    with open("/dev/zero", "rb") as endless:
        process = fadelink.start("impair", scenario_with(fadelink), stdin=endless)
    process.stdout.close()
    assert process.wait() == 3
    assert "closed the pipe" in process.stderr.read()


def test_an_unknown_instruction_set_is_refused(fadelink):
    process = fadelink("impair", scenario_with(fadelink), input="", status=2,
                       env={**os.environ, "FADELINK_SIMD": "sse9"})
    assert "use scalar, avx2 or avx512" in process.stderr
