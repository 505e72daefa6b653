"""All that the page offers can be reached by mouse, by touch and by keyboard."""

import io

import numpy as np
import pandas as pd
import pytest
from PIL import Image

import dirshift
from dirshift import DirectionalMeanShift, plot
from scripts.browser import settle

from .actions import canvas, choose, corner, described, download, explored, focused, middle, search, tip, wheel
from .models import two_groups
from .painted import words_of_saved_picture

pytestmark = pytest.mark.slow

PHONE = {"viewport": {"width": 375, "height": 700}, "has_touch": True, "is_mobile": True}
NAMES = {0: "2 km S of Guánica", 1: "NGC4486", 250: "Tromsø", 251: "Sa\u0303o Tome\u0301", 252: "M 87"}
LONG_TEXT = "word " * 150 + "end"


@pytest.fixture(scope="module")
def table():
    times = pd.Timestamp("2021-01-01") + pd.to_timedelta(two_groups(10, 60, 2), "D")
    columns = {"lon": two_groups(140, 143, 0.3), "lat": two_groups(38, 38, 0.2)[::-1]}
    columns["time"] = times.strftime("%Y-%m-%dT%H:%M:%SZ")
    columns["name"] = [NAMES.get(row, "nameless") for row in range(len(times))]
    columns |= {f"extra_{number}": f"value {number}" for number in range(30)}
    return pd.DataFrame(columns | {"remark": LONG_TEXT})


@pytest.fixture(scope="module")
def page(table):
    events = dirshift.read(table, with_="time")
    return plot.explore(DirectionalMeanShift([0.01, 5]).fit(events), events)


def pasted(tab):
    """Paste the clipboard into a text box, as in another program."""
    tab.evaluate("() => document.querySelector('aside').append(document.createElement('textarea'))")
    tab.press("textarea", "ControlOrMeta+v")
    return tab.input_value("textarea")


def tab_to(tab, name):
    """Press Tab until the element with this label or text has the focus."""
    for _ in range(100):
        tab.keyboard.press("Tab")
        if tab.evaluate("() => document.activeElement.ariaLabel ?? document.activeElement.innerText").startswith(name):
            return
    pytest.fail(f"the keyboard does not reach {name!r}")


@pytest.mark.parametrize("options, number", [({}, 1), (PHONE, 0)])
def test_a_click_on_a_mode_selects_its_cluster(open_page, page, options, number):
    tab = open_page(page, **options)
    choose(tab, 1)  # which brings the mode to the middle
    tab.keyboard.press("Escape")
    assert tab.locator("tr.selected").count() == 0
    sight = tab.locator(".sight").nth(number).evaluate("(mark) => [mark.style.left, mark.style.top].map(parseFloat)")
    click = tab.touchscreen.tap if options else tab.mouse.click
    click(*(corner(tab, number) + sight))
    assert tab.inner_text("tr.selected button") == "1"


def test_a_search_ignores_accents_and_spaces_and_names_the_cluster(open_page, page):
    tab = open_page(page)
    for typed, row in {"Guanica": 0, "NGC 4486": 1, "TROMSO": 250, "são tomé": 251, "m87": 252}.items():
        assert search(tab, typed) == "1 row matches"
        assert tab.inner_text("#matches").split("\n") == [NAMES[row], f"cluster {int(row >= 200)}"]
    assert search(tab, "4486nameless") == "0 rows match"  # two cells do not run together


@pytest.mark.parametrize("options", [{}, PHONE])
def test_a_pinned_card_has_every_column_to_read_and_to_copy(open_page, page, table, options):
    tab = open_page(page, **options)
    search(tab, "Guanica")
    assert tab.locator("#tip dt").all_inner_texts() == list(table)
    card, views = (tab.locator(name).bounding_box() for name in ("#tip", "main"))
    assert card["x"] >= 0 and card["y"] >= views["y"] and card["y"] + card["height"] <= views["y"] + views["height"]
    cells = tab.locator("#row-cells")
    cells.hover()
    tab.mouse.wheel(0, 5000)
    tab.wait_for_function(
        "(list) => list.scrollTop + list.clientHeight >= list.scrollHeight - 1", arg=cells.element_handle()
    )
    tab.get_by_text("Copy", exact=True).click()
    copied = dict(line.split("\t") for line in pasted(tab).split("\n"))
    assert list(copied) == list(table) and copied["name"] == NAMES[0] and copied["remark"] == LONG_TEXT
    tab.get_by_label("Close the card").click()
    assert tip(tab) is None


def test_time_zooms_on_its_own(open_page, page):
    tab = open_page(page)

    def changed_axes(act):
        before = described(tab, 1).split(";")[0].split(", and ")
        act()
        return [old != new for old, new in zip(before, described(tab, 1).split(";")[0].split(", and "), strict=True)]

    assert changed_axes(lambda: wheel(tab, middle(tab, 1), -200)) == [True, False]
    assert changed_axes(lambda: canvas(tab, 1).press("+")) == [True, False]
    assert changed_axes(lambda: wheel(tab, corner(tab, 1) + [30, 100], -200)) == [False, True]
    assert changed_axes(lambda: canvas(tab, 1).press("Shift+ArrowUp")) == [False, True]
    assert changed_axes(tab.get_by_label("Zoom out of Longitude").click) == [False, True]


@pytest.mark.parametrize("options", [{}, PHONE])
def test_a_saved_picture_fills_a_slide_and_has_the_pinned_card(open_page, page, options):
    tab = open_page(page, **options)
    download(tab, "Save picture")
    assert "Row" not in words_of_saved_picture(tab).replace("Rows", "")
    search(tab, "NGC")
    picture = Image.open(io.BytesIO(download(tab, "Save picture").read_bytes()))
    assert picture.width >= 1920 and picture.height >= 1080
    assert "Row 1: cluster 0 (circled)" in words_of_saved_picture(tab)
    assert "name: NGC4486" in words_of_saved_picture(tab)


def test_a_keyboard_alone_reaches_everything(open_page, page):
    tab = open_page(page)
    tab_to(tab, "Timeline")
    tab.keyboard.press("+")
    settle(tab)
    assert "from 2021-01-" in tab.locator(".spoken").nth(1).text_content()
    tab.keyboard.press("Enter")
    tab_to(tab, "Copy")
    tab_to(tab, "The row's columns")
    tab.keyboard.press("Escape")
    assert tip(tab) is None and tab.evaluate("() => document.activeElement.ariaLabel").startswith("Timeline")

    tab.keyboard.type("/nameless")
    tab.wait_for_selector("#matches button")
    tab_to(tab, "List more matches")
    tab.keyboard.press("Enter")
    tab.keyboard.press("Enter")
    assert "Row 52:" in tip(tab)  # the 51st match
    tab.keyboard.press("/")
    tab.keyboard.press("Escape")

    tab_to(tab, "Show time")
    tab.keyboard.press("Enter")
    assert focused(tab) == "more-columns"
    tab_to(tab, "time")
    tab_to(tab, "Cluster 1")
    tab.keyboard.press("Enter")
    assert "Cluster 1 is selected" in tab.inner_text("#summary")


def test_a_dial_is_described_by_bearing_and_plunge(open_page):
    lines = pd.DataFrame({"trend": np.r_[120.0, two_groups(120, 300, 3)[1:]], "plunge": two_groups(35, 50, 3)})
    lines.loc[0, "plunge"] = 35
    tab = open_page(explored(lines.assign(id=["first", *[""] * 299]), 0.2))
    search(tab, "first")
    assert described(tab).startswith("Stereonet: centred on 120°, plunge 35°")
