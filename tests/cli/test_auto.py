import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.image import imread
from numpy.testing import assert_allclose, assert_array_equal

import dirshift


@pytest.fixture
def catalogue(command):
    means = ["--mean", 180, 10, "--mean", 20, -30, "--mean", 0, 0]
    command("simulate", *means, "--kappa", 300, 1e6, 0, "--weights", 3, 2, 1, "--n", 600, "--output", "in.csv")
    return "in.csv"


def test_files_and_json_equal_the_estimator(command, catalogue):
    table = pd.read_csv(catalogue)
    model = dirshift.AdaptiveMeanShift().fit(dirshift.from_lonlat(table["lon"], table["lat"]))
    status, out, err = command("cluster", catalogue, "--auto", "--json", "--output", "out.csv", "--modes", "modes.csv")
    found, rows, modes = json.loads(out), pd.read_csv("out.csv"), pd.read_csv("modes.csv")
    assert status == 0 and "--auto" not in err
    assert found["background"] == np.count_nonzero(model.labels_ < 0) > 0
    assert f"Background: {found['background']} of the rows" in err
    assert found["n"] == found["background"] + modes["size"].sum() == 600
    assert_array_equal(rows["cluster"], model.labels_)
    assert_allclose(rows["probability"], model.probabilities_)
    assert_allclose([mode["bandwidth"] for mode in found["modes"]], model.bandwidths_)
    assert_allclose(modes["bandwidth_km"], 6371.0088 * np.radians(modes["bandwidth_deg"]))


def test_the_options_of_auto(command, catalogue):
    def found(*options):
        _, out, err = command("cluster", catalogue, "--auto", "--json", *options)
        return json.loads(out), err

    assert found("--no-background")[0]["background"] == 0
    assert len(found("--n-clusters", 1)[0]["modes"]) == len(found("--min-cluster-size", 250)[0]["modes"]) == 1
    three, err = found("--n-clusters", 3)
    assert len(three["modes"]) == 3 and "--n-clusters 3 asks for more than the 2 clusters" in err


def test_skipped_rows_keep_empty_cells_and_labels_stay_whole(command, catalogue):
    Path(catalogue).write_text(Path(catalogue).read_text() + ",,0\n")
    command("cluster", catalogue, "--auto", "--output", "out.csv")
    lines = Path("out.csv").read_text().splitlines()
    assert lines[-1] == ",,0,," and lines[1].split(",")[-2] in ("-1", "0", "1")


@pytest.mark.parametrize(
    "option", ["--bandwidth rot", "--bandwidth 0.1", "--blurring", "--kernel biweight", "--engine fast"]
)
def test_options_that_contradict_auto(command, catalogue, option):
    status, _, err = command("cluster", catalogue, "--auto", *option.split())
    assert status == 2 and "--auto" in err and option.split()[0] in err


@pytest.mark.parametrize("option", ["--n-clusters 2", "--min-cluster-size 5", "--no-background"])
def test_options_that_need_auto(command, catalogue, option):
    status, _, err = command("cluster", catalogue, *option.split())
    assert status == 2 and f"{option.split()[0]} needs --auto" in err


def test_too_few_distinct_rows(command):
    Path("few.csv").write_text("lon,lat\n" + "1,2\n3,4\n" * 40)
    status, _, err = command("cluster", "few.csv", "--auto")
    assert status == 2 and "2 distinct points" in err and "--bandwidth" in err


def test_plain_cluster_mentions_auto_unless_a_bandwidth_is_chosen(command, catalogue):
    _, out, err = command("cluster", catalogue)
    assert "--auto" not in out and sum("--auto" in line for line in err.splitlines()) == 1
    assert "--auto" not in command("cluster", catalogue, "--bandwidth", "rot")[2]


@pytest.mark.parametrize("q", [1, 2, 6])
def test_each_kind_of_picture_has_a_grey_background(command, q):
    kappas = [400, 4000, 0]
    weights = [1, 1, 8]
    command(
        "simulate",
        "--clusters",
        3,
        "--q",
        q,
        "--kappa",
        *kappas,
        "--weights",
        *weights,
        "--n",
        1500,
        "--output",
        "in.csv",
    )
    assert command("cluster", "in.csv", "--auto", "--plot", "picture.png")[0] == 0
    pixels = imread("picture.png")[..., :3]
    assert ((np.ptp(pixels, axis=-1) < 0.01) & (np.abs(pixels[..., 0] - 0.78) < 0.03)).sum() > 3000
