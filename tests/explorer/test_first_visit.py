"""Short visits to the page, quick enough for every run of the tests."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from dirshift import AdaptiveMeanShift, plot, vmf

from .actions import canvas, choose, described, drag, focused, saved_labels, set_level, tip


@pytest.fixture(scope="module")
def model_and_page():
    X, _ = vmf.Mixture(np.eye(3), 100).sample(600, 0)
    model = AdaptiveMeanShift().fit(X)
    return model, plot.explore(model, X, table={"name": [f"a/b+0 {row}." for row in range(len(X))]})


def test_a_visitor_clicks_drags_zooms_cuts_and_saves(open_page, model_and_page):
    model, page = model_and_page
    tab = open_page(page)
    views = [described(tab)]
    choose(tab, 1)
    views.append(described(tab))
    drag(tab, 60, 40)
    views.append(described(tab))
    for key in "+++":
        canvas(tab).press(key)
    views.append(described(tab))
    assert len(set(views)) == len(views)
    set_level(tab, 2)
    assert_array_equal(saved_labels(tab)["cluster"].astype(int), model.cut(2))


def test_the_search_box_takes_typing_and_lets_the_focus_go(open_page, model_and_page):
    tab = open_page(model_and_page[1])
    tab.keyboard.type("/a/b+0 177")  # only the first slash is a shortcut
    for key in ["Backspace", "."]:
        tab.keyboard.press(key)
    assert tab.input_value("#search") == "a/b+0 17."
    tab.keyboard.press("Enter")
    assert "Row 17:" in tip(tab)
    tab.keyboard.press("Escape")
    assert tab.input_value("#search") == ""
    tab.keyboard.press("Tab")
    assert focused(tab) == "save-labels"
    tab.keyboard.press("Shift+Tab")
    assert focused(tab) == "search"


def test_shortcuts_leave_keys_to_the_browser_and_to_an_input_method(open_page, model_and_page):
    tab = open_page(model_and_page[1])
    for key in ["Control+/", "Meta+/"]:
        tab.keyboard.press(key)
        assert focused(tab) != "search"
    tab.keyboard.type("/a/b+0 17.")
    # While text is being composed, as for Japanese, Enter accepts a candidate and Escape rejects it.
    for key in ["Enter", "Escape"]:
        tab.dispatch_event("#search", "keydown", {"key": key, "isComposing": True})
    assert tab.input_value("#search") == "a/b+0 17." and tip(tab) is None
