import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

WITH_TIME = ("cluster", "events.csv", "--with", "time")


@pytest.fixture
def events(command):
    """Two bursts at one place. The first row has no time."""
    rng = np.random.default_rng(0)
    hours = rng.normal(np.repeat([240, 1200], [90, 60]), 40)
    times = (pd.Timestamp("2021-07-01") + pd.to_timedelta(hours, "h")).strftime("%Y-%m-%d %H:%M+09:00").tolist()
    columns = {"lon": rng.normal(179.8, 0.5, 150), "lat": rng.normal(35, 0.5, 150), "time": ["", *times[1:]]}
    columns |= {"size": rng.gamma(9, 1, 150), "$x^": rng.normal(size=150), "same": 4}
    pd.DataFrame(columns).to_csv("events.csv", index=False)


def test_modes_come_back_as_dates_and_every_row_is_kept(command, events):
    status, out, err = command(*WITH_TIME, "--bandwidth", "300km,96h", "--json", "--output", "rows.geojson")
    summary = json.loads(out)
    assert status == 0 and "149 used, 1 skipped (1 missing time)" in err
    assert summary["bandwidth"] == pytest.approx([300 / 6371.0088, 4])
    first, second = (pd.Timestamp(mode["time"]) for mode in summary["modes"])
    assert abs(first - pd.Timestamp("2021-07-11T00+09:00")) < pd.Timedelta(hours=12) and second.month == 8
    assert summary["modes"][0]["time"].endswith("+09:00")
    features = json.loads(Path("rows.geojson").read_text())["features"]
    assert [feature["properties"]["cluster"] for feature in features] == [None] + [0] * 89 + [1] * 60


def test_the_scale_is_told_and_can_be_set(command, events):
    assert "count as equally far (from the data" in command(*WITH_TIME, "--auto")[1]
    summary = json.loads(command(*WITH_TIME, "--auto", "--scale", "1km,1y", "--json")[1])
    assert summary["scale"] == pytest.approx([1 / 6371.0088, 365.25]) and len(summary["modes"]) == 1


def test_a_column_may_have_the_name_of_a_result(command, events):
    command(*WITH_TIME, "--with", "size", "--bandwidth", "5deg,4,20", "--modes", "modes.csv")
    modes = pd.read_csv("modes.csv")
    assert modes["size"].tolist() == [89, 60] and modes["size_2"].between(8, 10).all()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--with time --bandwidth 300km", "needs 2 values, one a factor (for 'lon' and 'lat', then 'time'), but has 1"),
        ("--bandwidth 300km,4d", "needs 1 value"),
        ("--with time --bandwidth 4d,300km", "4d is a time"),
        ("--with size --bandwidth 1,4d", "4d does not suit column 'size'"),
        ("--with same", "column 'same' is constant"),
        ("--angle lon,same", "column 'same' is constant"),
        ("--with time --bandwidth lscv", "--bandwidth lscv does not work on a product"),
        ("--with time --scale 1,1", "--scale needs --auto"),
        ("--with time,size", "share no unit"),
    ],
)
def test_mistakes(command, events, options, message):
    status, _, err = command("cluster", "events.csv", *options.split())
    assert status == 2 and message in err


def test_density_at_other_points(command, events):
    Path("at.csv").write_text("lon,lat,time\n179.8,35,2021-07-10T15:00Z\n179.8,35,2021-07-31T00:00Z\n")
    command("density", "events.csv", "--with", "time", "--bandwidth", "1deg,2d", "--at", "at.csv", "--output", "o.csv")
    at_burst, between = pd.read_csv("o.csv")["density"]
    assert at_burst > 10 and between < 1e-6


@pytest.mark.parametrize(
    ("words", "texts"),
    [
        ("cluster --with time --auto", ["Aug", "time"]),
        ("cluster --with size,$x^ --significance 0.05", ["size", "$x^"]),
        ("cluster --angle lon --with size", ["Radius: size"]),
        ("cluster --angle lon,lat --bandwidth 1deg", ["lon (degrees)", "lat (degrees)"]),
        ("ridges --angle lon --with size", ["Radius: size"]),
        ("density --with time", ["The directions alone", "log10 of the joint density"]),
    ],
)
def test_pictures(command, events, words, texts):
    name, *options = words.split()
    assert command(name, "events.csv", *options, "--plot", "picture.svg")[0] == 0
    picture = Path("picture.svg").read_text()
    assert all(f"<!-- {text} -->" in picture for text in texts)
