"""The live view, in a tmux of the test's own."""

import os
import re
import shlex
import shutil
import signal
import subprocess
import tempfile

import pytest

from support.live import ENDLESS, Link, names
from support.processes import command_line, wait_until
from support.processes import sockets  # noqa: F401

pytestmark = pytest.mark.skipif(not shutil.which("tmux"), reason="tmux is not installed")

BRAILLE = re.compile("[\u2801-\u28ff]")
COLOUR = re.compile(r"\x1b\[(\d+;)*(3[0-8]|4[0-8])[;m]")


class Terminal:
    """One command in an 80 by 24 window, after which the shell says how it left the terminal."""

    def __init__(self, socket, command, **variables):
        self.socket = socket
        variables = {"TERM": "screen-256color", "LC_ALL": "C.UTF-8", "NO_COLOR": "", **variables}
        words = shlex.join(["env", *(f"{key}={text}" for key, text in variables.items()), *command])
        self.tmux("new-session", "-d", "-x", 80, "-y", 24, "sh", "-c",
                  f'trap : INT; was=$(stty -g); {words}; status=$?; [ "$was" = "$(stty -g)" ] && '
                  'echo "exit $status, terminal restored"; exec cat')

    def tmux(self, *words):
        command = ["tmux", "-u", "-S", self.socket, "-f", "/dev/null", *map(str, words)]
        return subprocess.run(command, check=True, capture_output=True, encoding="utf-8").stdout

    def text(self, *options):
        return self.tmux("capture-pane", "-p", *options)

    def shows(self, *parts):
        try:
            return wait_until(lambda: all(map((text := self.text()).count, parts)) and text)
        except AssertionError:
            pytest.fail(f"{parts} never showed in\n{self.text()}")

    def press(self, *keys):
        self.tmux("send-keys", *keys)

    def viewer(self):
        pids = [self.tmux("display", "-p", "#{pane_pid}").strip()]
        while command_line(pids[0])[1:2] != ["watch"]:
            with open(f"/proc/{pids[0]}/task/{pids[0]}/children") as children:
                pids = pids[1:] + children.read().split()
        return int(pids[0])

    def is_restored(self):
        return self.tmux("display", "-p", "#{alternate_on} #{cursor_flag}").split() == ["0", "1"]

    def ends_with(self, status):
        self.shows(f"exit {status}, terminal restored")
        assert self.is_restored()
        return self.text("-S", "-")


@pytest.fixture
def terminal(fadelink):
    with tempfile.TemporaryDirectory(prefix="fl") as folder:
        socket = f"{folder}/tmux"
        yield lambda *words, **variables: Terminal(socket, fadelink.command(words), **variables)
        subprocess.run(["tmux", "-S", socket, "kill-server"], capture_output=True)


def test_everything_fits_80_by_24_and_a_late_viewer_has_the_past(fadelink, terminal):
    link = Link(fadelink, "--set", "timeline=[{at: 0.1s, phase_jump: 90deg}, {at: 0.3s, "
                "snr: -10dB, for: 6ms}, {at: 0.4s, message: <b>hello</b>}]")
    wait_until(lambda: link.status()["last_message"] and link.status()["locked"])
    link.act("pause")
    view = terminal("watch")
    text = view.shows("paused", "true", "estimate", "power and mode", "min-metric sum", "threshold",
                      "constellation", "hypothes", "goodput", "FER", "efficiency", "decisions",
                      "<b>hello</b>", "loss", "jump", "feedback", "hold mode", "step", "pace",
                      "q quit")
    assert f"{link.status()['time_s']:.3f} s" in text and BRAILLE.search(text)
    assert text.count("▲") == 2 and text.count("×") >= 2  # the marks, and their legends
    assert COLOUR.search(view.text("-e"))
    view.press("q")
    view.ends_with(0)
    assert link.status()["state"] == "paused"
    link.stop()


def test_keys_steer_the_link(fadelink, terminal):
    link = Link(fadelink)
    view = terminal("watch")
    view.shows("LOCKED")
    for keys, shown in [
        (["l", "l", "l", "L"], "l/L loss 6 dB"),
        (["j"], "phase jumps by 90 deg"),
        (["f"], "feedback cut"),
        (["f"], "feedback loss goes to 0%"),
        (["m"], "mode held"),
        (["Left"] * 12 + ["Right"], "mode goes to qpsk-1/2"),
        (["m"], "mode goes to auto"),
        (["-"], "0.5x"),
        (["+", "+"], "2x"),
        (["t", "quit?x", "BSpace", "Enter"], "s: quit? "),
        ([":", "snr=loud", "Enter"], "snr: 'loud'"),
        (["?"], "any key closes it"),
        (["q", "Space"], "space resume"),
    ]:
        view.press(*keys)
        view.shows(shown)
    frames = link.status()["frames"]
    view.press("s", "s", "q")
    view.ends_with(0)
    status = link.status()
    assert status["frames"] == frames + 2 and status["settings"]["channel.loss"] == "6dB"
    live = link.stop()
    assert fadelink.run(live.out / "scenario.yaml").summary["digest"] == live.summary["digest"]


def test_it_follows_the_window(fadelink, terminal):
    link = Link(fadelink)
    view = terminal("watch")
    view.shows("LOCKED")
    for columns, rows in [(200, 60), (1, 1), (30, 8), (64, 20), (700, 21), (65, 150), (80, 24)]:
        view.tmux("resize-window", "-x", columns, "-y", rows)
        if columns == 30:
            view.shows("The view needs 64x20")
        elif columns > 30:
            wait_until(lambda: len(lines := view.text().split("\n")) > rows
                       and len(lines[1]) == columns and lines[1].endswith("╮")
                       and "q quit" in lines[rows - 1])
    link.stop()
    assert "The link 'live' ended" in view.ends_with(0)


@pytest.mark.parametrize("words, variables, ascii, colour", [
    (["--ascii"], {}, True, True),
    ([], {"LC_ALL": "C"}, True, True),
    ([], {"NO_COLOR": "1"}, False, False),
    ([], {"TERM": "vt100"}, False, False),
])
def test_plainer_terminals(fadelink, terminal, words, variables, ascii, colour):
    link = Link(fadelink, name="café\x1b[2J")
    view = terminal("watch", *words, **variables)
    assert view.shows("LOCKED", "caf", "[2J").isascii() == ascii
    assert bool(COLOUR.search(view.text("-e"))) == colour
    link.stop()
    view.ends_with(0)


def test_a_terminal_that_cannot_draw_gets_lines(fadelink, terminal):
    link = Link(fadelink)
    view = terminal("watch", TERM="dumb")
    view.shows("power", "estimate")
    link.stop()
    view.ends_with(0)


def test_the_view_outlasts_a_frozen_link_and_tells_of_a_dead_one(fadelink, terminal):
    link = Link(fadelink, "--in-process")
    view = terminal("watch")
    view.shows("running")
    link.process.send_signal(signal.SIGSTOP)
    view.shows("not answering")
    link.process.send_signal(signal.SIGCONT)
    view.shows("running")
    link.process.kill()
    assert "has gone" in view.ends_with(3)
    wait_until(lambda: not names(fadelink))


@pytest.mark.parametrize("key, status, conclusion", [("q", 0, "Done"), ("C-c", 130, "Incomplete")])
def test_run_watch_ends_with_the_summary(fadelink, terminal, key, status, conclusion):
    view = terminal("run", fadelink.scenario(ENDLESS), "--watch")
    view.shows("LOCKED", "real time")
    view.press(key)
    text = view.ends_with(status)
    assert "digest" in text and conclusion in text


def test_run_watch_closes_by_itself_and_keeps_the_digest(fadelink, terminal):
    words = (fadelink.scenario(ENDLESS), "--set", "duration=0.5s")
    digest = fadelink.run(*words).summary["digest"]
    assert digest in terminal("run", *words, "--watch").ends_with(0)
    assert digest in fadelink("run", *words, "--watch").stdout
    assert fadelink.run(*words, "--watch").summary["digest"] == digest


@pytest.mark.parametrize("blow", [signal.SIGKILL, signal.SIGTERM])
def test_a_run_goes_on_without_its_killed_view(fadelink, terminal, blow):
    view = terminal("run", fadelink.scenario(ENDLESS), "--watch")
    view.shows("LOCKED")
    os.kill(view.viewer(), blow)
    wait_until(view.is_restored)
    fadelink("ctl", "stop")
    assert "digest" in view.ends_with(0)
