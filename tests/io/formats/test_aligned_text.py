"""Tables that are aligned by spaces, or that follow a preamble."""

import pandas as pd
import pytest
from numpy.testing import assert_allclose

import dirshift
from dirshift import from_angles, from_lonlat

LONS, LATS = [13.4, 13.5, 13.6, 13.7, 13.8, 13.9], [42.3, 42.2, 42.1, 42.4, 42.5, 42.6]
PLACES = from_lonlat(LONS, LATS)
PREAMBLE = "Sources of lightning\nStations: id, name, lat, lon\nStation: A  North  34.1  -101.6  990\n*** data ***\n"


def rows(pattern):
    return "".join(pattern.format(lon=lon, lat=lat) + "\n" for lon, lat in zip(LONS, LATS, strict=True))


@pytest.mark.parametrize(
    ("pattern", "lon"),
    [
        ("2020 01 01    {lon}    {lat}   11.1", 4),
        ("20 01 01    {lon}    {lat}   11.1", 4),
        ("7    {lon} {lat}    11.1    2.5", 2),
    ],
)
def test_numbers_one_space_apart_are_columns(read, pattern, lon):
    assert_allclose(read(rows(pattern), lon=lon, lat=lon + 1), PLACES)


def test_a_sexagesimal_pair_stays_two_columns(read):
    assert_allclose(
        read("10 30 00   +20 15 00\n110 45 00   -05 30 00\n", lon=1, lat=2), from_lonlat([10.5, 110.75], [20.25, -5.5])
    )


def test_one_sexagesimal_angle_stays_whole(read):
    with pytest.warns(UserWarning, match="one space apart"):
        assert_allclose(read("a0   123 45 00.0\na1   10 30 00.0\n", angle=2), from_angles([123.75, 10.5]))


def test_words_one_space_apart_get_a_warning(read):
    with pytest.warns(UserWarning, match="one space apart"):
        assert_allclose(read(rows("2020-01-01 10:00    {lon}    {lat}"), lon=2, lat=3), PLACES)


@pytest.mark.filterwarnings("ignore:.*taken as a preamble")
@pytest.mark.parametrize("copies", [1, 3, 150])
@pytest.mark.parametrize("pattern", ["  1.0   {lat}  {lon}", "1.0,{lat},{lon}"])
def test_a_preamble_of_any_length(read, copies, pattern):
    assert_allclose(read(PREAMBLE * copies + rows(pattern), lon=3, lat=2), PLACES)


def test_lines_can_be_skipped_and_keep_their_numbers(read):
    text = "1,2\n3,4\nlon,lat\n" + rows("{lon},{lat}")
    found = read(text, skip_lines=2)
    assert_allclose(found, PLACES)
    assert found.passed_over == {"lines skipped at the top": 2}
    with pytest.raises(ValueError, match="line 10"):
        read(text + "x,3\n", skip_lines=2)


def test_a_damaged_row_is_no_preamble(read):
    for before in ("", rows("{lon},{lat}")):
        with pytest.raises(ValueError, match="has 3 fields"):
            read("lon,lat\n" + before + "1,2,3\n" + rows("{lon},{lat}"))


def test_a_well_log(read):
    head = "~Version\nVERS. 2.0 : LAS\n~Well\nNULL.  -999.25 : null\n~Curve\nDEPT.M : depth\nAZIM.DEG : of the hole\n"
    found = read(head + "~A\n100 40.5\n101 -999.2500\n102\n 42\n")
    assert_allclose(found, from_angles([40.5, 42]))
    assert found.skipped == {"missing coordinates": 1}


def test_a_hint_offers_both_angles_of_a_pair(read):
    with pytest.raises(ValueError, match=r"angle=\[1, 2\]"):
        read("-55.4  -43.1  ALA\n-65.6  137.1  ALA\n-81.4  -45.6  GLY\n")


def test_an_index_of_times_counts_as_a_column():
    frame = pd.DataFrame({"lon": LONS, "lat": LATS}, pd.date_range("1970-01-02", periods=len(LONS)))
    assert_allclose(dirshift.read(frame, with_="time").vectors[:, 3], range(1, len(LONS) + 1))
