from datetime import UTC, datetime

import numpy as np
import pandas as pd
import pytest

import dirshift
from dirshift.spaces import Line, Product, Sphere

DAYS = datetime(2021, 7, 29, 18, 15, tzinfo=UTC).timestamp() / 86_400


def read(values, name="time", **options):
    return dirshift.read(pd.DataFrame({"lon": 100.0, "lat": 20.0, name: values}), with_=name, **options)


def written(catalogue):
    return {key: values[0] for key, values in catalogue.convention.coordinates(catalogue.vectors).items()}


@pytest.mark.parametrize(
    ("cell", "back"),
    [
        ("2021-07-29T18:15:00.000Z", "2021-07-29T18:15:00.000Z"),
        ("2021-07-29 23:45+05:30", "2021-07-29T23:45:00.000+05:30"),
        ("2021/07/29 10:15:00 -0800", "2021-07-29T10:15:00.000-08:00"),
        ("Thu, 29 Jul 2021 18:15:00 GMT", "2021-07-29T18:15:00.000Z"),
        *[
            (cell, "2021-07-29T18:15:00.000")
            for cell in ("29.07.2021 18:15", "7/29/2021 6:15 PM", "29/07/2021 18:15", "July 29, 2021 18:15")
            + ("20210729 1815", "20210729T181500", "202107291815", datetime(2021, 7, 29, 18, 15))
        ],
    ],
)
def test_spellings_of_one_time(cell, back):
    catalogue = read([cell])
    assert catalogue.vectors[0, 3] == pytest.approx(DAYS, abs=1e-9)
    assert written(catalogue)["time"] == back


@pytest.mark.parametrize("cells", [["2021-07-29", "18:15"], ["2021-07-29", "1815"], [datetime(2021, 7, 29), "6:15 pm"]])
def test_a_date_and_a_time_of_day(cells):
    table = pd.DataFrame([[100.0, 20.0, *cells]], columns=["lon", "lat", "date", "time"])
    assert dirshift.read(table, with_="date,time").vectors[:, 3:].tolist() == [[pytest.approx(DAYS, abs=1e-9)]]


def test_compact_dates_cross_the_end_of_a_month():
    catalogue = read(["20210731.0", "", "20210801.0"], "day")
    assert np.diff(catalogue.vectors[:, 3]) == 1 and catalogue.skipped == {"missing day": 1}


@pytest.mark.parametrize(
    ("name", "value", "days_per_unit", "is_dated"),
    [
        ("time", DAYS * 86_400, 1 / 86_400, True),
        ("time", DAYS * 86_400e3, 1 / 86_400e3, True),
        ("elapsed_time_ms", 2e9, 1 / 86_400e3, False),
        ("gps_time", 1.3e9, None, False),
        ("age (yr)", 5, 365.25, False),
        ("MJD", 59_000, 1, False),
        ("temp_min", 5, None, False),
        ("speed (m/s)", 5, None, False),
    ],
)
def test_units_of_time(name, value, days_per_unit, is_dated):
    catalogue = read([value], name)
    assert catalogue.convention.quantities[0].days_per_unit == pytest.approx(days_per_unit)
    assert written(catalogue).get("time_utc") == ("2021-07-29T18:15:00Z" if is_dated else None)


def test_every_row_is_used_or_counted():
    table = pd.DataFrame(
        {"angle": ["10", "", "30", "40", "50", "60"], "v": ["1", "2", "", "x", "5", "6"], "w": [1, 1, 1, 1, -1, 2]}
    )
    with pytest.raises(ValueError, match="column 'v': 'x' is not a number"):
        dirshift.read(table, with_="v")
    catalogue = dirshift.read(table, with_="v", weights="w", skip_invalid=True)
    assert catalogue.skipped == {"missing coordinates": 1, "invalid v": 1, "missing v": 1, "invalid weight": 1}
    assert catalogue.vectors[:, 2].tolist() == [1, 6] and catalogue.weights.tolist() == [1, 2]
    assert catalogue.space == Product(Sphere(1), Line())


def test_suspicious_values_get_a_warning_or_an_error():
    with pytest.warns(dirshift.DirshiftWarning, match="code for a missing value"):
        assert read([2, 18, 7, -999, -9999], "speed").skipped == {"missing speed": 2}
    assert not read([2, 80, 99], "speed").skipped
    with pytest.warns(dirshift.DirshiftWarning, match="'1900-01-01' lies far"):
        read([f"2021-07-{day:02}" for day in range(1, 31)] + ["1900-01-01"])
    with pytest.warns(dirshift.DirshiftWarning, match="only some times"):
        read(["2021-07-29 10:00+02:00", "2021-07-30 10:00"])
    with pytest.raises(ValueError, match="whether the day or the month comes first"):
        read(["01/02/2021", "03/04/2021"])
    with pytest.raises(ValueError, match="'2021-02-30' is not a date"):
        read(["2021-02-27", "2021-02-28", "2021-02-30"])


def test_a_torus():
    table = pd.DataFrame({"Phi": [-60, 360, -120], "Psi": [320, 10, 140], "a,b": [10, 20, 30]})
    catalogue = dirshift.read(table)
    assert catalogue.space == Product(Sphere(1), Sphere(1)) and catalogue.skipped == {"missing coordinates": 1}
    assert written(catalogue) == {"Phi": pytest.approx(-60), "Psi": pytest.approx(320)}
    assert dirshift.read(table, angle=[3, "psi", "phi"]).space.q == 3
    assert dirshift.read(table, angle="a,b").space == Sphere(1)
    with pytest.raises(ValueError, match="given twice"):
        dirshift.read(table, with_="psi")


@pytest.mark.parametrize(
    "cell", ["2021-07-29T18:15", "29.07.2021 18:15", "July 29, 2021 6:15 p. m.", "20210729 1815", "2021/07/28 42:15"]
)
def test_a_date_is_the_same_on_a_line_and_on_a_cycle(cell):
    assert read([cell]).vectors[0, 3] == pytest.approx(DAYS, abs=1e-9)
    assert written(dirshift.read(pd.DataFrame({"t": [cell]}), angle="t", period="week"))["time"] == "Thu 18:15"


def test_stray_cells_among_iso_dates_on_a_cycle():
    table = pd.DataFrame({"t": ["2021-07-26", "2021-07-27", "2021-07-28", "2021-W30-4@12:00", "07/08/2021"]})
    with pytest.raises(ValueError, match="'07/08/2021' is not a date"):
        dirshift.read(table, angle="t", period="week")
    found = dirshift.read(table, angle="t", period="week", skip_invalid=True)
    assert found.convention.coordinates(found.vectors)["angle"] == pytest.approx([0, 1, 2, 3.5])
