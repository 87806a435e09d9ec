#!/usr/bin/python3
"""Makes docs/images/watch.png: the live view of a real run, captured in tmux and drawn as a
terminal would draw it. Run it from the repository's root after a build.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

SCENARIO = """
duration: 60s
link: {side_channel: auto}
channel: {snr: 25dB, fading: {model: rician, doppler: 0.4Hz, k_factor: 14dB}}
timeline:
  - {at: 2.5s, loss: 18dB, over: 3s}
  - {at: 7s, loss: 6dB, over: 1.5s}
  - {at: 7.5s, snr: 12dB, for: 150ms}
  - {at: 9.5s, phase_jump: 90deg}
  - {at: 10s, message: the rain is easing}
"""
BY_HAND_AT_S, PICTURE_AT_S = 11.0, 11.5
COLUMNS, ROWS = 130, 40

FONTS = Path("/usr/share/fonts/truetype/dejavu")
FONT_SIZE, CELL_WIDTH, CELL_HEIGHT, MARGIN = 13, 8, 16, 8

Colour = tuple[int, int, int]
FOREGROUND, BACKGROUND = (208, 208, 208), (18, 18, 18)
BASIC = [(0, 0, 0), (205, 70, 70), (90, 190, 90), (205, 190, 70), (80, 110, 230), (190, 90, 190),
         (70, 190, 200), (229, 229, 229)]
CUBE = [0, 95, 135, 175, 215, 255]

# The arms of each box-drawing character: left, right, up, down.
ARMS = {"─": "lr", "━": "lr", "│": "ud", "├": "rud", "┤": "lud", "┴": "lru",
        "╭": "rd", "╮": "ld", "╰": "ru", "╯": "lu"}
BRAILLE_DOTS = [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3)]


def xterm_colour(index: int) -> Colour:
    if index < 16:
        return BASIC[index % 8]
    if index >= 232:
        grey = 8 + 10 * (index - 232)
        return grey, grey, grey
    red, green, blue = (CUBE[(index - 16) // weight % 6] for weight in (36, 6, 1))
    return red, green, blue


@dataclass
class Style:
    ink: Colour = FOREGROUND
    paper: Colour = BACKGROUND
    bold: bool = False
    dim: bool = False
    reverse: bool = False

    def after(self, codes: Iterator[int]) -> "Style":
        style = Style(**vars(self))
        for code in codes:
            colour = BASIC[code % 10 % 8]
            if code in (38, 48):
                next(codes)
                colour = xterm_colour(next(codes))
            if code == 0:
                style = Style()
            elif code in (1, 2, 7):
                setattr(style, {1: "bold", 2: "dim", 7: "reverse"}[code], True)
            elif 30 <= code <= 39:
                style.ink = FOREGROUND if code == 39 else colour
            elif 40 <= code <= 49:
                style.paper = BACKGROUND if code == 49 else colour
        return style


def cells(capture: str) -> Iterator[tuple[int, int, str, Style]]:
    style = Style()
    for row, line in enumerate(capture.splitlines()):
        column = 0
        for codes, character in re.findall(r"\x1b\[([\d;]*)m|(.)", line):
            if character:
                yield column, row, character, style
                column += 1
            else:
                style = style.after(int(code or 0) for code in codes.split(";"))


def draw_shape(canvas: ImageDraw.ImageDraw, x: int, y: int, character: str, ink: Colour) -> bool:
    """Terminals draw these themselves, so that they meet their neighbours."""
    right, bottom = x + CELL_WIDTH - 1, y + CELL_HEIGHT - 1
    if "\u2800" <= character <= "\u28ff":
        for bit, (across, down) in enumerate(BRAILLE_DOTS):
            if ord(character) >> bit & 1:
                left, top = x + 1 + 4 * across, y + 1 + 4 * down
                canvas.rectangle((left, top, left + 1, top + 1), ink)
    elif "▁" <= character <= "█":
        canvas.rectangle((x, bottom + 1 - 2 * (ord(character) - 0x2580), right, bottom), ink)
    elif character in ARMS:
        middle = (x + CELL_WIDTH // 2, y + CELL_HEIGHT // 2)
        ends = {"l": (x, middle[1]), "r": (right, middle[1]),
                "u": (middle[0], y), "d": (middle[0], bottom)}
        for arm in ARMS[character]:
            canvas.line((middle, ends[arm]), ink, 3 if character == "━" else 1)
    else:
        return False
    return True


def render(capture: str, columns: int, rows: int) -> Image.Image:
    fonts = [ImageFont.truetype(str(FONTS / f"DejaVuSansMono{weight}.ttf"), FONT_SIZE)
             for weight in ("", "-Bold")]
    size = (columns * CELL_WIDTH + 2 * MARGIN, rows * CELL_HEIGHT + 2 * MARGIN)
    image = Image.new("RGB", size, BACKGROUND)
    canvas = ImageDraw.Draw(image)
    for column, row, character, style in cells(capture):
        x, y = MARGIN + column * CELL_WIDTH, MARGIN + row * CELL_HEIGHT
        red, green, blue = style.ink
        ink = (red // 2, green // 2, blue // 2) if style.dim else style.ink
        ink, paper = (style.paper, ink) if style.reverse else (ink, style.paper)
        canvas.rectangle((x, y, x + CELL_WIDTH - 1, y + CELL_HEIGHT - 1), paper)
        if not draw_shape(canvas, x, y, character, ink):
            canvas.text((x, y), character, ink, fonts[style.bold])
    return image


def capture_a_run(fadelink: Path, folder: Path) -> str:
    environment = {**os.environ, "XDG_RUNTIME_DIR": str(folder), "LC_ALL": "C.UTF-8"}
    environment.pop("NO_COLOR", None)

    def run(*words: object, check: bool = True) -> str:
        return subprocess.run([str(word) for word in words], env=environment, check=check,
                              capture_output=True, encoding="utf-8").stdout

    def wait_until(time_s: float) -> None:
        deadline = time.monotonic() + 60
        while time.monotonic() < deadline:
            status = run(fadelink, "ctl", "status", "--json", check=False)
            if status and json.loads(status)["time_s"] >= time_s:
                return
            time.sleep(0.05)
        sys.exit(f"the link did not reach {time_s} s")

    scenario = folder / "rain-fade.yaml"
    scenario.write_text(SCENARIO, "utf-8")
    tmux = ("tmux", "-S", folder / "tmux", "-f", "/dev/null")
    run(*tmux, "new-session", "-d", "-x", COLUMNS, "-y", ROWS,
        "env", "TERM=tmux-256color", fadelink, "run", scenario, "--watch")
    try:
        wait_until(BY_HAND_AT_S)
        run(*tmux, "send-keys", "l")
        wait_until(PICTURE_AT_S)
        return run(*tmux, "capture-pane", "-e", "-N", "-p")
    finally:
        run(*tmux, "kill-server", check=False)


def main() -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        capture = capture_a_run(Path("build/fadelink").resolve(), Path(folder))
    picture = Path("docs/images/watch.png")
    picture.parent.mkdir(exist_ok=True)
    render(capture, COLUMNS, ROWS).quantize(256).save(picture, optimize=True)


if __name__ == "__main__":
    main()
