#!/usr/bin/python3
"""Measures every mode's error curve on the real link, and rewrites nodes/modem/error_curves.inc.

Usage: tools/measure_curves.py [EXECUTABLE]

Run it after any change to the modem that moves its error rates, then rebuild.
It takes some minutes. tests/system/test_error_curves.py fails while the table is stale.
"""

import json
import math
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

ROOT = Path(__file__).resolve().parents[1]
TABLE = ROOT / "nodes" / "modem" / "error_curves.inc"
HEADING = """/* Written by tools/measure_curves.py: each mode, its trellis states, and the 1% point
 * in dB and the steepness under assisted, search and ideal sync. */
"""
SYNCS = ("assisted", "search", "ideal")  # in the order of the protobuf enum
FRAME_SECONDS = 2048e-6
POINT_EVENTS = -math.log(1 - 0.01)

# Where each curve is sampled, and with how many frames. This places its 1% point to about 0.02 dB.
SAMPLES = ((0.2, 2000), (0.04, 8000), (0.008, 20000))


class Variant(NamedTuple):
    mode: str
    states: int  # 0 for a mode that does not take the setting
    sync: str


class Sample(NamedTuple):
    snr: float  # linear
    frames: int
    lost: int


def fadelink(command: str, variant: Variant, settings: dict[str, Any]) -> Any:
    executable = sys.argv[1] if len(sys.argv) > 1 else ROOT / "build" / "fadelink"
    scenario = {"link.trellis_states": variant.states or 8, "receiver.sync": variant.sync}
    with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
        json.dump(scenario | settings, file)
        file.flush()
        words = [str(executable), *command.split(), file.name, "--json"]
        return json.loads(subprocess.run(words, check=True, stdout=subprocess.PIPE).stdout)


def sample(variant: Variant, fer: float, frames: int) -> Sample:
    """Runs the link where the present table expects this frame error rate."""
    modes = fadelink("modes", variant, {"transmitter.target_fer": fer})
    snr_db = round(next(m["needed_snr_db"] for m in modes if m["name"] == variant.mode), 2)
    summary = fadelink("run --in-process", variant, {
        "seed": frames,
        "duration": f"{frames * FRAME_SECONDS:.6f}s",
        "transmitter": {"adapt": "off", "mode": variant.mode},
        "channel.snr": f"{snr_db}dB",
    })
    return Sample(10 ** (snr_db / 10), summary["frames"], summary["frames_lost"])


def fit(samples: list[Sample]) -> tuple[float, float]:
    """The straight line through ln(events) against linear SNR, each weighted by its losses."""
    points = [(s.lost, s.snr, math.log(-math.log(1 - s.lost / s.frames))) for s in samples]
    weight = sum(w for w, _, _ in points)
    mean_x = sum(w * x for w, x, _ in points) / weight
    mean_y = sum(w * y for w, _, y in points) / weight
    slope = (sum(w * (x - mean_x) * (y - mean_y) for w, x, y in points) /
             sum(w * (x - mean_x) ** 2 for w, x, _ in points))
    point = mean_x + (math.log(POINT_EVENTS) - mean_y) / slope
    return 10 * math.log10(point), -slope * point


def measure(row: tuple[str, int]) -> str:
    curves = (fit([sample(Variant(*row, sync), *where) for where in SAMPLES]) for sync in SYNCS)
    cells = ", ".join(f"{{{point_db:.2f}, {steepness:.1f}}}" for point_db, steepness in curves)
    line = f'{{"{row[0]}", {row[1]}, {{{cells}}}}},\n'
    print(line, end="", file=sys.stderr)
    return line


def main() -> None:
    names = [mode["name"] for mode in fadelink("modes", Variant("", 0, "ideal"), {})]
    rows = [(name, states) for name in names
            for states in ((4, 8, 16, 32, 64) if name.endswith("-tcm") else (0,))]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        lines = list(pool.map(measure, rows))
    TABLE.write_text(HEADING + "".join(lines))


if __name__ == "__main__":
    main()
