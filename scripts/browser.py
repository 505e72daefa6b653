"""A headless Chromium, for the tests, the benchmark and the manual's screenshots. As a program, it says which."""

from __future__ import annotations

import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from playwright.sync_api import Browser, Page, Playwright

PROGRAMS = ("chromium", "google-chrome", "chromium-browser")
# Otherwise the browser calls its makers as it starts.
OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


class NoBrowser(OSError):
    """There is no browser on this machine, or nothing to drive it."""


def _program(playwright: Playwright) -> str:
    for path in (*map(shutil.which, PROGRAMS), playwright.chromium.executable_path):
        if path and Path(path).exists():
            return path
    raise NoBrowser("no Chromium was found; install one, as `envs/run playwright install chromium` does")


@contextmanager
def chromium() -> Iterator[Browser]:
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        raise NoBrowser("the optional package playwright, which drives the browser, is not installed") from None
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=_program(playwright), args=OFFLINE)


def load(tab: Page, path: Path) -> None:
    """Open a page of clusters, and wait until it has drawn them."""
    tab.goto(path.resolve().as_uri())
    tab.wait_for_selector("canvas[aria-label]")


def settle(tab: Page) -> None:
    """Wait until no view moves, and the next frame is drawn."""
    tab.wait_for_function("() => !document.querySelector('[aria-busy=true]')")
    tab.evaluate("() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")


if __name__ == "__main__":
    try:
        with chromium() as browser:
            print("Chromium", browser.version)
    except NoBrowser as error:
        sys.exit(str(error))
