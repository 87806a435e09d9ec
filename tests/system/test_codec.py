"""encode and decode, against the standards, the textbook and encoders written here."""

import math
import os
import pty

import numpy as np
import pytest

# Which of the 133 and the 171 outputs are sent.
PUNCTURING = {
    "bpsk-1/2": ("1", "1"),
    "qpsk-1/2": ("1", "1"),
    "qpsk-2/3": ("11", "10"),
    "qpsk-3/4": ("110", "101"),
    "qpsk-5/6": ("11010", "10101"),
    "qpsk-7/8": ("1111010", "1000101"),
}
TCM = ["8psk-tcm", "16qam-tcm", "32qam-tcm", "64qam-tcm"]
UNCODED = {"bpsk": 1, "qpsk": 2, "16qam": 4, "64qam": 6, "256qam": 8}
MODES = [*PUNCTURING, *TCM, *UNCODED, "16qam-rot"]

# One axis, from its lowest level up. IEEE 802.11, the encoding tables of the OFDM and VHT PHYs.
IEEE80211 = {
    1: "0 1",
    2: "00 01 11 10",
    3: "000 001 011 010 110 111 101 100",
    4: "0000 0001 0011 0010 0110 0111 0101 0100 1100 1101 1111 1110 1010 1011 1001 1000",
}
# ETSI EN 300 744 and, for four bits, EN 302 755.
DVBT = {
    1: "1 0",
    2: "10 11 01 00",
    3: "100 101 111 110 010 011 001 000",
    4: "1000 1001 1011 1010 1110 1111 1101 1100 0100 0101 0111 0110 0010 0011 0001 0000",
}


class Codec:
    def __init__(self, fadelink):
        self.fadelink = fadelink

    def encode(self, mode, data, *words):
        done = self.fadelink("encode", "--mode", mode, *words, input=bytes(data), text=False)
        return np.frombuffer(done.stdout, np.complex64)

    def decode(self, mode, symbols, *words):
        raw = np.asarray(symbols, np.complex64).tobytes()
        return self.fadelink("decode", "--mode", mode, *words, input=raw, text=False).stdout


@pytest.fixture
def codec(fadelink):
    return Codec(fadelink)


def random_bytes(count):
    return np.random.default_rng(count).bytes(count)


def bits_of(data):
    return np.unpackbits(np.frombuffer(data, np.uint8))


def noisy(symbols, snr_db):
    noise = np.random.default_rng(1).normal(size=2 * len(symbols)).view(complex)
    return symbols + noise * 10 ** (-snr_db / 20) / math.sqrt(2)


def tail(x):
    return math.erfc(x / math.sqrt(2)) / 2


def assert_rate(wrong, expected):
    """Four deviations, for errors that come at most in pairs."""
    assert wrong.mean() == pytest.approx(expected, abs=4 * math.sqrt(2 * expected / wrong.size))


def level_in(table, bits):
    return 2 * table[len(bits)].split().index(bits) + 1 - 2 ** len(bits)


def level_3gpp(bits):
    """TS 38.211, 5.1: (1 - 2 b0) (8 - (1 - 2 b2) (4 - (1 - 2 b4) (2 - (1 - 2 b6)))), and so on."""
    inner = level_3gpp(bits[1:]) if bits[1:] else 0
    return (1 - 2 * int(bits[0])) * (2 ** (len(bits) - 1) - inner)


def standard_point(labeling, bits):
    if labeling == "ieee80211":
        axes = bits[: (len(bits) + 1) // 2], bits[(len(bits) + 1) // 2:]
    else:
        axes = bits[0::2], bits[1::2]
    table = {"ieee80211": IEEE80211, "dvbt": DVBT}.get(labeling)
    levels = [level_in(table, axis) if table else level_3gpp(axis) for axis in axes if axis]
    return complex(*levels) / math.sqrt({1: 1, 2: 2, 4: 10, 6: 42, 8: 170}[len(bits)])


@pytest.mark.parametrize("labeling", ["ieee80211", "3gpp", "dvbt"])
@pytest.mark.parametrize("mode", UNCODED)
def test_every_point_is_the_standards(codec, mode, labeling):
    width = UNCODED[mode]
    labels = [f"{label:0{width}b}" for label in range(2**width)] * 4
    data = np.packbits([int(bit) for bit in "".join(labels)]).tobytes()
    points = [standard_point(labeling, label) for label in labels]
    assert codec.encode(mode, data, "--labeling", labeling) == pytest.approx(points, abs=1e-6)
    assert codec.decode(mode, points, "--labeling", labeling) == data


def test_a_descriptor_gives_a_labeling_of_ones_own(codec):
    data = random_bytes(300)
    exchanged = "--descriptor", "b3 1 0 ~b4  ~b1 1 0 ~b2"
    usual = codec.encode("16qam", data)
    assert np.array_equal(codec.encode("16qam", data, *exchanged), usual * -1j)
    assert codec.decode("16qam", usual * -1j, *exchanged) == data
    turned = "--descriptor", "b2 1 0 0 ~b1 1 0 0"
    assert codec.decode("qpsk-3/4", codec.encode("qpsk-3/4", data) * -1j, *turned) == data


def test_the_example_of_ieee_802_11a(codec):
    symbols = codec.encode("bpsk-1/2", bytes.fromhex("b1 30 00"))
    assert np.packbits(symbols.real > 0).tobytes() == bytes.fromhex("d1 a1 02 3e 70 00")


def test_a_frame_from_the_ao73_satellite(codec, test_data):
    soft = np.fromfile(test_data / "ao73-soft.cf32", np.complex64)
    expected = (test_data / "ao73-decoded.bin").read_bytes()
    assert codec.decode("qpsk-1/2", soft, "--polys", "171,-133") == expected


def convolve(data, polys, patterns):
    bits = bits_of(data)
    length = max(abs(poly) for poly in polys).bit_length()
    taps = [[int(digit) for digit in f"{abs(poly):0{length}b}"] for poly in polys]
    coded = [(np.convolve(bits, t)[: len(bits)] + (p < 0)) % 2 for t, p in zip(taps, polys)]
    sent = [np.resize([digit == "1" for digit in pattern], len(bits)) for pattern in patterns]
    return np.transpose(coded)[np.transpose(sent)]


def assert_spells(symbols, bits, mode):
    axes = symbols.real if mode.startswith("bpsk") else symbols.view(np.float32) * math.sqrt(2)
    assert len(axes) == len(bits) + len(bits) % 2
    assert np.allclose(axes, 2 * np.append(bits, 0)[: len(axes)] - 1)


@pytest.mark.parametrize("mode", PUNCTURING)
def test_the_k7_encoder_has_no_tail_and_pads_with_zeros(codec, mode):
    for data in map(random_bytes, [*range(1, 15), 9001]):
        bits = convolve(data, (0o133, 0o171), PUNCTURING[mode])
        assert_spells(codec.encode(mode, data), bits, mode)


@pytest.mark.parametrize(
    "mode, text, patterns",
    [
        ("qpsk-1/2", "171,-133", ("1", "1")),
        ("qpsk-1/2", "-133,-171", ("1", "1")),
        ("bpsk-1/2", "7,5", ("1", "1")),
        ("bpsk-1/2", "3,1", ("1", "1")),
        ("qpsk-1/2", "23,35", ("1", "1")),
        ("qpsk-3/4", "171,133", ("101", "110")),  # DVB-S
        ("qpsk-7/8", "171,133", ("1000101", "1111010")),
    ],
)
def test_other_polynomials(codec, mode, text, patterns):
    data = random_bytes(3001)
    symbols = codec.encode(mode, data, "--polys", text)
    assert_spells(symbols, convolve(data, [int(p, 8) for p in text.split(",")], patterns), mode)
    assert codec.decode(mode, noisy(symbols, 14), "--polys", text) == data


@pytest.mark.parametrize(
    "states, checks",
    {4: "5 2 0", 8: "11 2 4", 16: "23 4 16", 32: "45 16 34", 64: "103 30 66"}.items(),
)
def test_8psk_is_systematic_and_meets_its_parity_checks(codec, states, checks):
    data = random_bytes(5000)
    symbols = codec.encode("8psk-tcm", data, "--states", states)
    labels = np.rint(np.angle(symbols) * 4 / np.pi).astype(int) % 8
    assert np.array_equal(labels >> 1, bits_of(data).reshape(-1, 2) @ [2, 1])
    syndrome = sum(
        np.convolve(labels >> bit & 1, [int(check, 8) >> delay & 1 for delay in range(7)])
        for bit, check in enumerate(checks.split())
    )
    assert not (syndrome[: len(labels)] % 2).any()


@pytest.mark.parametrize("mode", MODES)
def test_decode_undoes_encode_at_unit_energy(codec, mode):
    data = random_bytes(50_001)
    symbols = codec.encode(mode, data)
    assert np.mean(abs(symbols) ** 2) == pytest.approx(1, abs=4 / math.sqrt(len(symbols)))
    assert codec.decode(mode, symbols) == data
    assert codec.decode(mode, symbols[:-1]) == data[:-1]
    assert codec.encode(mode, b"").size == 0 and codec.decode(mode, []) == b""


def gray_ber(width, snr_db):
    """The exact formula of Cho and Yoon, IEEE Transactions on Communications, 2002."""
    snr = 10 ** (snr_db / 10)
    if width == 1:
        return tail(math.sqrt(2 * snr))
    side = 2 ** (width // 2)
    return sum(
        (-1) ** (i * 2**k // side)
        * (2**k - math.floor(i * 2**k / side + 0.5))
        * tail((2 * i + 1) * math.sqrt(3 * snr / (side**2 - 1)))
        for k in range(width // 2)
        for i in range(side - side // 2 ** (k + 1))
    ) * 4 / (side * width)


def wrong_bits(codec, mode, snr_db, count=300_000):
    data = random_bytes(count)
    heard = codec.decode(mode, noisy(codec.encode(mode, data), snr_db))
    return bits_of(heard) != bits_of(data)


@pytest.mark.parametrize("below_db", [0, 8])
@pytest.mark.parametrize("mode, snr_db", zip(UNCODED, [6, 9, 16, 22, 28]))
def test_uncoded_error_rates_are_the_textbooks(codec, mode, snr_db, below_db):
    snr_db -= below_db
    assert_rate(wrong_bits(codec, mode, snr_db), gray_ber(UNCODED[mode], snr_db))


def test_the_paths_of_16qam_rot_err_at_q_and_one_and_a_half_q(codec):
    q = tail(math.sqrt(10**1.5 / 5))
    wrong = wrong_bits(codec, "16qam-rot", 15, 2_000_000).reshape(-1, 4)
    print(f"path 1: {wrong[:, :2].mean() / q:.3f} Q, path 2: {wrong[:, 2:].mean() / q:.3f} Q")
    assert_rate(wrong[:, :2], q)
    assert_rate(wrong[:, 2:], 1.5 * q)


@pytest.mark.parametrize("turn", [1j, -1, -1j])
@pytest.mark.parametrize("at", [0, 1, 7679, 7680, 12345])
def test_a_quarter_turn_costs_16qam_rot_one_symbol_of_path_1(codec, turn, at):
    data = random_bytes(10_000)
    symbols = codec.encode("16qam-rot", data).copy()
    symbols[at:] *= turn
    wrong = np.flatnonzero(bits_of(codec.decode("16qam-rot", symbols)) != bits_of(data))
    assert wrong.size and set(wrong) <= {4 * at, 4 * at + 1}


@pytest.mark.parametrize("scale", [1e-30, 1e-3, 0.5, 1, 40, 1e37])
@pytest.mark.parametrize("mode, snr_db", [("bpsk-1/2", 3), ("qpsk-3/4", 8.5), ("8psk-tcm", 12)])
def test_soft_values_may_have_any_scale(codec, mode, snr_db, scale):
    """Hard decisions need 2 dB more, and would make errors here."""
    data = random_bytes(20_000)
    symbols = noisy(codec.encode(mode, data + bytes(4)), snr_db - 0.5)
    assert codec.decode(mode, symbols * scale)[:-4] == data


def test_k7_has_the_error_rate_of_a_floating_point_decoder(codec):
    """IT++ gives 3.6e-4 at an Eb/N0 of 3 dB. Errors come in bursts of about five."""
    wrong = wrong_bits(codec, "qpsk-1/2", 3, 500_000)
    assert wrong.mean() == pytest.approx(3.6e-4, abs=4 * math.sqrt(10 * 3.6e-4 / wrong.size))


def test_erasures_wild_values_and_a_change_of_level_do_no_harm(codec):
    data = random_bytes(5000)
    soft = codec.encode("qpsk-1/2", data).view(np.float32).copy()
    soft[3::4] = 0
    soft[30_000:] *= 1e-4
    soft[::1001] = np.sign(soft[::1001]) * np.finfo(np.float32).max
    assert codec.decode("qpsk-1/2", soft.view(np.complex64)) == data


@pytest.mark.parametrize("mode", MODES)
def test_a_huge_sample_spoils_only_its_own_neighbourhood(codec, mode):
    data = random_bytes(3000)
    symbols = codec.encode(mode, data).copy()
    symbols[100] = np.finfo(np.float32).max * (1 - 1j)
    assert codec.decode(mode, symbols)[200:] == data[200:]
    for value in 0, 1e-44, symbols[100]:
        assert len(codec.decode(mode, np.full_like(symbols, value))) == len(data)


@pytest.mark.parametrize(
    "ending, words",
    [
        (b"abc", "ends inside sample 20000"),
        (np.complex64(math.nan).tobytes() * 9, "sample 20000 (counting from 0) is NaN"),
        (np.array([0, -math.inf], np.float32).tobytes(), "NaN or infinite"),
    ],
    ids=["cut", "nan", "infinity"],
)
def test_what_precedes_a_fault_is_still_decoded(fadelink, codec, ending, words):
    data = random_bytes(2500)
    raw = codec.encode("qpsk-1/2", data).tobytes() + ending
    done = fadelink("decode", "--mode", "qpsk-1/2", input=raw, text=False, status=2)
    assert words in done.stderr.decode()
    assert done.stdout == data


@pytest.mark.parametrize("command", ["encode", "decode"])
@pytest.mark.parametrize(
    "options, words",
    [
        ("", "needs --mode"),
        ("--mode=qpsk-12", "did you mean 'qpsk-1/2'"),
        ("--mode=qpsk|--polys=7,5", "--polys does not apply to qpsk"),
        ("--mode=qpsk-1/2|--states=8", "--states does not apply"),
        ("--mode=8psk-tcm|--labeling=dvbt", "--labeling does not apply"),
        ("--mode=16qam-rot|--descriptor=b1 1 0 b2 b3 1 0 b4", "--descriptor does not apply"),
        ("--mode=8psk-tcm|--states=12", "4, 8, 16, 32 or 64"),
        ("--mode=qpsk|--labeling=3gp", "did you mean '3gpp'"),
        ("--mode=qpsk-1/2|--polys=171", "octal"),
        ("--mode=qpsk-1/2|--polys=561,753", "up to 177"),
        ("--mode=qpsk-1/2|--polys=171,133,165", "two polynomials"),
        ("--mode=qpsk-1/2|--polys=0,0", "two polynomials"),
        ("--mode=qpsk-1/2|--polys=6,5", "catastrophic"),
        ("--mode=qpsk|--descriptor=b1 1 0 0", "8 words"),
        ("--mode=qpsk|--descriptor=b1 1 0 0 b9 1 0 0", "'b9' is not"),
        ("--mode=qpsk|--descriptor=b2 1 0 0 b2 1 0 0", "not one-to-one"),
        ("--mode=qpsk|--descriptor=b1 0 0 0 b2 1 0 0", "outside the table's centre"),
        ("--mode=qpsk|--descriptor=b1 1 0 b3 b2 1 0 0", "not 3"),
        ("--mode=16qam|--descriptor=b1 1 0 0 b2 1 0 0", "16qam has up to b4"),
        ("--mode=qpsk|--labeling=dvbt|--descriptor=b1 1 0 0 b2 1 0 0", "only one"),
    ],
)
def test_bad_options_are_explained(fadelink, command, options, words):
    done = fadelink(command, *filter(None, options.split("|")), input="", status=2)
    assert words in done.stderr and done.stdout == ""


@pytest.mark.parametrize("command, stream", [("encode", "stdout"), ("decode", "stdin")])
def test_samples_do_not_pass_through_a_terminal(fadelink, command, stream):
    ours, theirs = pty.openpty()
    assert "terminal" in fadelink(command, "--mode", "qpsk", status=2, **{stream: theirs}).stderr
    os.close(ours)
    os.close(theirs)
