"""`fadelink bench`: what it prints. How fast it finds the machine is not a test's business."""

import json
import os

NAMES = ["decode/qpsk-1/2", "decode/8psk-tcm", "decode/64qam-tcm", "channel/awgn",
         "channel/rayleigh", "channel/eva", "link/8psk-tcm", "link/64qam-tcm", "link/unlocked"]


def test_json_gives_every_rate_once_its_output_has_passed(fadelink):
    rates = json.loads(fadelink("bench", "--json", "--seconds", 0.01).stdout)
    assert list(rates) == NAMES
    assert all(rate > 0 for rate in rates.values())


def test_a_name_chooses_all_that_begin_with_it(fadelink):
    scalar = {**os.environ, "FADELINK_SIMD": "scalar"}
    first, *rows = fadelink("bench", "decode", "--seconds=0.01", env=scalar).stdout.splitlines()
    assert first == "Instruction set: scalar"
    assert [row.split()[0] for row in rows] == NAMES[:3]
    assert [row.split()[2] for row in rows] == ["Mbit/s", "Msymbol/s", "Msymbol/s"]


def test_an_unknown_name_is_refused_before_anything_runs(fadelink):
    result = fadelink("bench", "decode", "viterbi", status=2)
    assert result.stdout == ""
    assert "'viterbi'" in result.stderr and ", ".join(NAMES) in result.stderr
