#!/usr/bin/python3
"""Runs `fadelink bench` beside its peers, and prints the tables of docs/performance.md.

It takes under three minutes, and wants a quiet machine. `tools/install-packages peers` installs
the peers. FADELINK_SIMD caps fadelink's instruction set, as it does anywhere.
"""

import argparse
import contextlib
import json
import os
import re
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
DRIVERS = ROOT / "tools" / "bench" / "peers"

# A benchmark's name, its unit, and the peer.
WORK = [
    ("decode/qpsk-1/2", "bit", "VOLK"),
    ("decode/8psk-tcm", "symbol", "gr-trellis"),
    ("decode/64qam-tcm", "symbol", "gr-trellis"),
    ("channel/awgn", "sample", "numpy"),
    ("channel/rayleigh", "sample", "IT++"),
    ("link/8psk-tcm", "symbol", "GNU Radio"),
    ("link/64qam-tcm", "symbol", "GNU Radio"),
]
NATIVE_PEERS = {"VOLK", "IT++"}


def output_of(*command: object, **variables: str) -> str:
    words = [str(word) for word in command]
    environment = {**os.environ, **variables}
    return subprocess.run(
        words, env=environment, check=True, stdout=subprocess.PIPE, text=True
    ).stdout


def print_row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def print_head(*titles: str) -> None:
    print()
    print_row(*titles)
    print("|---" * len(titles) + "|")


class Subject:
    """The executable that is measured."""

    def __init__(self, executable: Path, folder: Path):
        self.executable = executable
        self.scenario = folder / "link.yaml"
        self.scenario.write_text("seed: 1\n", "utf-8")

    def instruction_set(self) -> str:
        text = output_of(self.executable, "bench", "channel/awgn", "--seconds", 0.01)
        return text.splitlines()[0].split()[-1]

    def rate(self, name: str, **variables: str) -> float:
        seconds = 5 if name.startswith("link/") else 1  # so that start-up counts for little
        words = ("bench", name, "--json", "--seconds", seconds)
        text = output_of(self.executable, *words, **variables)
        return float(json.loads(text)[name])

    def run_command(self, *settings: str) -> list[str]:
        words = [str(self.executable), "run", str(self.scenario), "--json"]
        return words + [f"--set={setting}" for setting in settings]

    def start_up_ms(self, side_method: str) -> float:
        """The median time of a whole run of one frame, from its start to its exit."""
        times = []
        for _ in range(15):
            start = time.monotonic()
            output_of(*self.run_command("duration=2ms", f"link.side_channel.method={side_method}"))
            times.append(time.monotonic() - start)
        return 1e3 * statistics.median(times)

    def paced_cpu_seconds(self, *settings: str) -> float:
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        output_of(*self.run_command(*settings), "--speed=1")
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime

    def paced_load(self, symbol_rate: str) -> float:
        """The share of one core that all four processes take in real time, once started."""
        seconds = 5
        whole = self.paced_cpu_seconds(f"duration={seconds}s", f"link.symbol_rate={symbol_rate}")
        return (whole - self.paced_cpu_seconds("duration=2ms")) / seconds

    def peak_mib(self) -> float:
        """The most that any one of a run's four processes holds."""
        command = self.run_command("duration=60s", "link.side_channel.method=switch")
        peak_kib = 0
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as launcher:
            while launcher.poll() is None:
                with contextlib.suppress(OSError):  # a process may end while it is looked at
                    nodes = Path(f"/proc/{launcher.pid}/task/{launcher.pid}/children").read_text()
                    for pid in (launcher.pid, *nodes.split()):
                        status = Path(f"/proc/{pid}/status").read_text()
                        peak_kib = max([peak_kib, *map(int, re.findall(r"VmHWM:\s*(\d+)", status))])
                time.sleep(0.02)
        if launcher.returncode:
            raise subprocess.CalledProcessError(launcher.returncode, command)
        return peak_kib / 1024


def print_machine(instruction_set: str) -> None:
    models = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text("utf-8"))
    cores = len(os.sched_getaffinity(0))
    print(f"{cores} cores of {models[0] if models else os.uname().machine}, {instruction_set}.")
    print(f"Load average at the start: {os.getloadavg()[0]:.1f}.")
    if instruction_set != "avx512":
        print(f"AVX-512 is not in use, so the ratios are those of {instruction_set}.")


def print_ratios(subject: Subject, native_driver: Path, with_avx2: bool) -> None:
    extra_titles = ["Ratio with AVX2"] if with_avx2 else []
    print_head("Benchmark", "Unit", "fadelink", "Peer", "Its rate", "Ratio", *extra_titles)
    for name, unit, peer in WORK:
        scripted_driver = [Path(sys.executable), DRIVERS / "scripted.py"]
        driver = [native_driver] if peer in NATIVE_PEERS else scripted_driver
        theirs = float(output_of(*driver, name))
        ours = [subject.rate(name)]
        if with_avx2:
            ours.append(subject.rate(name, FADELINK_SIMD="avx2"))
        ratios = [f"{rate / theirs:.1f}×" for rate in ours]
        rates = (f"{ours[0] / 1e6:.0f}", peer, f"{theirs / 1e6:.1f}")
        print_row(f"`{name}`", f"M{unit}/s", *rates, *ratios)


def print_conditions(subject: Subject) -> None:
    print_head("Condition", "Measured")
    searching = subject.rate("link/unlocked") / 1e6
    print_row("Searching every mode (`link/unlocked`)", f"{searching:.1f} Msymbol/s")
    for method in ("none", "switch", "auto"):
        title = f"A run of one frame, from start to exit, side channel `{method}`"
        print_row(title, f"{subject.start_up_ms(method):.0f} ms")
    for symbol_rate in ("1 MBd", "1 kBd"):
        load = subject.paced_load(symbol_rate.replace(" ", ""))
        print_row(f"CPU of a link paced at {symbol_rate}", f"{100 * load:.1f}% of a core")
    print_row("Peak memory of the largest process", f"{subject.peak_mib():.1f} MiB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("executable", nargs="?", type=Path, default=ROOT / "build" / "fadelink")
    executable = parser.parse_args().executable.resolve()
    if not executable.is_file():
        parser.error(f"there is no {executable}: build fadelink, or name the executable")
    with tempfile.TemporaryDirectory() as name:
        subject = Subject(executable, Path(name))
        instruction_set = subject.instruction_set()
        print_machine(instruction_set)
        driver = Path(name, "native")
        output_of("g++", "-O2", "-o", driver, DRIVERS / "native.cpp", "-lvolk", "-litpp")
        print_ratios(subject, driver, instruction_set == "avx512")
        print_conditions(subject)


if __name__ == "__main__":
    try:
        main()
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"{error}\nIf a peer is missing, run: tools/install-packages peers")
