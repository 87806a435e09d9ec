"""The table of error curves against the modem. If these fail after a change to the modem, run
tools/measure_curves.py."""

import math

import pytest
from support.links import CODED, DEVIATIONS, TCM, UNCODED, events_per_frame, fixed, modes, summary

pytestmark = pytest.mark.long

LOSSES = 200
# An error rate changes by a factor e in no more than this, anywhere below 20%.
MOST_DB_PER_NEPER = 0.65


def check(fadelink, mode, target, tolerance_db, sync="assisted", **link):
    """Runs where the table promises the target, and compares the losses."""
    scenario = {**fixed(mode, 0, 1, sync), "link": link, "seed": 77}
    scenario["transmitter"]["target_fer"] = target
    snr_db = modes(fadelink, scenario)[mode]["needed_snr_db"]
    scenario["channel"]["snr"] = f"{snr_db}dB"
    scenario["duration"] = f"{round(LOSSES / target) * link.get('frame_symbols', 2048)}us"
    nepers = math.log(events_per_frame(summary(fadelink, scenario)["fer"]) /
                      events_per_frame(target))
    print(f"{mode} {link} {sync} at {snr_db:.2f} dB: {math.exp(nepers):.2f} times the target")
    assert abs(nepers) < DEVIATIONS / math.sqrt(LOSSES) + tolerance_db / MOST_DB_PER_NEPER


@pytest.mark.parametrize("sync", ["assisted", "search", "ideal"])
@pytest.mark.parametrize("mode", CODED + UNCODED)
def test_the_table_is_not_stale(fadelink, mode, sync):
    check(fadelink, mode, 0.1, 0.05, sync)


@pytest.mark.parametrize("states", [4, 16, 32, 64])
@pytest.mark.parametrize("mode", TCM)
def test_it_holds_for_other_state_counts(fadelink, mode, states):
    check(fadelink, mode, 0.1, 0.05, trellis_states=states)


@pytest.mark.parametrize("symbols, target", [(256, 0.01), (700, 0.03), (16384, 0.2)])
@pytest.mark.parametrize("mode", ["bpsk-1/2", "qpsk-5/6", "8psk-tcm", "64qam-tcm"])
def test_it_holds_for_other_frame_lengths(fadelink, mode, symbols, target):
    check(fadelink, mode, target, 0.15, frame_symbols=symbols)


@pytest.mark.parametrize("mode", ["qpsk-1/2", "16qam-tcm"])
def test_it_holds_for_a_lower_target(fadelink, mode):
    check(fadelink, mode, 0.002, 0.1)


@pytest.mark.parametrize("mode, period", [("qpsk-1/2", 4), ("qpsk-1/2", 16), ("qpsk-3/4", 16)])
def test_it_allows_for_stolen_bits(fadelink, mode, period):
    check(fadelink, mode, 0.03, 0.25, side_channel={"method": "steal", "period": period})
