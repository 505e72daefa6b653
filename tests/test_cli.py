import csv
import json
import os
import pty
import select
import signal
import subprocess
import sys
import termios
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import shapely
from matplotlib.image import imread
from numpy.testing import assert_allclose

import dirshift
from dirshift.io import write
from tests import naive

DIRSHIFT = [sys.executable, "-m", "dirshift"]
SITES = 'id,=note,lat,lon\n007,=1+1,10,179.50\n12345678901234567890,-12.5,10,-179.5\nx,"@a,\nb",,\ny,+49 21.4,-40,20\n'


@pytest.fixture
def sites(command):
    Path("in.csv").write_text(SITES)
    return "in.csv"


@pytest.fixture
def points(command):
    assert command("simulate", "--n", 400, "--kappa", 30, "--output", "points.csv")[0] == 0
    return "points.csv"


def test_json_equals_the_estimator(command, points):
    status, out, err = command(
        "cluster", points, "--json", "--bandwidth", "0.2", "--kernel", "softplus", "--weights", "component"
    )
    table = pd.read_csv(points)
    X = dirshift.from_lonlat(table["lon"], table["lat"])
    model, found = (
        dirshift.DirectionalMeanShift(0.2, "softplus").fit(X, sample_weight=table["component"]),
        json.loads(out),
    )
    assert status == 0 and "400 used" in err and list(found) == ["n", "skipped", "bandwidth", "modes"]
    assert set(found["modes"][0]) == {"label", "size", "density", "vector", "lon", "lat"}
    assert_allclose([mode["vector"] for mode in found["modes"]], model.cluster_centers_, atol=1e-9)
    assert_allclose(
        [m["density"] for m in found["modes"]],
        naive.density(X, model.cluster_centers_, 0.2, "softplus", table["component"]),
    )


@pytest.mark.parametrize(
    ("words", "h"), [(["5deg"], np.radians(5)), (["300km"], 300 / 6371.0088), (["300km", "--radius", 3000], 0.1)]
)
def test_bandwidth_units(command, sites, words, h):
    assert_allclose(json.loads(command("cluster", sites, "--json", "--bandwidth", *words)[1])["bandwidth"], h)


def test_output_keeps_text_and_defuses_formulas(command, sites):
    status, out, _ = command("cluster", sites, "--bandwidth", 0.1, "--output", "out.csv", "--modes", "modes.csv")
    assert status == 0 and "3 used, 1 skipped (1 missing coordinates)" in out
    assert list(csv.reader(Path("out.csv").read_text().splitlines(keepends=True))) == [
        ["id", "'=note", "lat", "lon", "cluster"],
        ["007", "'=1+1", "10", "179.50", "0"],
        ["12345678901234567890", "-12.5", "10", "-179.5", "0"],
        ["x", "'@a,\nb", "", "", ""],
        ["y", "+49 21.4", "-40", "20", "1"],
    ]
    assert pd.read_csv("modes.csv")["size"].tolist() == [2, 1]


def test_geojson_round_trip(command, sites):
    command("cluster", sites, "--bandwidth", 0.1, "--output", "a.geojson")
    command("cluster", "a.geojson", "--bandwidth", 0.1, "--output", "b.geojson")
    features = json.loads(Path("b.geojson").read_text())["features"]
    assert features[0]["geometry"]["coordinates"] == [179.5, 10] and features[2]["geometry"] is None
    assert [(f["properties"]["cluster"], f["properties"]["cluster_2"]) for f in features] == [
        (0, 0),
        (0, 0),
        (None, None),
        (1, 1),
    ]
    assert features[0]["properties"]["=note"] == "=1+1"


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("t\n23\n23.5\n", ["--angle", "t", "--period", 24], {"angle": 23.25}),
        ("lon,lat\n350,0\n352,0\n", [], {"lon": 351, "lat": 0}),
        ("azi,inc\n100,30\n280,-40\n", ["--axial"], {"azimuth": 100, "plunge": 35}),
        ("ra,dec\n23:00:00,-00 30\n", [], {"ra": 345, "dec": -0.5}),
        ("a,b,c,d\n0,0,0,1\n", ["--vector", "1-4"], {"x4": 1}),
    ],
)
def test_modes_come_back_in_the_same_convention(command, text, options, expected):
    Path("$a^$.csv").write_text(text)  # not to be read as mathematics in the title
    status, out, err = command("cluster", "$a^$.csv", "--bandwidth", 0.3, *options, "--json", "--plot", "p.png")
    (mode,) = json.loads(out)["modes"]
    assert {key: mode[key] for key in expected} == pytest.approx(expected, abs=1e-7)
    assert imread("p.png").std() > 0.02


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("cluster nothing.csv", "nothing.csv: cannot be read"),
        ("cluster in.csv --output in.csv", "would overwrite the input"),
        ("cluster in.csv --output link.csv", "would overwrite the input"),
        ("cluster in.csv --output a.csv --modes a.csv", "would overwrite the file of --output"),
        ("cluster in.csv --output a.csv --plot no/p.png", "cannot be written"),
        ("cluster in.csv --output a.xls", "must end in"),
        ("cluster in.csv --bandwidth 0", "not a positive length"),
        ("cluster in.csv --lon lon", "go together"),
        ("cluster in.csv --lon id --lat lat --output a.csv", "line 3, column 'id'"),
        ("density in.csv --regions 50,100", "between 0 and 100"),
        ("ridges in.csv --kernel epanechnikov", "no ridges"),
        ("ridges in.csv --dimension 2", "less than q"),
        ("simulate --kappa -1", "negative"),
    ],
)
def test_mistakes(command, sites, words, message):
    os.link(sites, "link.csv")
    status, _, err = command(*words.split())
    assert status == 2 and message in err and len(err.splitlines()) <= 2
    assert sorted(os.listdir()) == ["in.csv", "link.csv"] and Path(sites).read_text() == SITES


def test_a_late_failure_leaves_the_old_output(command, sites, monkeypatch):
    def full_disk(*_):
        raise OSError("No space left on device")

    Path("out.csv").write_text("old")
    monkeypatch.setattr(write, "write_catalogue", lambda *given: given[-1].write_text("half") and full_disk())
    assert command("cluster", sites, "--bandwidth", 0.1, "--output", "out.csv")[0] == 2
    assert sorted(os.listdir()) == ["in.csv", "out.csv"] and Path("out.csv").read_text() == "old"


def test_significance_blurring_and_the_hint(command, points):
    assert "try --bandwidth stable" in command("cluster", points, "--bandwidth", 0.005)[2]
    for extra in (["--significance", 0.05, "--bandwidth", 0.07, "--plot", "p.svg"], ["--blurring"]):
        assert len(json.loads(command("cluster", points, "--json", *extra)[1])["modes"]) == 3


def test_density(command, points, sites):
    command("density", points, "--bandwidth", 0.2, "--grid", 3, "--output", "grid.csv")
    grid = pd.read_csv("grid.csv")
    assert_allclose((grid["density"] * np.cos(np.radians(grid["lat"]))).sum() * np.radians(3) ** 2, 1, rtol=1e-3)
    command("density", points, "--bandwidth", 0.2, "--at", sites, "--output", "at.csv")
    expected = naive.density(dirshift.read(points).vectors, dirshift.read(sites).vectors, 0.2)
    assert_allclose(pd.read_csv("at.csv")["density"].dropna(), expected)


def test_regions(command, points):
    out = command("density", points, "--regions", "50,90", "--output", "r.geojson", "--plot", "r.png")[1]
    half, most = (shapely.geometry.shape(f["geometry"]) for f in json.loads(Path("r.geojson").read_text())["features"])
    assert "area_km2" in out and half.is_valid and most.is_valid and most.contains(half)
    command("simulate", "--mean", 0, "--output", "circle.csv")
    command("density", "circle.csv", "--regions", 90, "--output", "arcs.csv", "--plot", "arcs.png")
    assert_allclose(pd.read_csv("arcs.csv")[["start", "end"]], [[346.7, 13.3]], atol=1.5)


def test_ridges_are_cut_at_the_date_line(command):
    pd.DataFrame({"lon": np.linspace(150, 210, 200), "lat": 20.0}).to_csv("arc.csv", index=False)
    assert command("ridges", "arc.csv", "--bandwidth", "2deg", "--output", "r.geojson", "--plot", "r.png")[0] == 0
    (feature,) = json.loads(Path("r.geojson").read_text())["features"]
    first, second = feature["geometry"]["coordinates"]
    assert abs(first[-1][0]) == 180 and second[0] == [-first[-1][0], first[-1][1]]
    command("ridges", "arc.csv", "--bandwidth", "2deg", "--output", "r.csv")
    assert_allclose(pd.read_csv("r.csv")["lat"], 20, atol=0.05)


def test_scan(command, points):
    out = command(
        "scan",
        points,
        "--range",
        0.15,
        2,
        "--steps",
        4,
        "--selectors",
        "rot,lcv",
        "--output",
        "s.csv",
        "--plot",
        "s.png",
    )[1]
    counts = pd.read_csv("s.csv").groupby("h").size().tolist()
    assert counts[0] == 3 and counts[-1] == 1 and "lcv" in out


def test_standard_input_and_light_help():
    done = subprocess.run(
        [*DIRSHIFT, "cluster", "-", "--json", "--bandwidth", "0.1"], input=SITES, capture_output=True, text=True
    )
    assert json.loads(done.stdout)["skipped"] == 1
    done = subprocess.run([sys.executable, "-X", "importtime", *DIRSHIFT[1:], "--help"], capture_output=True, text=True)
    assert "examples:" in done.stdout and "numpy" not in done.stderr


def test_progress_bar_and_ctrl_c(tmp_path):
    np.save(tmp_path / "big.npy", naive.blobs(5, 60_000))
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 80))
    job = subprocess.Popen([*DIRSHIFT, "cluster", "big.npy", "--output", "o.csv"], cwd=tmp_path, stderr=theirs)
    try:
        shown = b""
        while b"%|" not in shown:
            assert select.select([ours], [], [], 120)[0], shown
            shown += os.read(ours, 1000)
        job.send_signal(signal.SIGINT)
        assert job.wait(120) == 130 and os.listdir(tmp_path) == ["big.npy"]
    finally:
        job.kill()
