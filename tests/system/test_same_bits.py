"""One digest from every instruction set and, with FADELINK_OTHER_BUILDS, from other builds.

That variable lists executables as PATH lists folders. `tools/check portable` sets it.
"""

import json
import os
from pathlib import Path

import pytest
from support.links import CODED, POINT_DB, UNCODED, fixed

SCENARIOS = sorted((Path(__file__).resolve().parents[2] / "scenarios").rglob("*.yaml"))
OTHER_BUILDS = list(map(Path, filter(None, os.getenv("FADELINK_OTHER_BUILDS", "").split(":"))))

# A lower symbol rate shortens a scenario and keeps all of its timeline.
SHORTENED = ("link.symbol_rate=100kBd", "expect=[]")
FRAMES = 30
ROUGH = {"frequency_offset": "400Hz", "phase_noise": "2Hz", "delay": "777us",
         "fading": {"model": "rician", "doppler": "40Hz", "k_factor": "8dB"}}


def near_its_limit(mode, sync="assisted", channel=None, **link):
    """Where some frames fail, which is where the decoder's close decisions show."""
    snr_db = POINT_DB.get(mode, 8 if mode in CODED else 17) - 1
    return {**fixed(mode, snr_db, FRAMES, sync, **(channel or {})), "link": link}


SET_UPS = {
    **{mode: near_its_limit(mode) for mode in CODED + UNCODED},
    **{f"{mode}, {states} states": near_its_limit(mode, trellis_states=states)
       for mode in ("8psk-tcm", "32qam-tcm") for states in (4, 16, 32, 64)},
    **{f"{mode}, {sync}, rough": near_its_limit(mode, sync, ROUGH)
       for mode in ("qpsk-3/4", "16qam-tcm") for sync in ("assisted", "search", "ideal")},
    **{f"{symbols} symbols, {sync}": near_its_limit("8psk-tcm", sync, frame_symbols=symbols)
       for symbols in (301, 9001) for sync in ("assisted", "search")},
    **{f"{mode}, {' '.join(map(str, side.values()))}": near_its_limit(mode, side_channel=side)
       for mode in ("qpsk-1/2", "8psk-tcm")
       for side in ({"method": "auto"},
                    {"method": "switch", "space": "code", "encoders": 4},
                    {"method": "switch", "space": "time", "decision": "majority"},
                    {"method": "switch", "block": 33, "traceback": "jump"})},
    "stealing, blind": near_its_limit("qpsk-1/2", side_channel={"method": "steal", "blind": "on"}),
    "multipath and a tone": near_its_limit("qpsk-1/2", "ideal", {
        "multipath": "eva", "tone": {"power": "-12dB", "frequency": "77kHz"}}),
    "noise alone": fixed("8psk-tcm", -20, FRAMES),
    "no noise": {"duration": "60ms", "channel": {"snr": "off"}},
    "ramps and a jump": {
        "duration": "200ms", "channel": {"fading": {"model": "rayleigh", "doppler": "5Hz"}},
        "timeline": [{"at": "10ms", "loss": "9dB", "snr": "30dB", "over": "90ms"},
                     {"at": "151ms", "phase_jump": "90deg"}]},
}


def assert_one_digest(fadelink, scenario, *settings):
    words = ("run", fadelink.scenario(scenario), "--json", "--in-process",
             *(f"--set={setting}" for setting in settings))
    digests = {}
    for fadelink.executable in (fadelink.executable, *OTHER_BUILDS):
        emulated = "aarch64" in fadelink.executable.parts
        for simd in ("scalar",) if emulated else ("scalar", "avx2", "avx512"):
            summary = json.loads(fadelink(*words, env={**os.environ, "FADELINK_SIMD": simd}).stdout)
            digests[f"{fadelink.executable}, {simd}"] = summary["digest"]
    assert all(digests.values()) and len(set(digests.values())) == 1, digests


@pytest.mark.long
@pytest.mark.parametrize("scenario", SCENARIOS, ids=lambda path: path.stem)
def test_scenario(fadelink, scenario):
    assert_one_digest(fadelink, scenario, *SHORTENED)


@pytest.mark.parametrize("name", SET_UPS)
def test_set_up(fadelink, name):
    assert_one_digest(fadelink, SET_UPS[name])
