import os

import pytest

from scripts import browser

from .painted import RECORDER


@pytest.fixture(scope="module")
def chromium():
    try:
        with browser.chromium() as found:
            yield found
    except browser.NoBrowser as error:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(str(error))


@pytest.fixture
def open_page(chromium, tmp_path):
    """Open a page, or its file. The test fails if that makes a request, or writes to the console."""
    troubles, tabs = [], []

    def open_page(page, **options):
        path = page
        if hasattr(page, "save"):
            page.save(path := tmp_path / "page.html")
        options = {"viewport": {"width": 1200, "height": 700}, "reduced_motion": "reduce"} | options
        tabs.append(tab := chromium.new_page(**options))
        tab.on("console", lambda message: troubles.append(message.text))
        tab.on("pageerror", troubles.append)
        tab.on("dialog", troubles.append)
        tab.on("request", lambda request: request.url == path.as_uri() or troubles.append(request.url))
        tab.add_init_script(RECORDER)
        browser.load(tab, path)
        return tab

    yield open_page
    for tab in tabs:
        tab.close()
    assert not troubles
