"""The page says nothing that is false, and leaves out nothing without saying so."""

import io
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from PIL import Image

from dirshift import AdaptiveMeanShift, DirectionalMeanShift, from_lonlat, plot, vmf
from scripts.browser import settle

from .actions import canvas, choose, described, download, explored, search, set_level, tip
from .models import VIEWS, plain_model, two_groups
from .painted import painted, words, words_of_saved_picture

pytestmark = pytest.mark.slow

# For each cell that shows: its column, its text, and whether the table's box holds all of it.
SHOWN_CELLS = """(box) => [...box.querySelectorAll("tbody tr:first-child td")].filter((cell) => cell.offsetWidth).map(
  (cell) => [
    box.querySelectorAll("th")[cell.cellIndex].innerText,
    cell.innerText,
    cell.getBoundingClientRect().right <= box.getBoundingClientRect().left + box.clientWidth + 0.5,
  ])"""


def colour_at_row(tab, row):
    """Find where a row is, and return a function that reads the colour there."""
    search(tab, f"#{row}#")
    canvas(tab).press("0")
    x, y = painted(tab)[1]
    tab.keyboard.press("Escape")

    def read():
        canvas(tab).press("0")
        settle(tab)
        return np.array(Image.open(io.BytesIO(canvas(tab).screenshot())).getpixel((int(x), int(y)))[:3])

    return read


def test_no_cluster_ever_turns_grey(open_page):
    X, _ = vmf.Mixture(from_lonlat([0, 40], [0, 0]), 200, [2, 1]).sample(90, 0)
    model = DirectionalMeanShift(0.2).fit(X)
    tab = open_page(plot.explore(model, X, table={"id": [f"#{row}#" for row in range(len(X))]}))
    colour = colour_at_row(tab, np.where(model.labels_ == 1, X[:, 2], -1).argmax())
    full = 255 - colour()
    for act, caption in [(lambda: choose(tab, 0), "Cluster 0 is selected"), (lambda: search(tab, "x"), "match “x”")]:
        act()
        faded = 255 - colour()
        assert faded.sum() < full.sum() / 2
        np.testing.assert_allclose(faded / faded.sum(), full / full.sum(), atol=0.01)  # the same hue
        download(tab, "Save picture")
        for text in (tab.inner_text("#summary"), words_of_saved_picture(tab)):
            assert caption in text and "are pale" in text
    tab.keyboard.press("Escape")
    assert "pale" not in tab.inner_text("#summary")


@pytest.mark.parametrize("name", VIEWS)
def test_every_view_counts_the_rows_at_one_place(open_page, name):
    X, model = plain_model(name)
    X = np.vstack([X, np.repeat(X[:1], 36, axis=0)])
    if getattr(model, "axial", False):
        X[-10:] *= -1
    tab = open_page(plot.explore(model.fit(X), X, table={"id": [f"#{row}#" for row in range(len(X))]}))
    search(tab, "#0#")
    assert "1 of 37" in words(tab)
    assert "37 rows share this dot" in tip(tab)
    tab.get_by_label("Previous row at this dot").click()
    assert f"#{len(X) - 1}#" in tip(tab)
    tab.get_by_label("Previous row at this dot").press("Escape")  # which closes the card alone
    assert tip(tab) is None and "1 of 37" in words(tab)
    tab.keyboard.press("Escape")
    settle(tab)
    assert {word for word in words(tab) if word.startswith("×")} == {"×37"}


def test_a_search_allows_for_zeros_and_minus_signs(open_page):
    X, model = plain_model(next(iter(VIEWS)))
    names = ["NGC0224", "-157.1 (a)", *["other"] * (len(X) - 2)]
    tab = open_page(plot.explore(model.fit(X), X, table={"name": names}))
    for typed, name in (("NGC 224", names[0]), ("−157.1 (", names[1])):
        search(tab, typed)
        assert name in tip(tab)
        tab.keyboard.press("Escape")


def test_the_table_shows_whole_columns_and_reaches_them_all(open_page):
    X, _ = vmf.Mixture(np.eye(3), 100).sample(600, 0)
    model = AdaptiveMeanShift().fit(X)
    tab = open_page(plot.explore(model, X, body="earth"))
    names = tab.locator("th").all_text_contents()
    for width in (375, 720, 1000, 1280, 1920):
        tab.set_viewport_size({"width": width, "height": 700})
        seen = {}
        for _ in range(4):
            settle(tab)
            cells = tab.locator("#clusters").evaluate(SHOWN_CELLS)
            assert all(is_whole for *_, is_whole in cells)
            seen |= {name: text for name, text, _ in cells}
            if tab.is_visible("#more-columns"):
                tab.click("#more-columns")
        assert sorted(seen) == sorted(names)
        assert seen["p_value"].count("e-") == 1 or seen["p_value"] == "0"


def test_the_page_and_its_picture_have_the_terminals_caveats(open_page, command):
    X, _ = vmf.Mixture(from_lonlat([0, 90, 25], [0, 0, 0]), 100, [10, 10, 2]).sample(200, 0)
    pd.DataFrame(X, columns=["x", "y", "z"]).to_csv("x.csv", index=False)
    _, output, _ = command("cluster", "x.csv", "--auto", "--n-clusters", 3, "--significance", 0.01, "--plot", "p.html")
    count, verdict = re.search(r"Clusters: +(\d+), (\d significant at 0.01)", output).groups()
    tab = open_page(Path("p.html").resolve())
    download(tab, "Save picture")
    for text in (tab.inner_text("#notes"), words_of_saved_picture(tab)):
        assert f"{count} clusters, {verdict}" in text
    set_level(tab, 2)
    assert tab.inner_text("#notes").startswith(f"Before merging: {count} clusters")


@pytest.mark.parametrize(
    "unit, turn, others", [("radians", 2 * np.pi, {}), ("degrees", 360, {"plunge": two_groups(20, 21, 0.01)})]
)
def test_a_timeline_of_bearings_wraps_at_north(open_page, unit, turn, others):
    bearings = two_groups(0, 180, 8) % 360 * turn / 360
    columns = {"azimuth": bearings} | {name: values * turn / 360 for name, values in others.items()}
    times = pd.Timestamp("2021-01-01") + pd.to_timedelta(np.r_[np.linspace(0, 9, 200), np.linspace(60, 69, 100)], "D")
    table = pd.DataFrame(columns | {"time": times.strftime("%Y-%m-%dT%H:%M:%SZ")})
    tab = open_page(explored(table, [0.3, 9], with_="time", unit=unit))
    assert "out of view" not in described(tab, 1)
    choose(tab, 0)
    start, end = map(float, re.search(r"from ([\d.]+) to ([\d.]+);", described(tab, 1)).groups())
    assert 0.9 * turn < start < turn and 0 < end < 0.1 * turn
    assert described(tab, 1).endswith("; 100 rows are out of view")  # the other cluster's


def test_show_all_shows_all_and_any_other_view_counts_what_it_leaves_out(open_page):
    rng = np.random.default_rng(0)
    stars = pd.DataFrame(rng.uniform(-1, 1, (1000, 4)) + [100, 20, 0, 0], columns=["ra", "dec", "pmra", "pmdec"])
    stars.loc[:2, "pmra"] = [30, -25, 20]
    stars.loc[3:4, "dec"] = [50, 45]
    tab = open_page(explored(stars, [0.5, 20], with_="pmra,pmdec"))
    for number, missing in enumerate([2, 3]):
        note = f"{missing} rows are out of view"
        assert note in words(tab, number) and described(tab, number).endswith(note)
        tab.get_by_label("Show all").nth(number).click()
        assert "out of view" not in described(tab, number) + " ".join(words(tab, number))
