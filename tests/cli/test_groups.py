"""`compare`, `cluster --by` and `cluster --mixture`."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from dirshift import DirectionalMixture, from_angles, from_strike_dip, stats, to_angles, to_strike_dip, vmf

ODD_NAME = "=_$\\frac{$"


@pytest.fixture
def birds(command):
    """Two groups of 40 rows, one of a single row, and two rows with no group."""
    angles = np.random.default_rng(0).normal(np.repeat([30, 200, 90, 10], [20, 20, 40, 3]), 12) % 360
    names = ["crow"] * 40 + [ODD_NAME] * 40 + ["lone", "", " "]
    table = pd.DataFrame({"heading": angles.round(3), "bird": names}).sample(frac=1, random_state=0, ignore_index=True)
    table.to_csv("birds.csv", index=False)
    return table


def as_json(command, *arguments):
    status, printed, notes = command(*arguments, "--json")
    assert status == 0, notes
    return json.loads(printed), notes


def test_compare_gives_the_librarys_numbers_and_counts_every_row(command, birds):
    found, notes = as_json(command, "compare", "birds.csv", "--angle", "heading", "--by", "bird", "--output", "g.csv")
    X, Y = (from_angles(birds.heading[birds.bird == name]) for name in (ODD_NAME, "crow"))
    assert (found["n"], found["skipped"]) == (81, 2) and "2 with a blank group" in notes and "'lone'" in notes
    first, _, lone = found["groups"]
    assert first["alpha95_deg"] == pytest.approx(np.degrees(stats.summary(X).alpha95))
    assert first["uniformity_p"] == pytest.approx(stats.uniformity_test(X).pvalue)
    assert (lone["n"], lone["kappa"], lone["uniformity_p"]) == (1, None, None)
    (pair,) = found["pairs"]
    assert_allclose(
        [pair["statistic"], pair["p_value"], pair["overlap"]], [*stats.two_sample_test(X, Y), stats.overlap(X, Y)]
    )
    assert pd.read_csv("g.csv").group[0] == f"'{ODD_NAME}"


def test_the_reversal_test(command, shared):
    path = shared("field/palaeomagnetism_azores.csv")
    status, printed, _ = command("compare", path, "--by", "dir_polarity", "--flip", "r")
    assert status == 0 and all(text in printed for text in ("1.3245", "29.551", "5.7993", "2.6397", "0.07891"))


@pytest.mark.parametrize(
    "columns",
    [
        ["--angle", "a"],
        ["--angle", "b", "--period", "24"],
        ["--angle", "a", "--axial"],
        ["--azimuth", "a", "--plunge", "b"],
        ["--strike", "a", "--dip", "b"],
        ["--lon", "a", "--lat", "b"],
        ["--vector", "a,b,c,d,e", "--normalize"],
    ],
    ids=" ".join,
)
def test_each_kind_of_data_has_its_picture(command, columns):
    table = pd.DataFrame(np.random.default_rng(0).uniform(5, 23, (31, 5)), columns=list("abcde"))
    table.assign(g=[ODD_NAME] * 15 + ["_b"] * 15 + ["one"]).to_csv("in.csv", index=False)
    assert command("compare", "in.csv", *columns, "--by", "g", "--plot", "groups.svg")[0] == 0
    assert all(f"{name} (n = 15)" in Path("groups.svg").read_text() for name in (ODD_NAME, "_b"))


def test_each_group_is_clustered_as_it_would_be_alone(command, birds):
    options = ["cluster", "birds.csv", "--angle", "heading", "--mixture"]
    found, notes = as_json(
        command, *options, "--by", "bird", "--output", "all.csv", "--modes", "m.csv", "--plot", "p.png"
    )
    assert command(*options, "--where", "bird == crow", "--output", "crow.csv")[0] == 0
    together, alone = (pd.read_csv(name) for name in ("all.csv", "crow.csv"))
    assert together[birds.bird == "crow"].equals(alone[birds.bird == "crow"]) and together.cluster.isna().sum() == 3
    assert (found["n"], found["skipped"]) == (80, 3) and "group 'lone' was skipped" in notes
    assert [(own["group"], own["n"]) for own in found["skipped_groups"]] == [("lone", 1)]
    assert [mode["group"] for mode in found["modes"]] == [ODD_NAME, "crow", "crow"]
    assert pd.read_csv("m.csv").label.tolist() == [0, 0, 1]


def test_a_mixture_is_the_estimators(command, birds):
    options = ["--angle", "heading", "--mixture", "--n-clusters", 3, "--background", "--plot", "page.html"]
    found, _ = as_json(command, "cluster", "birds.csv", *options)
    model = DirectionalMixture(3, background=True).fit(from_angles(birds.heading))
    assert found["bic"] == pytest.approx(model.bic(from_angles(birds.heading)))
    assert_allclose([mode["angle"] for mode in found["modes"]], to_angles(model.means_) % 360)
    assert_allclose([mode["component_kappa"] for mode in found["modes"]], model.concentrations_)


@pytest.mark.parametrize("picture", ["map.png", "page.html"])
def test_a_component_that_wins_no_row_is_shown(command, picture):
    X = vmf.Mixture([[1, 0, 0]] * 2, [20, 60], [6, 1]).sample(10_000, 0)[0]
    pd.DataFrame(X, columns=list("xyz")).to_csv("in.csv", index=False)
    found, _ = as_json(command, "cluster", "in.csv", "--mixture", "--n-clusters", 2, "--plot", picture)
    assert (found["modes"][1]["size"], found["modes"][1]["kappa"]) == (0, None)


@pytest.mark.parametrize(
    "method", [["--auto"], ["--mixture"], ["--bandwidth", "0.3"], ["--bandwidth", "0.2", "--blurring"]]
)
def test_every_method_gives_each_sets_mean_plane(command, method):
    poles = vmf.Mixture(from_strike_dip([20, 115], [89, 30]), 60).sample(120, 0)[0]
    pd.DataFrame(np.transpose(to_strike_dip(poles)), columns=["strike", "dip"]).to_csv("in.csv", index=False)
    status, printed, _ = command("cluster", "in.csv", *method, "--output", "rows.csv", "--modes", "sets.csv")
    sets, labels = pd.read_csv("sets.csv"), pd.read_csv("rows.csv").cluster
    assert status == 0 and len(sets) == 2 and "alpha95_deg" in printed
    for own in sets.itertuples():
        expected = stats.summary(poles[labels == own.label], axial=True)
        assert_allclose([own.kappa, own.alpha95_deg], [expected.kappa, np.degrees(expected.alpha95)])
        assert_allclose([own.mean_strike, own.mean_dip], to_strike_dip(expected.mean))


def test_a_mode_that_is_not_determined_is_named(command):
    girdle = np.random.default_rng(0).uniform([0, 85], [360, 90], (60, 2))
    pd.DataFrame(girdle, columns=["strike", "dip"]).to_csv("in.csv", index=False)
    found, notes = as_json(command, "cluster", "in.csv", "--auto", "--plot", "net.svg")
    assert found["modes"][0]["radius_deg"] is None and "does not determine the mode of cluster 0" in notes
    assert "No confidence region for the mode of cluster 0" in Path("net.svg").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["compare", "--by", "species"], "no column 'species'"),
        (["compare", "--by", "bird", "--flip", "owl"], "names no group"),
        (["compare", "--by", "bird", "--flip", "crow", "--axial"], "no effect on axes"),
        (["cluster", "--by", "bird", "--plot", "page.html"], "a page shows one fit"),
        (["cluster", "--by", "heading", "--mixture"], "no group of 'heading' could be clustered"),
        (["cluster", "--mixture", "--auto"], "--auto cannot go with it"),
        (["cluster", "--background"], "needs --mixture"),
    ],
)
def test_mistakes_are_named(command, birds, arguments, message):
    status, _, notes = command(*arguments, "birds.csv", "--angle", "heading")
    assert status == 2 and message in notes
