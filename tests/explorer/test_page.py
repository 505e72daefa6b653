"""What needs no browser."""

import base64
import json
import re
import zlib

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from dirshift import AdaptiveMeanShift, DirectionalKDE, DirectionalMeanShift, from_angles, plot, read, vmf
from dirshift._base.bodies import Body
from dirshift.io.convention import Convention
from dirshift.plot.explorer import packing, pane
from dirshift.plot.explorer.caveats import caveats_of
from dirshift.plot.explorer.page import UserRows, make_page
from dirshift.plot.views import Scene
from dirshift.result import Column, Result
from dirshift.spaces import Line, Product, Sphere
from tests import naive


def data_of(page):
    return json.loads(re.search(r'type="application/json">(.*?)</script>', page.html)[1])


@given(st.floats(-1e9, 1e9), st.floats(0, 1e6), st.integers(0, 99))
def test_coordinates_keep_nine_digits_of_their_range(middle, spread, seed):
    values = np.random.default_rng(seed).normal(middle, spread, (20, 1))
    (packed,) = packing.coordinates(values)
    digits = np.frombuffer(zlib.decompress(base64.b64decode(packed["counts"])), np.uint8).reshape(4, -1)
    restored = packed["low"] + packed["step"] * (256.0 ** np.arange(4) @ digits)
    assert_allclose(restored, values[:, 0], rtol=1e-15, atol=1e-9 * np.ptp(values) + 1e-290)


def test_100_000_rows_take_under_10_mb_and_keep_their_words():
    X = naive.blobs(2, 100_000)
    rng = np.random.default_rng(0)
    table = {f"value_{number}": rng.random(len(X)) for number in range(8)}
    table["place"] = [f"{km} km north of town {town}" for km, town in rng.integers(999, size=(len(X), 2))]
    page = plot.explore(DirectionalMeanShift(0.2).fit(X), X, table=table, body="earth")
    assert len(page.html.encode()) < 10e6
    data = data_of(page)
    kept = [column["name"] for column in data["columns"]]
    assert "place" in kept and 3 < len(kept) < len(table)
    assert all((name in data["notes"][0]) != (name in kept) for name in table)


def test_mistakes_are_named(tmp_path):
    X = naive.blobs(2, 300, spread=0.05)
    model = DirectionalMeanShift(0.2).fit(X)
    for unfit in (DirectionalMeanShift(), DirectionalKDE().fit(X)):
        with pytest.raises(ValueError, match="must be a fitted"):
            plot.explore(unfit, X)
    with pytest.raises(ValueError, match="10 rows, not 300"):
        plot.explore(model, X[:10])
    with pytest.raises(ValueError, match="in their order"):
        plot.explore(model, X[::-1])
    with pytest.raises(ValueError, match="a row for each"):
        plot.explore(model, X, table={"name": ["one"]})
    with pytest.raises(ValueError, match="must end in .html"):
        plot.explore(model, X).save(tmp_path / "data.csv")
    X = np.c_[np.arange(300), X]
    with pytest.raises(ValueError, match="followed by any lines"):
        plot.explore(DirectionalMeanShift([100, 0.2], space=Product(Line(), Sphere(2))).fit(X), X)


def test_only_clusters_make_a_page(command):
    command("simulate", "--output", "points.csv")
    status, _, errors = command("density", "points.csv", "--plot", "page.html")
    assert status == 2 and "must end in .png" in errors


def test_noise_gets_a_large_p_value():
    X = vmf.sample([0, 0, 1], 0, 300, 0)
    (cluster,) = data_of(plot.explore(AdaptiveMeanShift().fit(X), X))["clusters"]["table"]
    assert cluster["p_value"] > 0.05


def test_the_bars_of_a_rose_count_weight():
    X, weights = from_angles([0, 1, 180, 181]), [10, 10, 1, 1]
    page = plot.explore(DirectionalMeanShift(0.2).fit(X, sample_weight=weights), X, sample_weight=weights)
    (_, _, heavy), (_, _, light) = data_of(page)["panes"][0]["bars"]["parts"]
    assert heavy / light == pytest.approx(10)


def test_rows_share_a_dot_despite_rounding_and_only_then():
    points = from_angles([0, 90, 360, 90 + 1e-6, -270, 180])
    assert pane.first_duplicates(points).tolist() == [0, 1, 0, 3, 1, 5]
    assert pane.first_duplicates(np.vstack([points, -points]), images=2).tolist() == [0, 1, 0, 3, 1, 0]


def test_the_library_gives_the_caveats_of_the_terminal():
    X = vmf.sample([0, 0, 1], 0, 40, 0)
    assert data_of(plot.explore(AdaptiveMeanShift(significance=0.01).fit(X), X))["caveats"][:2] == [
        "1 cluster, not significant at 0.01 against even data.",
        "No second cluster stands out from noise, so all rows form one cluster. "
        "So few rows prove little, and there may be more clusters.",
    ]
    assert data_of(plot.explore(DirectionalMeanShift(0.01).fit(X), X))["caveats"] == ["Most clusters are single rows."]


def test_the_page_names_the_modes_that_have_no_region():
    radii = Column(np.array([0.1, np.nan, 0.2, np.nan]))
    result = Result(Sphere(1), np.repeat(np.arange(4), 2), from_angles([0, 90, 180, 270]), {"radius": radii})
    assert caveats_of(result, None, None) == ["The modes of clusters 1, 3 have no confidence region."]


def test_the_page_counts_the_rows_that_were_skipped():
    places = read(pd.DataFrame({"lon": [10, 11, None, 12], "lat": [50, 51, 52, None]}))
    page = plot.explore(DirectionalMeanShift(0.2).fit(places), places)
    assert data_of(page)["notes"] == ["Rows skipped: 2 missing coordinates."]


def test_a_component_with_no_rows_has_a_colour():
    X = from_angles([0, 1, 2, 3])
    result = Result(Sphere(1), np.zeros(4, int), from_angles([1, 180]))
    scene = Scene(X, None, Sphere(1), Convention.plain(1), Body.named("", None), "")
    page = make_page(scene, result, UserRows(pd.DataFrame(index=range(4)), np.arange(4), {}), [])
    assert len(set(data_of(page)["clusters"]["colours"])) == 2
