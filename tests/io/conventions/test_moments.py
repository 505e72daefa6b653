"""A moment may be spread over several columns, in any usual spelling."""

import warnings
from datetime import UTC, datetime, timedelta

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import dirshift
from dirshift import to_angles

from ..files import written

# The header, and how a row is written.
LAYOUTS = {
    "year,month,day,hour,minute,second": "%Y,%m,%d,%H,%M,%S",
    "DD,MM,YYYY,hh,mm ,ss": "%d,%m,%Y,%H,%M,%S",
    "col1,col2,col3,col4,col5,col6": "%Y,%m,%d,%H,%M,%S",
    "Year,Month,Day,Time": "%Y,%b,%d,%H:%M:%S",
    "year,doy,hour,min,sec": "%Y,%j,%H,%M,%S",
    "date,time": "%Y%m%d,%H%M%S",
    "time,date": "%I:%M:%S %p,%d.%m.%Y",
    "date,hour,minute,second": "%Y-%m-%d,%H,%M,%S",
    "DATE OCC,TIME OCC": "%m/%d/%Y 12:00:00 AM,%H%M%S",
    "day,clock": "%Y-%m-%dT00:00:00.000,%H:%M:%S",
    "when": "%d %B %Y - %I:%M:%S %p",
    "moment": "%d %b %Y at %H:%M:%S",
}
SETTLES_THE_ORDER = datetime(2020, 2, 29, 23, 59, 58)


def table(header, rows):
    return "angle," + header + "\n" + "".join(f"{40 + number},{row}\n" for number, row in enumerate(rows))


def numbers(header):
    return ",".join(str(number + 2) for number in range(header.count(",") + 1))


@pytest.mark.parametrize("header", LAYOUTS)
@settings(max_examples=5, derandomize=True, deadline=None)
@given(st.lists(st.integers(0, 10**8), min_size=1, max_size=4))
def test_every_layout_gives_the_moment_and_its_phase(tmp_path_factory, header, seconds):
    moments = [SETTLES_THE_ORDER + timedelta(seconds=own) for own in [0, *seconds]]
    (path := tmp_path_factory.mktemp("moments") / "f").write_text(
        table(header, (f"{own:{LAYOUTS[header]}}" for own in moments))
    )
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*lies far from")
        days = dirshift.read(path, angle=1, with_=numbers(header)).vectors[:, 2]
    assert_allclose(days * 86_400, [own.replace(tzinfo=UTC).timestamp() for own in moments], rtol=0, atol=1e-3)
    hours = [own.hour + own.minute / 60 + own.second / 3600 for own in moments]
    assert_allclose(
        dirshift.read(path, angle=numbers(header), period="day"), dirshift.from_angles(hours, 24), atol=1e-9
    )


@pytest.mark.parametrize(
    ("header", "row", "expected"),
    [
        ("date,hour", "2022-06-20,7", "2022-06-20T07:00:00"),
        ("date,hour", "2022-06-20,7.5", "2022-06-20T07:30:00"),
        ("date,hour", "2022-06-20,700", "2022-06-20T07:00:00"),
        ("date,time", "2022-06-20,12:00 PDT", "2022-06-20T12:00:00-07:00"),
        ("date", "2022-06-20 6:15 PM CEST", "2022-06-20T18:15:00+02:00"),
        ("date", "2022-06-20 12:00 CST", "2022-06-20T12:00:00"),
        ("year,month,day", "1693,1,11", "1693-01-11"),
        ("date,time (s)", "2022-06-20,43200", "2022-06-20T12:00:00"),
        ("date,time_min", "2022-06-20,720", "2022-06-20T12:00:00"),
        ("iyear,imonth,iday", "1999,12,31", "1999-12-31"),
        ("year,day", "2021,200.5", "2021-07-19T12:00:00"),
        ("year,month", "2001,3", "2001-03-01"),
    ],
)
def test_one_moment(read, header, row, expected):
    found = read(table(header, [row]), angle=1, with_=header)
    assert found.convention.coordinates(found.vectors)["date"][0].replace(".000", "") == expected


def test_an_ambiguous_zone_is_settled_by_its_companion(read):
    days = read(table("t", ["2022-03-13 01:30 CST", "2022-03-13 03:30 CDT"]), angle=1, with_="t").vectors[:, 2]
    assert days[1] - days[0] == pytest.approx(1 / 24)


def test_a_missing_part_is_counted_and_an_impossible_one_refused(read):
    text = table("year,month,day", ["2021,1,2", "2021,,3", "2021,2,30", "2021,13,1"])
    with pytest.raises(ValueError, match="line 5, column 'month': '13' is no month"):
        read(text, with_="year,month,day")
    skipped = read(text, with_="year,month,day", skip_invalid=True).skipped
    assert skipped == {"missing month": 1, "invalid day": 1, "invalid month": 1}


def test_years_of_two_digits_get_a_question(read):
    with pytest.raises(ValueError, match="century"):
        read(table("yy,mm,dd", ["99,1,2", "01,2,3"]), with_="yy,mm,dd")


def test_three_lengths_are_no_date(read):
    assert read(table("x,y,z", ["2001,3,4", "2000,1,2"]), angle=1, with_="x,y,z").vectors.shape == (2, 5)


def test_doubtful_times_are_refused(read):
    with pytest.raises(ValueError, match="fractions of a day"):
        read(table("date,time", ["2022-06-20,0.25", "2022-06-20,0.75"]), angle=1, with_="date,time")
    with pytest.raises(ValueError, match="'5959' is not a time"):
        read(table("date,time", ["2022-06-20,130", "2022-06-20,5959"]), angle=1, with_="date,time")


def test_a_phase_needs_only_its_last_parts(read):
    for header, row, period, expected in [
        ("month,day", "3,15", "year", "Mar 15"),
        ("hour,minute", "18,59", "day", "18:59"),
    ]:
        found = read(table(header, [row]), angle=header, period=period)
        assert found.convention.coordinates(found.vectors)["time"][0] == expected


def test_a_date_has_one_phase_in_all_years(read):
    found = read("date\n2020-02-15\n2021-02-15\n2020-12-31\n2021-12-31\n", angle="date", period="year")
    assert found.convention.coordinates(found.vectors)["time"].tolist() == ["Feb 15", "Feb 15", "Dec 31", "Dec 31"]


def test_one_column_of_dotted_dates_on_a_cycle(read):
    found = read("when\n13.07.2021 10:00\n14.07.2021 22:30\n", angle="when", period="day")
    assert_allclose(to_angles(found.vectors, 24) % 24, [10, 22.5])


def test_workbooks_count_hours_past_midnight(read):
    xlwt = pytest.importorskip("xlwt")
    old, new = xlwt.Workbook(), openpyxl.Workbook()
    sheet = old.add_sheet("times")
    sheet.write(0, 0, "time")
    new.active.append(["time"])
    for row, hours in enumerate([23.5, 24, 25.5], 1):
        sheet.write(row, 0, hours / 24, xlwt.easyxf(num_format_str="h:mm"))
        new.active.cell(row + 1, 1, hours / 24).number_format = "h:mm"
    for book in (old, new):
        assert_allclose(read(written(book.save)), dirshift.from_angles([23.5, 0, 1.5], 24), atol=1e-9)
