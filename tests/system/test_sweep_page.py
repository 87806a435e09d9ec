"""sweep.html, in a real browser."""

import math

import pytest
from conftest import read_rows

LINK = "duration: 50ms\ntransmitter: {mode: qpsk, adapt: off}\nreceiver: {sync: ideal}\n"

# Where a chart's ticks and its first curve's dots are, by their labels and in order.
PLACES = """(chart => [
  [...chart.querySelectorAll("text")].map(text =>
    [text.textContent, Number(text.getAttribute("x")), Number(text.getAttribute("y"))]),
  [...chart.querySelectorAll("g:first-of-type circle")].map(dot =>
    [dot.cx.baseVal.value, dot.cy.baseVal.value]),
])(document.querySelectorAll("svg")[arguments[0]])"""


def open_page(fadelink, browser, scenario, *words):
    fadelink("sweep", fadelink.scenario(scenario, "<b>&.yaml"), "--out", "o", *words)
    browser.open(fadelink.folder / "o/sweep.html")
    return read_rows(fadelink.folder / "o/sweep.csv")


def test_the_curves_stand_where_the_table_says(fadelink, browser):
    rows = open_page(fadelink, browser, LINK, "--vary", "transmitter.mode=qpsk,16qam",
                     "--vary", "channel.snr=2:10:2")
    assert browser.text("h1") == "Sweep of <b>&.yaml"
    assert len(browser.texts("tbody tr")) == 10
    for chart, (column, label) in enumerate([("es_n0_db", "Es/N0, dB"), ("eb_n0_db", "Eb/N0, dB")]):
        texts, dots = browser.evaluate(PLACES, chart)
        at = {text: place for text, *place in texts}
        assert label in at and len(dots) == 5
        for row, (x, y) in zip(rows, dots):
            level = 2 + 2 * (x - at["2"][0]) / (at["4"][0] - at["2"][0])
            exponent = -1 - (y - at["10⁻¹"][1]) / (at["10⁻²"][1] - at["10⁻¹"][1])
            assert (level, exponent) == pytest.approx((row[column], math.log10(row["ber"])), 1e-3)
    assert browser.evaluate("document.querySelector('.theory').getTotalLength()") > 100

    browser.press("mode 16qam")
    assert len(browser.texts("tbody tr")) == 5
    browser.press("transmitter.mode")
    assert browser.texts("button.key")[0] == "snr 2dB"


@pytest.mark.parametrize("scenario, words", [
    (LINK, "--vary channel.snr=off"),
    (LINK, "--vary channel.snr=40,50"),
    (LINK, "--vary channel.snr=5 --shard 2/2"),
    (LINK, "--vary channel.phase_noise=1Hz,10Hz,100Hz,1kHz"),
    ("duration: 50ms", "--vary channel.snr=-60,-50"),
    ("duration: 50ms", "--vary channel.fading=none,rayleigh --vary transmitter.adapt=off,both"),
])
def test_odd_sweeps_draw_without_errors(fadelink, browser, scenario, words):
    rows = open_page(fadelink, browser, scenario, *words.split())
    assert len(browser.texts("tbody tr")) == len(rows)
    assert ("Frame error rate" in browser.texts("h2")) == bool(rows)
    assert not browser.evaluate("/NaN|undefined/.test(document.querySelector('main').innerHTML)")
