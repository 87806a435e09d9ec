"""Fixtures for the tests that drive the real executable, which FADELINK names."""

import csv
import itertools
import json
import os
import subprocess
from pathlib import Path

import pytest
from support.impairing import impairer
from support.radios import Peers

from support.browser import browser, chromium  # noqa: F401
from support.howtos import howto  # noqa: F401

ROOT = Path(__file__).resolve().parents[2]
EXECUTABLE = Path(os.environ.get("FADELINK", ROOT / "build" / "fadelink")).resolve()
TIMEOUT_S = 300


def pytest_configure(config):
    config.addinivalue_line("markers", "long: many frames, on paths that other tests take too")


def cell(text):
    """A CSV cell as a number where it is one, and None where it is empty."""
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            pass
    return text or None


def read_rows(path):
    with open(path, newline="", encoding="utf-8") as file:
        return [{key: cell(text) for key, text in row.items()} for row in csv.DictReader(file)]


class Run:
    """A finished `fadelink run`: its summary, and the files that it wrote to `out`."""

    def __init__(self, process, out):
        self.status = process.returncode
        self.stderr = process.stderr
        self.summary = json.loads(process.stdout)
        self.out = out

    @property
    def frames(self):
        return read_rows(self.out / "frames.csv")

    @property
    def events(self):
        return read_rows(self.out / "events.csv")


class Fadelink:
    """The executable, working in a test's own folder."""

    def __init__(self, folder):
        self.folder = folder
        self.executable = EXECUTABLE
        self.started = []
        self.numbers = itertools.count(1)

    def __call__(self, *words, status=0, **options):
        """Runs a command to its end and checks its exit status, unless that is None.

        The options are subprocess.run's: pass text=False for binary input and output.
        """
        process = subprocess.run(self.command(words), timeout=TIMEOUT_S, **self.options(options))
        assert status in (None, process.returncode), f"exit {process.returncode}: {process.stderr}"
        return process

    def start(self, *words, **options):
        """Starts a command, which is killed if it outlasts the test."""
        self.started.append(subprocess.Popen(self.command(words), **self.options(options)))
        return self.started[-1]

    def scenario(self, content, name=None):
        """Writes a scenario, given as YAML text or a dict, and returns its path."""
        if isinstance(content, Path):
            return content
        path = self.folder / (name or f"scenario-{next(self.numbers)}.yaml")
        path.write_text(content if isinstance(content, str) else json.dumps(content), "utf-8")
        return path

    def run(self, scenario, *words, status=0, **options):
        """Runs a scenario (a Path, YAML text or a dict) with --json and --out."""
        out = self.folder / f"out-{next(self.numbers)}"
        words = ("run", self.scenario(scenario), "--json", "--out", out, *words)
        return Run(self(*words, status=status, **options), out)

    def command(self, words):
        return [str(word) for word in (self.executable, *words)]

    def options(self, given):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        return {"cwd": self.folder, "text": True, **pipes, **given}


@pytest.fixture
def fadelink(tmp_path):
    """`fadelink("modes").stdout`, or `fadelink.run("duration: 1s", "--seed", 2).summary`."""
    program = Fadelink(tmp_path)
    yield program
    for process in program.started:
        with process:
            process.kill()


@pytest.fixture
def impair(fadelink):
    return impairer(fadelink)


@pytest.fixture
def peers():
    """Stand-ins for other radios, which are closed after the test."""
    made = Peers()
    yield made
    for peer in list(made.contexts):
        made.close(peer)


@pytest.fixture(scope="session")
def repository():
    return ROOT


@pytest.fixture(scope="session")
def test_data():
    """The folder of measured data, which is not part of the repository."""
    folder = os.environ.get("FADELINK_TEST_DATA")
    if not folder:
        pytest.skip("FADELINK_TEST_DATA does not name a folder of measured data")
    return Path(folder).resolve()
