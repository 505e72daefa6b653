"""A method needs only to fill a `Result`. The one here is made up, so no output can know it."""

import numpy as np
import pytest

import dirshift
from dirshift import DirectionalMeanShift, from_lonlat
from dirshift.io.results import mode_table, summary
from dirshift.meanshift import predictor
from dirshift.result import Column, Method, Output, Result, Unit
from dirshift.spaces import Sphere
from dirshift.topology import tree_of_merges
from tests import naive

RESULT = Result(
    space=Sphere(2),
    labels=np.array([0, 0, 1, 2]),
    centres=from_lonlat([0, 80, 90], [0, 0, 0]),
    columns={
        "share": Column(np.array([0.4, 0.35, 0.25])),
        "kappa": Column(lambda: np.array([30.0, 20.0, 10.0]), Output.DATA),
        "width": Column(np.array([0.5, 0.25, 0.125]), unit=Unit.DISTANCE),
        "examples": Column([np.array([1, 0]), np.array([2]), np.array([3])], unit=Unit.ROWS),
        "unused": Column(lambda: pytest.fail("no output shows this column"), Output.NONE),
    },
    hierarchy=tree_of_merges(3, np.array([[2, 1], [0, 1]]), np.array([1.0, 2.0])),
    method=Method("mixture", "made up"),
)


@pytest.fixture
def catalogue(tmp_path):
    (tmp_path / "rows.csv").write_text("lon,lat\n-1,0\n5,\n1,0\n80,0\n90,0\n")
    return dirshift.read(tmp_path / "rows.csv")


def test_a_file_has_every_unit_and_the_input_files_row_numbers(catalogue):
    table = mode_table(RESULT, catalogue.convention, Output.FILE, 1000, catalogue.used)
    assert list(table) == ["label", "lon", "lat", "size", "share", "kappa", "width_deg", "width_km", "examples"]
    assert table["size"].tolist() == [2, 1, 1]
    assert table["width_km"].tolist() == [500, 250, 125]
    assert table["examples"].tolist() == ["2 0", "3", "4"]


@pytest.mark.parametrize(("radius_km", "width"), [(1000, "width_km"), (None, "width_deg")])
def test_the_terminal_and_the_page_have_fewer_columns(catalogue, radius_km, width):
    printed = mode_table(RESULT, catalogue.convention, Output.TERMINAL, radius_km)
    on_page = mode_table(RESULT, catalogue.convention, Output.PAGE, radius_km)
    assert list(printed) == list(on_page) == ["label", "lon", "lat", "size", "share", width, "examples"]


def test_json_has_the_facts_that_the_result_has(catalogue):
    found = summary(RESULT, catalogue)
    first = found.pop("modes")[0]
    assert found == {"n": 4, "skipped": 1, "method": "mixture", "bandwidth": None}
    assert (first["kappa"], first["examples"], first["vector"]) == (30, [2, 0], [1, 0, 0])


def test_a_cut_numbers_the_merged_clusters_by_weight():
    assert [RESULT.cut(count).tolist() for count in (3, 2, 1)] == [[0, 0, 1, 2], [1, 1, 0, 0], [0, 0, 0, 0]]


@pytest.mark.parametrize("slow", ["merge_tree", "mode_covariances"])
def test_slow_columns_are_computed_on_demand_and_once(monkeypatch, catalogue, slow):
    calls = []
    function = getattr(predictor, slow)
    monkeypatch.setattr(predictor, slow, lambda *arguments: calls.append(slow) or function(*arguments))
    model = DirectionalMeanShift(0.2).fit(naive.blobs(2, 100))
    mode_table(model._fitted_result(), catalogue.convention)
    assert not calls
    model.describe_modes()
    model.describe_modes()
    assert calls == [slow]
