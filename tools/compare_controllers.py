#!/usr/bin/python3
"""Prints the table in docs/adaptation.md: each fixed mode and each controller, on five channels.

Usage: tools/compare_controllers.py DRIVE_LOG [--set KEY=VALUE | --seed N]...

DRIVE_LOG is a CSV file with the columns Timestamp and SNR, 386 s long. It takes some minutes.
"""

import json
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

EXECUTABLE = Path(os.environ.get("FADELINK", Path(__file__).parents[1] / "build" / "fadelink"))
Settings = dict[str, Any]


def fading(model: str, doppler_hz: int, snr_db: int) -> Settings:
    return {"duration": "60s", "channel": {
        "snr": f"{snr_db}dB", "fading": {"model": model, "doppler": f"{doppler_hz}Hz"}}}


def channels(drive_log: Path) -> dict[str, Settings]:
    legs = {"over": "2.1s", "every": "4.2s"}
    trace = {"file": str(drive_log), "sets": "snr", "column": "SNR", "time": "Timestamp"}
    return {
        "Ramps": {"duration": "63s", "channel.snr": "24dB",
                  "timeline": [{"snr": "3dB", **legs}, {"at": "2.1s", "snr": "24dB", **legs}]},
        "Rician 2 Hz": fading("rician", 2, 15),
        "Rician 10 Hz": fading("rician", 10, 16),
        "Drive": {"duration": "386s", "timeline": [{"trace": trace}]},
        "Rayleigh 100 Hz": fading("rayleigh", 100, 20),
    }


def fadelink(*words: str) -> Any:
    done = subprocess.run([EXECUTABLE, *words, "--json"], check=True, stdout=subprocess.PIPE)
    return json.loads(done.stdout)


def transmitters() -> dict[str, Settings]:
    rows: dict[str, Settings] = {
        f"`{mode['name']}`": {"transmitter": {"adapt": "off", "mode": mode["name"]}}
        for mode in fadelink("modes") if mode["on_ladder"]}
    for controller in ("threshold", "predictive"):
        for adapt in ("mode", "both"):
            rows[f"`{controller}`, `{adapt}`"] = {
                "transmitter": {"adapt": adapt, "controller": controller}}
    rows["`predictive`, `mode`, side channel"] = {
        "transmitter.adapt": "mode", "link.side_channel": "auto"}
    return rows


def cell(scenario: Settings) -> str:
    with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
        json.dump(scenario, file)
        file.flush()
        result = fadelink("run", file.name, "--in-process", *sys.argv[2:])
    power = f", {result['mean_power_db']:.1f} dB" if result["mean_power_db"] < -0.05 else ""
    return f"{100 * result['efficiency']:.1f} ({100 * result['fer']:.2f}){power}"


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    columns = channels(Path(sys.argv[1]).resolve())
    print("| Transmitter |", " | ".join(columns), "|\n|---|" + "---|" * len(columns))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for name, transmitter in transmitters().items():
            cells = pool.map(cell, [channel | transmitter for channel in columns.values()])
            print(f"| {name} |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
