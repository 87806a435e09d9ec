"""Headless Chromium, for the tests of fadelink's pages."""

import os
import shutil

import pytest
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By

FLAGS = [
    "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
    "--disable-background-networking", "--disable-component-update",
]
NEXT_FRAME = "requestAnimationFrame(() => requestAnimationFrame(arguments[0]))"


class Browser:
    def __init__(self, driver):
        self.driver = driver

    def open(self, path, width=1280, scheme="light"):
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": width, "height": 1600, "deviceScaleFactor": 1, "mobile": False,
        })
        self.driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {
            "features": [{"name": "prefers-color-scheme", "value": scheme}],
        })
        self.driver.get(path.as_uri())
        self.settle()

    def settle(self):
        self.driver.execute_async_script(NEXT_FRAME)

    def evaluate(self, expression, *arguments):
        return self.driver.execute_script(f"return {expression}", *arguments)

    def find(self, selector):
        return self.driver.find_element(By.CSS_SELECTOR, selector)

    def texts(self, selector):
        """The text of each element that matches, with its white space squeezed."""
        found = self.evaluate(
            "[...document.querySelectorAll(arguments[0])].map(one => one.innerText)", selector
        )
        return [" ".join(text.split()) for text in found]

    def text(self, selector):
        return " ".join(self.texts(selector))

    def press(self, label):
        """Clicks the first button whose text starts so."""
        self.driver.find_element(By.XPATH, f"//button[starts-with(., '{label}')]").click()
        self.settle()


@pytest.fixture(scope="session")
def chromium():
    binary, driver_path = shutil.which("chromium"), shutil.which("chromedriver")
    assert binary and driver_path, "no chromium or chromedriver: run tools/install-packages test"
    options = webdriver.ChromeOptions()
    options.binary_location = binary
    # Chromium will not start as root with its sandbox.
    for flag in FLAGS + ["--no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(service=Service(driver_path), options=options) as driver:
        yield driver


@pytest.fixture
def browser(chromium):
    """Fails its test if a page put anything on the console, as a blocked request would."""
    yield Browser(chromium)
    assert chromium.get_log("browser") == []
