#!/usr/bin/python3
"""Runs one steady link through three processes for more than 2^32 samples, and checks that
memory stays flat, that every count is exact, and that the link ends as it began.

At full size it takes minutes and about 500 MB in the temporary folder.
"""

import argparse
import csv
import json
import math
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

EXECUTABLE = Path(os.environ.get("FADELINK", Path(__file__).parents[1] / "build" / "fadelink"))
PROCESSES = ("launcher", "tx", "channel", "rx")

SYMBOL_RATE = 1_000_000
FRAME_SYMBOLS = 2048
CYCLE_FRAMES = 64  # the timeline repeats, and the fading decorrelates several times over
CYCLE_SAMPLES = CYCLE_FRAMES * FRAME_SYMBOLS
BURST_AT, BURST_SAMPLES = 50_001, 3000

# The run is eight windows of 32 batches, each a whole number of cycles. The very first batch
# holds the link's start-up, so the first window begins after it.
WINDOWS, BATCHES = 8, 32
LEAST_SAMPLES = WINDOWS * BATCHES * CYCLE_SAMPLES
FULL_SAMPLES = 5 << 30  # puts the whole last window beyond 2^32

# Batch means are close to independent and normal, so the difference between two windows, over its
# standard error, is Student's t with 62 degrees of freedom. It passes 5 once in 200,000 times.
MOST_STANDARD_ERRORS = 5

# At full size, a leak of one byte a frame would be nearly twice this.
MOST_GROWTH_KIB = 1024


class Check(NamedTuple):
    passed: bool
    what: str


def scenario(samples: int, seed: int) -> dict[str, Any]:
    """Every oscillator, random stream and loop is at work, and nothing drifts."""
    burst = {"at": f"{BURST_AT}us", "for": f"{BURST_SAMPLES}us", "every": f"{CYCLE_SAMPLES}us"}
    return {
        "seed": seed,
        "duration": f"{samples}us",
        "link": {"symbol_rate": f"{SYMBOL_RATE}Bd", "frame_symbols": FRAME_SYMBOLS},
        # The bursts cost 3% of the frames. Under a lower target the margin would keep rising.
        "transmitter": {"target_fer": "10%"},
        "channel": {
            "snr": "20dB", "frequency_offset": "130Hz", "phase_noise": "1Hz", "feedback_loss": "5%",
            "fading": {"model": "rician", "doppler": "20Hz", "k_factor": "15dB"},
        },
        "timeline": [{"loss": "30dB", **burst}],
    }


def memory_kib(launcher: int) -> dict[str, int]:
    """What each process has written to, which leaves out the code that it has paged in."""
    found = {}
    try:
        children = Path(f"/proc/{launcher}/task/{launcher}/children").read_text().split()
        for pid in (str(launcher), *children):
            command = Path(f"/proc/{pid}/cmdline").read_text().split("\0")[1]
            status = Path(f"/proc/{pid}/status").read_text()
            name = "launcher" if pid == str(launcher) else command
            found[name] = int(status.split("RssAnon:")[1].split()[0])
    except (OSError, IndexError):
        pass  # a process is starting or has ended
    return found


def run(path: Path, out: Path) -> list[dict[str, int]]:
    """Runs the link, and returns readings of memory from the time when all four were alive."""
    readings = []
    with subprocess.Popen([EXECUTABLE, "run", path, "--out", out, "--stall-timeout", "60"],
                          stdout=subprocess.DEVNULL) as launcher:
        while launcher.poll() is None:
            if set(reading := memory_kib(launcher.pid)) == set(PROCESSES):
                readings.append(reading)
            time.sleep(0.1)
    if launcher.returncode:
        sys.exit(f"soak: the run ended with status {launcher.returncode}")
    return readings


def check_memory(readings: list[dict[str, int]]) -> Iterator[Check]:
    early = len(readings) // 3
    if not early:
        yield Check(False, "memory: the run was too short to measure; raise --samples")
        return
    for name in PROCESSES:
        before = max(reading[name] for reading in readings[:early])
        after = max(reading[name] for reading in readings[early:])
        yield Check(after - before <= MOST_GROWTH_KIB,
                    f"memory of {name}: at most {before} KiB in the first third, then {after} KiB")


def rows(path: Path) -> Iterator[dict[str, str]]:
    with path.open(newline="", encoding="utf-8") as file:
        yield from csv.DictReader(file)


def sample_of(row: dict[str, str]) -> int:
    return round(float(row["time_s"]) * SYMBOL_RATE)


def with_previous(frames: Iterator[dict[str, str]]) -> Iterator[tuple[dict[str, str], ...]]:
    previous = None
    for row in frames:
        yield previous or row, row
        previous = row


def check_counts(out: Path, samples: int, payload_bits: dict[str, int]) -> Iterator[Check]:
    """Counts everything again, in integers that cannot wrap."""
    counts: Counter[str] = Counter()
    misplaced = outage = delivered_bits = 0
    for number, (previous, row) in enumerate(with_previous(rows(out / "frames.csv"))):
        misplaced += (int(row["frame"]), sample_of(row)) != (number, number * FRAME_SYMBOLS)
        lost = row["delivered"] == "0"
        outage = outage + 1 if lost else 0
        delivered_bits += 0 if lost else payload_bits[row["mode"]]
        counts["frames"] += 1
        counts["frames_lost"] += lost
        counts["bits"] += payload_bits[row["mode"]] if row["bit_errors"] else 0
        counts["bit_errors"] += int(row["bit_errors"] or 0)
        counts["mode_switches"] += row["mode"] != previous["mode"]
        counts["sync_losses"] += (previous["locked"], row["locked"]) == ("1", "0")
        counts["worst_outage_frames"] = max(counts["worst_outage_frames"], outage)
    yield Check(counts["frames"] * FRAME_SYMBOLS == samples and not misplaced,
                f"frames.csv: {counts['frames']} rows for {samples} samples, {misplaced} misplaced")

    summary = json.loads((out / "summary.json").read_text("utf-8"))
    for key, count in counts.items():
        yield Check(summary[key] == count, f"{key}: {summary[key]}, counted {count}")
    goodput_bps = delivered_bits * SYMBOL_RATE / samples
    yield Check(math.isclose(summary["goodput_bps"], goodput_bps, rel_tol=1e-9),
                f"goodput_bps: {summary['goodput_bps']:.3f}, counted {goodput_bps:.3f}")

    edges = [sample_of(row) for row in rows(out / "events.csv") if row["source"] == "timeline"]
    due = [start + offset for start in range(BURST_AT, samples, CYCLE_SAMPLES)
           for offset in (0, BURST_SAMPLES)]
    yield Check(edges == due, f"edges of bursts: {len(edges)}, of {len(due)} due on their samples")


def measures(previous: dict[str, str], row: dict[str, str],
             payload_bits: dict[str, int]) -> Iterator[tuple[str, float]]:
    def channel_db(frame: dict[str, str]) -> float:
        return float(frame["snr_db"]) - float(frame["power_db"])

    yield "channel's SNR, dB", channel_db(row)
    yield "its change in a frame, dB", abs(channel_db(row) - channel_db(previous))
    yield "power, dB", float(row["power_db"])
    yield "payload, bits", payload_bits[row["mode"]]
    yield "share lost", row["delivered"] == "0"
    yield "share locked", row["locked"] == "1"
    if row["delivered"] == "1":
        yield "min-metric sum", float(row["metric_sum"])
        yield "error of the estimate, dB", float(row["snr_estimate_db"]) - float(row["snr_db"])


def check_statistics(out: Path, samples: int, payload_bits: dict[str, int]) -> Iterator[Check]:
    batch_frames = samples // FRAME_SYMBOLS // (WINDOWS * BATCHES)
    windows = range(1, 1 + BATCHES), range((WINDOWS - 1) * BATCHES, WINDOWS * BATCHES)
    values: dict[str, dict[int, list[float]]] = defaultdict(lambda: defaultdict(list))
    for number, (previous, row) in enumerate(with_previous(rows(out / "frames.csv"))):
        batch = number // batch_frames
        if any(batch in window for window in windows):
            for name, value in measures(previous, row, payload_bits):
                values[name][batch].append(value)

    for name, batches in values.items():
        if len(batches) < 2 * BATCHES:
            yield Check(False, f"{name}: some batches have no delivered frame")
            continue
        first, last = ([statistics.fmean(batches[batch]) for batch in window] for window in windows)
        variance = (statistics.variance(first) + statistics.variance(last)) / BATCHES
        limit = MOST_STANDARD_ERRORS * math.sqrt(variance)
        before, after = statistics.fmean(first), statistics.fmean(last)
        yield Check(abs(after - before) <= limit,
                    f"{name}: {before:.5g} at first, {after:.5g} at last; limit ±{limit:.3g}")


def soak(samples: int, seed: int, folder: Path) -> Iterator[Check]:
    path, out = folder / "soak.json", folder / "out"
    path.write_text(json.dumps(scenario(samples, seed)), "utf-8")
    modes = json.loads(subprocess.check_output([EXECUTABLE, "modes", path, "--json"]))
    payload_bits = {mode["name"]: 8 * mode["payload_bytes"] for mode in modes}
    yield from check_memory(run(path, out))
    yield from check_counts(out, samples, payload_bits)
    yield from check_statistics(out, samples, payload_bits)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=float, default=FULL_SAMPLES, metavar="N",
                        help=f"rounded up to a multiple of {LEAST_SAMPLES} (default: %(default)d)")
    parser.add_argument("--seed", type=int, default=1, metavar="N")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="leave the run's files here")
    arguments = parser.parse_args()
    samples = max(1, math.ceil(arguments.samples / LEAST_SAMPLES)) * LEAST_SAMPLES

    outcomes: Counter[bool] = Counter()
    with tempfile.TemporaryDirectory(prefix="fadelink-soak-") as temporary:
        folder = arguments.keep or Path(temporary)
        folder.mkdir(parents=True, exist_ok=True)
        for check in soak(samples, arguments.seed, folder):
            print("passed " if check.passed else "FAILED ", check.what, flush=True)
            outcomes[check.passed] += 1
    print(f"{outcomes[True]} passed, {outcomes[False]} failed")
    return 1 if outcomes[False] else 0


if __name__ == "__main__":
    sys.exit(main())
