import csv
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import shapely
from matplotlib.image import imread
from numpy.testing import assert_allclose

import dirshift
from tests import naive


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
    of_mean = {"mean_lon", "mean_lat", "kappa", "alpha95_deg"}
    assert set(found["modes"][0]) == {"label", "size", "density", "vector", "lon", "lat"} | of_mean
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


@pytest.mark.parametrize(
    ("words", "radius"),
    [
        ("--body mars", 3389.5),
        ("--body Moon", 1737.4),
        ("--body mars --radius 3396", 3396),
        ("--body io --radius 1822", 1822),
    ],
)
def test_kilometres_follow_the_body(command, points, words, radius):
    options = ["--bandwidth", "600km", *words.split()]
    status, out, err = command("cluster", points, "--json", *options)
    assert_allclose(json.loads(out)["bandwidth"], 600 / radius)
    assert "600 km" in err
    command("density", points, "--regions", 50, "--output", "r.geojson", *options)
    region = json.loads(Path("r.geojson").read_text())["features"][0]["properties"]
    assert_allclose(region["area_km2"], region["area_sr"] * radius**2)
    command("scan", points, "--range", "600km", "900km", "--selectors", "none", "--output", "s.csv", *words.split())
    assert_allclose(pd.read_csv("s.csv")["h"].min(), 600 / radius)


def test_an_unknown_body_has_no_kilometres(command, points):
    status, _, err = command("cluster", points, "--body", "io", "--bandwidth", "300km")
    assert status == 2 and "--radius" in err
    status, out, _ = command("cluster", points, "--body", "io", "--bandwidth", "10deg")
    assert status == 0 and "km" not in out


def test_the_librarys_options_are_spelled_as_flags(command):
    Path("two.csv").write_text("a lon,a lat,b_lon,b_lat\n1,2,0.5,0.5\n3,4,x,0.6\n")
    assert "--lon 'a lon' --lat 'a lat', or --lon b_lon --lat b_lat" in command("cluster", "two.csv")[2]
    columns = ["--lon", "b_lon", "--lat", "b_lat", "--bandwidth", 0.1]
    assert "or use --skip-invalid to" in command("cluster", "two.csv", *columns)[2]
    assert "use --unit radians" in command("cluster", "two.csv", *columns, "--skip-invalid")[2]


def test_a_second_file_may_have_other_column_names(command, points):
    Path("at.csv").write_text("longitude,latitude\n10,20\n")
    status, out, _ = command("density", points, "--lon", "lon", "--lat", "lat", "--at", "at.csv")
    assert status == 0 and out.startswith("longitude,latitude,density")


def test_kilometres_away_from_a_globe_get_a_note(command):
    Path("sky.csv").write_text("ra,dec\n10,20\n11,21\n")
    assert "not places on a globe" in command("cluster", "sky.csv", "--bandwidth", "300km")[2]
    assert "globe" not in command("cluster", "sky.csv", "--bandwidth", "3deg")[2]


def test_kilometres_on_the_sky_need_a_radius(command):
    Path("sky.csv").write_text("ra,dec\n10,20\n11,21\n")
    status, _, err = command("cluster", "sky.csv", "--body", "sky", "--bandwidth", "300km")
    assert status == 2 and "--radius" in err


@pytest.mark.parametrize("body", ["earth", "sky"])
def test_kilometres_of_a_quantity_get_no_note(command, body):
    Path("lines.csv").write_text("trend,plunge,depth_km\n10,20,1\n12,22,3\n100,40,9\n")
    status, _, err = command("cluster", "lines.csv", "--with", "depth_km", "--bandwidth", "5deg,5km", "--body", body)
    assert status == 0 and "globe" not in err


def test_advice_to_smooth_more_is_given_once(command):
    command("simulate", "--q", 100, "--clusters", 3, "--kappa", 80, "--n", 60, "--output", "high.csv")
    assert command("cluster", "high.csv")[2].count("--bandwidth stable") == 1
