"""The main path through the page, in a second browser."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from PIL import Image

import dirshift
from dirshift import AdaptiveMeanShift, plot

from .actions import pixels_of
from .firefox import ENTER, ESCAPE, HOME, PROGRAM, RIGHT, eventually, firefox

pytestmark = [pytest.mark.slow, pytest.mark.skipif(PROGRAM is None, reason="Firefox is not installed")]

GLOBE, TIMELINE = ".pane:first-child canvas", ".pane:last-child canvas"


def saved(folder, name):
    """Wait for a download, which is an empty file until it is whole."""
    path = folder / name
    eventually(lambda: path.exists() and path.stat().st_size and not list(folder.glob("*.part")))
    return path


def test_a_visitor_finds_selects_zooms_cuts_and_saves(tmp_path):
    rng = np.random.default_rng(0)
    centres = np.repeat([[140, 38, 10], [143, 38, 40], [141, 41, 70]], [200, 150, 100], axis=0)
    lon, lat, days = rng.normal(centres, [0.2, 0.2, 2]).T
    times = (pd.Timestamp("2021-01-01") + pd.to_timedelta(days, "D")).strftime("%Y-%m-%dT%H:%M:%SZ")
    table = pd.DataFrame({"lon": lon, "lat": lat, "time": times, "name": ["Guánica", *[""] * (len(lon) - 1)]})
    events = dirshift.read(table, with_="time")
    model = AdaptiveMeanShift().fit(events)
    plot.explore(model, events).save(tmp_path / "page.html")

    with firefox(tmp_path) as tab:

        def described(view):
            eventually(lambda: not tab.read("[aria-busy=true]", "tagName"))
            return eventually(lambda: tab.read(view, "ariaLabel"))

        def change(view, act):
            before = described(view)
            act()
            eventually(lambda: described(view) != before)

        tab.send("Navigate", url=(tmp_path / "page.html").as_uri())
        change(GLOBE, lambda: tab.click("[aria-label='Cluster 1']"))
        assert "from 2021-02-0" in described(TIMELINE)
        tab.type(ESCAPE)
        assert tab.read("tr.selected", "tagName") is None
        tab.click(GLOBE)  # the mode is in its middle
        assert tab.read("tr.selected button", "innerText") == "1"
        change(GLOBE, lambda: tab.drag(GLOBE, 80, 40))
        change(GLOBE, lambda: tab.type("+"))
        change(TIMELINE, lambda: tab.wheel(TIMELINE, -300))

        tab.type(f"/guanica{ENTER}")
        assert "Row 0: cluster 0" in tab.read("#tip", "innerText")
        tab.click("#copy-row")
        assert tab.read("#copy-row", "innerText") == "Copied"
        tab.type(ESCAPE + ESCAPE)  # the card, and then the search

        tab.click("#save-picture")
        picture = saved(tmp_path, "clusters.png")
        assert Image.open(picture).width >= 1920
        assert len(pixels_of(plot.colours(events.vectors[:, :3], model.labels_)[0], picture.read_bytes())) > 1000

        tab.click("#level")
        tab.type(HOME + RIGHT)
        tab.click("#save-labels")
        assert_array_equal(pd.read_csv(saved(tmp_path, "labels-2-clusters.csv"))["cluster"], model.cut(2))
