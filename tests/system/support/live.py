"""A link that is running, for the tests that watch and steer one."""

import json

from conftest import Run
from support.processes import finish, wait_until

# A tenth of the default's work, so that a loaded machine keeps up with real time.
ENDLESS = "{duration: forever, link: {symbol_rate: 100kBd, frame_symbols: 512, side_channel: auto}}"
FRAME_S = 512 / 100e3


def names(fadelink):
    return [link["name"] for link in json.loads(fadelink("ctl", "list", "--json").stdout)]


class Link:
    def __init__(self, fadelink, *words, scenario=ENDLESS, name="live", speed=1):
        self.fadelink, self.name = fadelink, name
        self.out = fadelink.folder / f"out-{next(fadelink.numbers)}"
        before = len(names(fadelink))
        self.process = fadelink.start("run", fadelink.scenario(scenario), "--json", "--out",
                                      self.out, "--name", name, "--speed", speed, *words)
        wait_until(lambda: len(names(fadelink)) > before or self.process.poll() is not None)
        assert self.process.poll() is None, self.process.stderr.read()

    def ctl(self, *words, **options):
        return self.fadelink("ctl", "--name", self.name, *words, **options)

    def act(self, *words):
        """The time at which the action took effect."""
        return json.loads(self.ctl(*words, "--json").stdout)["time_s"]

    def status(self):
        return json.loads(self.ctl("status", "--json").stdout)

    def run_on(self, frames):
        target = self.status()["frames"] + frames
        wait_until(lambda: self.status()["frames"] >= target)

    def result(self, status=0):
        return Run(finish(self.process, status), self.out)

    def stop(self, status=0):
        self.ctl("stop")
        return self.result(status)
