"""Opens reports in headless Chromium, and uses them as a reader would.

As a script, `browse.py REPORT` prints the text of the page. Any message on the
browser's console fails the test.
"""

import atexit
import functools
import os
import shutil
import sys
import time
from pathlib import Path

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By


@functools.cache
def browser():
    options = webdriver.ChromeOptions()
    for flag in ["headless", "disable-gpu", "disable-quic", "disable-sync",
                 "disable-background-networking", "disable-component-update",
                 "disable-smooth-scrolling", "disable-dev-shm-usage",
                 *["no-sandbox"] * (os.geteuid() == 0)]:
        options.add_argument("--" + flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    driver = webdriver.Chrome(service=Service(shutil.which("chromedriver")),
                              options=options)
    atexit.register(driver.quit)
    return driver


def number(text):
    return int(text.replace(",", ""))


def wait_for(condition):
    """For what a browser does in its own time, as after Back."""
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


class Page:
    """Each `css` is a selector. Use a page in a `with` statement."""

    def __init__(self, path, state=""):
        self.driver = browser()
        self.driver.get("about:blank")
        self.resize(1280)
        self.driver.get(Path(path).resolve().as_uri() + state)

    def __enter__(self):
        return self

    def __exit__(self, *failure):
        messages = self.driver.get_log("browser")
        assert not messages, messages

    def run(self, expression, *arguments):
        return self.driver.execute_script("return " + expression, *arguments)

    def all(self, css):
        return self.driver.find_elements(By.CSS_SELECTOR, css)

    def texts(self, css):
        return self.run("[...document.querySelectorAll(arguments[0])]"
                        ".map(each => each.textContent)", css)

    def text(self, css):
        return " ".join(self.texts(css))

    def find(self, css, text=None):
        """The first that has `text`, which it scrolls into sight."""
        return self.driver.execute_script("""
            const [css, text] = arguments;
            const found = [...document.querySelectorAll(css)]
              .find(each => !text || each.textContent === text);
            found.scrollIntoView({block: "center"});
            return found;""", css, text)

    def click(self, css, text=None):
        self.find(css, text).click()

    def press(self, *keys):
        webdriver.ActionChains(self.driver).send_keys(*keys).perform()

    def hover(self, element):
        webdriver.ActionChains(self.driver, duration=0).move_to_element(
            element).perform()

    def table(self, css, rows="tr"):
        """Each row as its cells' text, by heading."""
        titles = self.texts(f"{css} th")
        return [dict(zip(titles, cells)) for cells in self.run(
            "[...document.querySelectorAll(arguments[0])]"
            ".map(row => [...row.cells].map(cell => cell.textContent))",
            f"{css} tbody {rows}")]

    def save(self, css, text, name):
        """The bytes of the file that a button saves."""
        self.driver.execute_cdp_cmd(
            "Browser.setDownloadBehavior",
            {"behavior": "allow", "downloadPath": os.getcwd()})
        file = Path(name)
        self.click(css, text)
        wait_for(lambda: file.exists() and file.stat().st_size)
        content = file.read_bytes()
        file.unlink()
        return content

    def resize(self, width):
        self.driver.execute_cdp_cmd(
            "Emulation.setDeviceMetricsOverride",
            {"width": width, "height": 900, "deviceScaleFactor": 1,
             "mobile": False})

    def prefer(self, scheme):
        self.driver.execute_cdp_cmd(
            "Emulation.setEmulatedMedia",
            {"features": [{"name": "prefers-color-scheme", "value": scheme}]})


if __name__ == "__main__":
    with Page(sys.argv[1]) as page:
        print(page.run("document.body.innerText").replace("\t", "\n"))
