"""The page, in a real browser. test_first_visit.py has the quick tests."""

import html
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import dirshift
from dirshift import AdaptiveMeanShift, DirectionalMeanShift, plot, sphere, vmf
from dirshift.plot.explorer import page as pages
from scripts.browser import settle

from .actions import (
    canvas,
    centre,
    choose,
    described,
    download,
    drag,
    middle,
    pixels_of,
    saved_labels,
    scale_bar,
    search,
    set_level,
    tip,
)
from .models import VIEWS, plain_model, two_groups

pytestmark = pytest.mark.slow

# A city block, the date line, both poles, and eight more.
LOCATIONS = [(2.35, 48.85), (180, -17), (0, 90), (0, -90), *((lon, 10) for lon in range(-100, 140, 30))]
KAPPAS = [1e10, 2000, 2000, 2000, *[1000] * 8]
NASTY = ["</script><script>alert(1)</script>", "<img src=x onerror=alert(1)>", "=1+1", "@SUM(A1)", "a;=b", 'é "$x"\n,']


@pytest.fixture(scope="module")
def world():
    means = dirshift.from_lonlat(*np.transpose([*LOCATIONS, (0, 0)]))
    X, _ = vmf.Mixture(means, [*KAPPAS, 0], [*np.linspace(2, 1, len(LOCATIONS)), 3]).sample(2500, 0)
    model = AdaptiveMeanShift().fit(X)
    assert len(model.cluster_centers_) == len(LOCATIONS)
    return X, model, plot.explore(model, X, table={"name": [f"event {row}." for row in range(len(X))]}, body="earth")


def label_at(model, location):
    return (model.cluster_centers_ @ dirshift.from_lonlat(*location)[0]).argmax()


def degrees_between(one, other):
    return np.degrees(sphere.distance(dirshift.from_lonlat(*one), dirshift.from_lonlat(*other))).item()


def test_a_click_flies_to_a_cluster_wherever_it_is(open_page, world):
    _, model, page = world
    tab = open_page(page)
    for location in LOCATIONS[:4]:
        choose(tab, label := label_at(model, location))
        assert degrees_between(centre(tab), np.ravel(dirshift.to_lonlat(model.cluster_centers_[[label]]))) < 0.02
        canvas(tab).press("Enter")
        assert f"cluster {label}" in tip(tab)
    choose(tab, label_at(model, LOCATIONS[0]))
    assert scale_bar(tab) in ("20 m", "50 m")


def test_a_flight_ends_where_a_jump_does(open_page, world):
    _, model, page = world
    tab = open_page(page, reduced_motion="no-preference")
    choose(tab, label_at(model, LOCATIONS[0]))
    tab.wait_for_selector('canvas[aria-label*="0 m;"]')
    assert degrees_between(centre(tab), LOCATIONS[0]) < 1e-3


def test_dragging_crosses_the_date_line_and_the_pole(open_page, world):
    _, model, page = world
    tab = open_page(page)
    choose(tab, label_at(model, LOCATIONS[1]))
    drag(tab, 150, 0)
    assert 175 < centre(tab)[0] < 179.9
    drag(tab, -300, 0)
    assert -179.9 < centre(tab)[0] < -175
    choose(tab, label_at(model, LOCATIONS[2]))
    drag(tab, 0, 150)
    before = centre(tab)
    drag(tab, 0, -300)
    assert abs(abs(centre(tab)[0] - before[0]) - 180) < 25 and centre(tab)[1] > 85


def test_the_wheel_keeps_the_row_under_the_pointer(open_page, world):
    X, model, page = world
    tab = open_page(page)
    row = np.flatnonzero(model.labels_ < 0)[0]
    assert search(tab, f"EVENT {row}.") == "1 row matches"
    assert degrees_between(centre(tab), np.ravel(dirshift.to_lonlat(X[[row]]))) < 0.1
    tab.keyboard.press("Escape")
    assert tip(tab) is None
    for key in [*"+" * 8, "ArrowLeft"]:
        canvas(tab).press(key)
    before = described(tab)
    tab.mouse.move(*(middle(tab) + [60, 0]))
    tab.mouse.wheel(0, -400)
    tab.wait_for_selector(f'canvas:not([aria-label="{before}"])')
    tab.mouse.move(*(middle(tab) + [60, 1]))
    assert f"Row {row}: background" in tip(tab) and f"event {row}." in tip(tab)


def test_each_level_saves_the_labels_of_cut(open_page, world):
    _, model, page = world
    tab = open_page(page)
    for count in (12, 9, 5, 2, 1):
        set_level(tab, count)
        assert tab.locator("tbody tr").count() == count
        assert_array_equal(saved_labels(tab)["cluster"].astype(int), model.cut(count))
        colours = tab.locator("tbody .swatch").evaluate_all("(all) => all.map((one) => one.style.background)")
        assert count > 8 or len(set(colours)) == count


def test_a_selection_ends_a_search_and_outlasts_the_slider(open_page, world):
    tab = open_page(world[2])
    search(tab, "event 1.")
    choose(tab, 11)
    assert tab.input_value("#search") == "" and tab.is_hidden("#matches")
    tab.press("#level", "Home")
    tab.press("#level", "End")
    assert tab.inner_text("tr.selected button") == "11" and "p_value" in tab.inner_text("#details")


def test_the_table_sorts_and_the_keyboard_reaches_it(open_page, world):
    _, model, page = world
    tab = open_page(page)
    tab.get_by_role("button", name="lat", exact=True).press("Enter")
    by_latitude = np.argsort(model.cluster_centers_[:, 2])
    assert tab.locator("tbody button").all_inner_texts() == list(map(str, by_latitude))
    tab.get_by_label(f"Cluster {by_latitude[0]}", exact=True).press("Enter")
    assert centre(tab)[1] < -89
    canvas(tab).press("0")
    assert described(tab) == described(open_page(page))


@pytest.mark.parametrize("n", [300, 30_000])
@pytest.mark.parametrize("body, east", [("earth", 1), ("sky", -1)])
def test_a_saved_picture_has_the_static_colours_with_north_up(open_page, n, body, east):
    X, _ = vmf.Mixture(dirshift.from_lonlat([0, 30, 0], [0, 0, 30]), 500, [3, 2, 1]).sample(n, 0)
    model = DirectionalMeanShift(0.1).fit(X)
    picture = download(open_page(plot.explore(model, X, body=body)), "Save picture").read_bytes()
    first, eastern, northern = (pixels_of(own, picture).mean(axis=0) for own in plot.colours(X, model.labels_)[:3])
    assert east * (eastern - first)[0] > 150 and (first - northern)[1] > 150


def test_a_phone_shows_the_map_first_and_can_pinch(open_page, world):
    tab = open_page(world[2], viewport={"width": 375, "height": 700}, has_touch=True, is_mobile=True)
    box = canvas(tab).bounding_box()
    assert box["y"] == 0 and box["width"] == 375 and box["height"] > 400
    assert tab.evaluate("() => document.documentElement.scrollWidth") == 375
    before = scale_bar(tab)
    touch = tab.context.new_cdp_session(tab)
    for kind, gap in (("touchStart", 20), ("touchMove", 60), ("touchMove", 160)):
        points = [{"x": 187 + side * gap, "y": 200, "id": side + 1} for side in (-1, 1)]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    settle(tab)
    assert before == "5,000 km" and scale_bar(tab) in ("500 km", "1,000 km")


def test_users_text_stays_text(open_page, command):
    name = "<img src=x onerror=alert(1)>$data.csv"
    columns = {"lon": np.arange(6), "lat": "-01:30:00", NASTY[0]: NASTY, "=cmd": "x", "cluster": "old"}
    pd.DataFrame(columns).to_csv(name, index=False)
    assert command("cluster", name, "--bandwidth", 0.1, "--plot", "page.html")[0] == 0
    tab = open_page(Path("page.html").resolve())
    assert tab.title() == tab.inner_text("h1") == name
    assert search(tab, "</SCRIPT><script>alert(") == "1 row matches"
    assert tip(tab).count(NASTY[0]) == 2 and tab.locator("img").count() == 0
    assert search(tab, ".*") == "0 rows match"
    saved = saved_labels(tab)
    assert list(saved) == ["row", "lon", "lat", NASTY[0], "'=cmd", "cluster", "cluster_2"]
    assert saved[NASTY[0]].tolist() == [f"'{text}" if text[0] in "=@" else text for text in NASTY]
    assert set(saved["lat"]) == {"-01:30:00"}


def test_a_sample_keeps_every_cluster_and_saves_all_labels(open_page, world, monkeypatch):
    X, model, _ = world
    monkeypatch.setattr(pages, "MAX_DRAWN_ROWS", 5)
    monkeypatch.setattr(pages, "MIN_ROWS_OF_A_CLUSTER", 2)
    tab = open_page(plot.explore(model, X, table={"truth": [f"<{label}>" for label in model.labels_]}))
    assert "A sample of 26 of the 2,500 rows" in tab.inner_text("#notes")
    assert search(tab, "<11>") == "2 rows match"
    assert_array_equal(saved_labels(tab).astype(int), np.c_[np.arange(len(X)), model.labels_])


def test_a_stereonet_puts_the_pole_opposite_the_dip(open_page):
    table = pd.DataFrame({"dip_direction": two_groups(90, 180, 3), "dip": two_groups(60, 30, 3)})
    planes = dirshift.read(table)
    model = DirectionalMeanShift(0.2).fit(planes)
    tab = open_page(plot.explore(model, planes))
    assert described(tab).startswith("Stereonet")
    # The net's radius is 1, in a view 2.48 high whose middle lies 0.04 below its own. It keeps areas.
    for label, location in enumerate(np.sqrt(2) * np.sin(np.radians([[-30, 0], [0, -15]]))):
        tab.mouse.move(*(middle(tab) + (location - [0, 0.04]) * 700 / 2.48))
        assert f"cluster {label}" in tip(tab)


def test_a_rose_runs_as_a_compass(open_page):
    winds = dirshift.read(pd.DataFrame({"wind_direction": two_groups(90, 200, 8)}))
    model = DirectionalMeanShift(0.3).fit(winds)
    tab = open_page(plot.explore(model, winds))
    for colour, bearing in zip(plot.colours(winds, model.labels_), (90, 200), strict=False):
        x, y = pixels_of(colour, canvas(tab).screenshot()).mean(axis=0) - middle(tab)
        assert_allclose(np.degrees(np.arctan2(x, -y)) % 360, bearing, atol=4)


def test_the_views_of_a_product_are_linked(open_page):
    days = two_groups(10, 60, 2)
    times = (pd.Timestamp("2021-01-01") + pd.to_timedelta(days, "D")).strftime("%Y-%m-%dT%H:%M:%SZ")
    table = pd.DataFrame({"lon": two_groups(140, 141, 0.2), "lat": two_groups(38, 38, 0.2)[::-1], "time": times})
    events = dirshift.read(table, with_="time")
    tab = open_page(plot.explore(DirectionalMeanShift([0.004, 3]).fit(events), events))
    choose(tab, 1)
    assert degrees_between(centre(tab), (141, 38)) < 0.1
    start, stop = re.findall(r"\d{4}-\d\d-\d\d", described(tab, 1))
    assert "2021-02-20" <= start < "2021-03-02" <= stop < "2021-03-12"


@pytest.mark.parametrize("name", VIEWS)
def test_every_view_finds_a_row_of_the_cluster(open_page, name):
    X, model = plain_model(name)
    tab = open_page(plot.explore(model.fit(X), X, table={"id": [f"#{row}#" for row in range(len(X))]}))
    assert described(tab).startswith(name)
    choose(tab, 1)
    row = np.flatnonzero(model.labels_ == 0)[0]
    search(tab, f"#{row}#")
    assert f"Row {row}: cluster 0" in tip(tab)
    before = described(tab)
    drag(tab, 40, 40)
    canvas(tab).press("+")
    assert described(tab) != before
    assert_array_equal(saved_labels(tab)["cluster"].astype(int), model.labels_)


def test_a_notebook_shows_the_same_page(chromium, world):
    page = world[2]
    assert html.unescape(page._repr_html_().split('srcdoc="')[1].split('"')[0]) == page.html
    tab = chromium.new_page()
    tab.set_content(page._repr_html_())
    frame = tab.frame_locator("iframe")
    frame.get_by_label("Cluster 11").click()
    with tab.expect_download():
        frame.get_by_text("Save labels").click()
    tab.close()
