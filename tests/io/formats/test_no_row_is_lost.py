import csv
import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from dirshift import DirshiftWarning, from_lonlat
from dirshift._base.errors import InputError

from ..files import FILES

pytestmark = pytest.mark.filterwarnings("ignore::dirshift.DirshiftWarning")
with_fixtures = settings(max_examples=150, suppress_health_check=[HealthCheck.function_scoped_fixture])

REMARKS = [
    "",
    "pond",
    "#12",
    "#VALUE!",
    "(unknown)",
    "m",
    "wind direction",
    "lat",
    "NA",
    "-",
    "a, b; c",
    "x\ny",
    '5" pipe',
]
GAPS = ["", "NA", "#VALUE!", "#DIV/0!", "-", "-999", "M"]
ROW = st.tuples(
    st.sampled_from(REMARKS),
    st.one_of(st.tuples(st.integers(-170, 170), st.integers(-80, 80)), st.tuples(*[st.sampled_from(GAPS)] * 2)),
)


def test_a_row_that_starts_with_a_spreadsheet_error_may_have_a_cell_of_two_lines(read):
    found = read('lat,lon,remark\n1,2,a\n#VALUE!,,"x\ny"\n3,4,b\n')
    assert found.table["remark"].tolist() == ["a", "x\ny", "b"]


@with_fixtures
@given(
    rows=st.lists(ROW, max_size=12),
    filler=st.sampled_from([3, 300]),  # large tables take another parser
    at=st.floats(0, 1),
    separator=st.sampled_from(",;\t|"),
    order=st.permutations(range(4)),
    title=st.sampled_from(["", "Sites\n\n", "# lon and lat of sites\n"]),
    between=st.sampled_from(["", "", "\n", "# a comment\n"]),
    footer=st.sampled_from(["", "End of list\n", "\n# done\n"]),
)
@pytest.mark.slow
def test_every_row_is_used_or_counted(command, read, rows, filler, at, separator, order, title, between, footer):
    plain = [("site", (20, 30))] * filler
    rows = plain[: int(at * filler)] + rows + plain[int(at * filler) :]
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, lineterminator="\n")
    writer.writerow(np.array(["remark", "lon", "lat", "id"])[order])
    for number, (remark, point) in enumerate(rows):
        writer.writerow(np.array([remark, *point, f"r{number}"])[order])
        text.write(between * (number % 5 == 1))
    found = read(title + text.getvalue() + footer)

    points = [point for _, point in rows if isinstance(point[0], int)]
    assert_allclose(found.vectors, from_lonlat(*np.transpose(points)))
    assert sum(found.skipped.values()) == len(rows) - len(points)
    assert found.table["remark"].tolist() == [remark for remark, _ in rows]
    assert command("cluster", "f", "--bandwidth", 1, "--output", "o.csv")[0] == 0
    assert pd.read_csv("o.csv")["id"].tolist() == [f"r{number}" for number in range(len(rows))]


@with_fixtures
@given(
    count=st.sampled_from([8, 400]),
    strays=st.lists(st.tuples(st.floats(0, 0.99), st.sampled_from(['"Old Mill', 'gate 3"', '"Old" Mill', '"']))),
    separator=st.sampled_from(",;\t|"),
    column=st.integers(0, 2),
)
def test_stray_quotes_swallow_no_row(read, count, strays, separator, column):
    remarks = {int(share * count): remark for share, remark in strays}
    lines = [["lon", "lat"], *([str(row % 90 + 10), "50"] for row in range(count))]
    for row, line in enumerate(lines, -1):
        line.insert(column, remarks.get(row, "remark"))
    try:
        found = read("".join(separator.join(line) + "\n" for line in lines))
    except InputError as error:
        assert separator in ",;" and "quotation mark that is never closed" in str(error)
    else:
        assert_allclose(found.vectors, from_lonlat(np.arange(count) % 90 + 10, [50] * count))


@pytest.mark.parametrize("count", [4, 400])
@pytest.mark.parametrize("separator", " \t,")
@pytest.mark.parametrize("name", ["{}", '"{}"', '"site{}"'])
def test_a_header_one_name_short_shifts_no_column(read, count, separator, name):
    lines = [['"lon"', '"lat"'], *([name.format(row + 1), str(10 + row % 7), "45"] for row in range(count))]
    found = read("".join(separator.join(line) + "\n" for line in lines))
    assert_allclose(found.vectors, from_lonlat(10 + np.arange(count) % 7, [45] * count))


@pytest.mark.filterwarnings("error::dirshift.DirshiftWarning")
def test_row_names_that_could_be_data_get_a_warning(read):
    with pytest.warns(DirshiftWarning, match="one name short"):
        read("lon,lat\n17,50,5\n11,51,6\n")


def test_rows_without_a_header_are_not_taken_for_one(read):
    assert read("a,NA,NA\nb,,\nc,10,50\nd,11,51\n", lon=2, lat=3).skipped == {"missing coordinates": 2}


@pytest.mark.parametrize("copies", [1, 400])
def test_what_is_not_a_row_is_counted_too(read, copies):
    found = read("id,lon,lat\n" + "a,10,50\n" * copies + "id,lon,lat\n# 7,11,51\nb,12,52\n\nSource: survey\n")
    assert len(found.table) == copies + 1
    assert found.passed_over == {"comments, footers or repeated headers": 3}


OWN_PARSERS = [
    "csv",
    "zip",
    "ods",
    "geojson",
    "geojson lines",
    "collection",
    "json of lists",
    "kml",
    "gpx",
    "quakeml",
    "wkt",
]
FRAGMENTS = [
    b'"',
    b"\n",
    b",",
    b"#",
    b"\0",
    b"\xff",
    b"[",
    b"}",
    b"null",
    b"1e999",
    b"-",
    b"<",
    b"N",
    b":",
    b"\\ud800",
    b" ",
]


@pytest.mark.parametrize("name", OWN_PARSERS)
def test_only_our_own_error_escapes_from_damaged_files(read, name):
    whole = FILES[name]()
    rng = np.random.default_rng(0)
    for _ in range(100):
        data = bytearray(whole)
        for start in rng.integers(len(whole), size=rng.integers(1, 4)):
            data[start : start + rng.choice([0, 1, 9, 60])] = FRAGMENTS[rng.integers(len(FRAGMENTS))]
        try:
            found = read(bytes(data), skip_invalid=True)
        except InputError:
            continue
        assert len(found.vectors) + sum(found.skipped.values()) == len(found.table)
        assert_allclose(np.linalg.norm(found.vectors, axis=1), 1)
