"""report.html in a browser, used as a reader would use it."""

import json
import re

import pytest
from selenium.webdriver import ActionChains

from conftest import read_rows
from support.processes import wait_until

BAD_DAY = """
duration: 1s
timeline:
  - {at: 300ms, loss: 40dB, for: 50ms}
  - {at: 700ms, phase_jump: 90deg}
expect:
  - sync_losses < 20
  - {from: 200ms, that: fer < 1%}
"""
HOSTILE = "=</script><script>window.ran=1</script><!--<img src=x onerror='window.ran=1'>&lt;"

# The columns of the lane of lost frames that are mostly red, as parts of the axis of time.
RED_IN_LOSS_LANE = """(() => {
  const {canvas} = shownTimeline.panels.find(panel => panel.title === "Frames");
  const {data} = canvas.getContext("2d").getImageData(0, 8, canvas.width, 1);
  return [...Array(canvas.width).keys()]
    .filter(x => data[4 * x] > data[4 * x + 1] + 100 && data[4 * x + 3] > 200)
    .map(x => shownTimeline.x.invert(x + 0.5) / shownTimeline.view.to);
})()"""
BLANK_CANVASES = """[...document.querySelectorAll("canvas")].filter(one => one.getContext("2d")
  .getImageData(0, 0, one.width, one.height).data.every(byte => !byte)).length"""


def view_of(browser):
    return [float(time) for time in re.findall(r"[\d.]+", browser.text(".toolbar .note"))]


def point_at(browser, time_s):
    plots = browser.find(".plots")
    x = browser.evaluate("shownTimeline.x(arguments[0])", time_s) - plots.size["width"] / 2
    return ActionChains(browser.driver, duration=0).move_to_element_with_offset(plots, round(x), 0)


@pytest.mark.parametrize("width, scheme", [(1280, "light"), (360, "dark")])
def test_the_page_tells_the_run_and_fits_the_window(fadelink, browser, width, scheme):
    run = fadelink.run(BAD_DAY, status=1)
    browser.open(run.out / "report.html", width, scheme)
    assert "Failed 1 of 2 expectations failed" in browser.text("header")
    assert run.summary["digest"] in browser.text("header")
    assert browser.texts(".expectations tbody tr")[0].startswith("Failed fer < 1%")
    assert f"{run.summary['frames_lost']} frames lost" in browser.text(".tiles")
    assert set(browser.texts(".shares td:first-child")) == set(run.summary["mode_share"])
    assert len(browser.texts(".events tbody tr")) == min(len(run.events), 100)
    assert browser.text(".scenario pre").split() == (run.out / "scenario.yaml").read_text().split()
    assert browser.evaluate(BLANK_CANVASES) == 0
    assert browser.evaluate("document.documentElement.scrollWidth") <= width
    assert browser.evaluate("performance.getEntriesByType('resource').length") == 0


def test_zoom_and_read_out(fadelink, browser):
    run = fadelink.run(BAD_DAY, status=1)
    browser.open(run.out / "report.html")
    whole = view_of(browser)
    pixels = browser.evaluate("Math.round(shownTimeline.x(0.4) - shownTimeline.x(0.25))")
    point_at(browser, 0.25).click_and_hold().move_by_offset(pixels, 0).release().perform()
    assert view_of(browser) == pytest.approx([0.25, 0.4], abs=0.003)

    frame = run.frames[130]
    point_at(browser, frame["time_s"] + 1e-3).perform()
    assert "frame 130 · " in browser.text(".readout")
    true, estimated, power, mode, metric, threshold = browser.texts(".legend output")
    columns = ["snr_db", "snr_estimate_db", "power_db", "metric_sum", "metric_threshold"]
    for text, column in zip([true, estimated, power, metric, threshold], columns):
        value = float(text.split()[0].replace("−", "-"))
        assert value == pytest.approx(frame[column], abs=0.006, rel=6e-4)
    assert mode == frame["mode"]

    point_at(browser, 0.3).double_click().perform()
    assert view_of(browser) == whole
    browser.find(".plots").send_keys("+")
    assert view_of(browser) == pytest.approx([0.25, 0.75], abs=0.002)

    browser.press("frame ")
    fault = run.summary["expectations"][1]["first_frame_at_fault"]
    assert f"frame {fault} · lost" in browser.text(".readout")


def test_events_are_searched_and_filtered_and_a_click_zooms_there(fadelink, browser):
    run = fadelink.run(BAD_DAY, status=1)
    browser.open(run.out / "report.html")
    browser.press("lock lost")
    assert len(browser.texts(".events tbody tr")) == run.summary["sync_losses"]
    browser.press("lock lost")
    browser.find(".events input").send_keys("JUMPS by 90")
    assert browser.texts(".events tbody tr") == ["0.7 s 341 phase jump phase jumps by 90 deg"]
    browser.find(".events tbody tr").click()
    start, end = view_of(browser)
    assert 0.6 < start < 0.7 < end < 0.8
    assert "phase jumps by 90 deg" in browser.text(".readout")


def test_several_runs_are_compared(fadelink, browser, tmp_path):
    adaptive = fadelink.run(BAD_DAY, status=1)
    fixed = fadelink.run(BAD_DAY, "--set", "transmitter.adapt=off", "--seed", 2**64 - 1, status=1)
    fadelink("report", adaptive.out, fixed.out)
    browser.open(tmp_path / "comparison.html")
    assert browser.texts(".differences tbody tr") == [
        f"seed 1 {2**64 - 1}", "transmitter.adapt both off",
    ]
    lost = [run.summary["frames_lost"] for run in (adaptive, fixed)]
    assert f"frames_lost {lost[0]} {lost[1]} " in browser.text(".figures")
    assert browser.evaluate(BLANK_CANVASES) == 0

    browser.press("+")
    view = view_of(browser)
    browser.press(fixed.out.name)
    assert fixed.summary["digest"] in browser.text("header")
    assert view_of(browser) == view


@pytest.mark.parametrize("scenario", [
    "duration: 1ms",
    "duration: 50ms\nchannel: {snr: off}\nreceiver: {sync: ideal}",
    "duration: 50ms\nchannel: {snr: -20dB}",
    "duration: 50ms\nchannel: {delay: 250ms}\ntimeline: [{at: 10ms, loss: 3dB}]",
])
def test_odd_runs_are_drawn(fadelink, browser, scenario):
    run = fadelink.run(scenario)
    browser.open(run.out / "report.html")
    point_at(browser, 1e-3).perform()
    assert "frame 0 · " in browser.text(".readout")
    assert not re.search("NaN|undefined|Infinity", browser.text("main"))


def test_a_run_that_scored_nothing_says_so(fadelink, browser, tmp_path):
    """Its first frame would take five minutes to arrive."""
    process = fadelink.start("run", fadelink.scenario(BAD_DAY), "--out", "out", "--speed", 0.01,
                             "--set", "channel.delay=3s")
    wait_until((tmp_path / "out" / "summary.json").exists)
    process.terminate()
    assert process.wait() == 130
    browser.open(tmp_path / "out" / "report.html")
    assert "Incomplete" in browser.text("header")
    assert browser.texts(".expectations .badge") == ["Unfinished"] * 2

    fadelink("report", "out", fadelink.run("duration: 50ms").out)
    browser.open(tmp_path / "comparison.html")
    assert "1 incomplete, 1 done" in browser.text("header")
    assert not re.search("NaN|undefined|Infinity", browser.text("main"))


def test_names_and_messages_stay_text(fadelink, browser, tmp_path):
    name = "<script>window.ran=1<!--&amp;"
    scenario = {
        "duration": "500ms",
        "link": {"side_channel": {"method": "auto"}},
        "timeline": [{"at": "10ms", "message": HOSTILE + "\x1b[2J"}],
    }
    fadelink("run", fadelink.scenario(scenario), "--out", name)
    out = tmp_path / name
    assert f"'{HOSTILE} [2J" in [event["detail"] for event in read_rows(out / "events.csv")]
    browser.open(out / "report.html")
    assert browser.driver.title == f"{name} - fadelink" and browser.text("h1") == name
    assert f"{HOSTILE} [2J" in browser.texts(".events td")
    assert HOSTILE in browser.text(".scenario")
    assert browser.evaluate("[window.ran, document.images.length]") == [None, 0]


def write_million(out, lost_frame):
    """Stretches a folder to a million frames with one lost, and a wordy event on every tenth."""
    header, row = (out / "frames.csv").read_text().splitlines()[:2]
    cells = dict(zip(header.split(","), row.split(",")), frame="%d", snr_db="%d", delivered="%d")
    form = ",".join(cells.values()) + "\n"
    with open(out / "frames.csv", "w") as file:
        print(header, file=file)
        file.writelines(form % (n, n * n % 23, n != lost_frame) for n in range(10**6))
    with open(out / "events.csv", "a") as file:
        for n in range(0, 10**6, 10):
            print(f"{n * 2048e-6},{n},transmitter,power,{'d' * 250},{'r' * 250}", file=file)
        print(f"{lost_frame * 2048e-6},{lost_frame},receiver,lock_lost,,the only one", file=file)
    summary = json.loads((out / "summary.json").read_text())
    (out / "summary.json").write_text(json.dumps(summary | {"frames": 10**6, "frames_lost": 1}))


def test_a_million_frames_make_a_small_page_that_shows_the_one_lost(fadelink, browser):
    out = fadelink.run("duration: 4.1s", "--in-process").out
    write_million(out, 777_777)
    fadelink("report", out)
    assert (out / "report.html").stat().st_size < 3e6

    browser.open(out / "report.html")
    red = browser.evaluate(RED_IN_LOSS_LANE)
    assert red and red == pytest.approx([0.777777] * len(red), abs=0.002)
    point_at(browser, 777_777 * 2048e-6).perform()
    assert "1 lost: frame 777,777" in browser.text(".readout")
    browser.press("Loss ›")
    start, end = view_of(browser)
    assert start < 777_777 * 2048e-6 < end < start + 30

    assert len(browser.texts(".events tbody tr")) == 100
    browser.press("lock lost")
    assert "the only one" in browser.text(".events tbody")
