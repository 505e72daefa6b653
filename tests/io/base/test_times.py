import calendar
from datetime import datetime, timedelta, timezone

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from dirshift.io.base import times

# Arrow parses the first, and our patterns the second.
SPELLINGS = st.sampled_from([datetime.isoformat, lambda date: date.strftime("%d %b %Y %H:%M:%S %z")])
ZONED_DATES = st.builds(
    datetime.fromtimestamp,
    st.integers(-(10**9), 4 * 10**9),
    st.integers(-48, 56).map(lambda quarters: timezone(timedelta(minutes=15 * quarters))),
)


def parse(texts):
    return times.parse_dates(pd.Series(texts, dtype="string[pyarrow]"))


@given(st.lists(ZONED_DATES, min_size=1, max_size=5), SPELLINGS)
def test_dates_against_the_standard_library(dates, spell):
    parsed = parse([*map(spell, dates), "NA"])
    assert_allclose(parsed.days_since_1970() * 86_400, [*map(datetime.timestamp, dates), np.nan], atol=1e-3)
    for row, date in enumerate(dates):
        day = (date.hour + date.minute / 60 + date.second / 3600) / 24
        in_common_year = datetime(2001, date.month, min(date.day, calendar.monthrange(2001, date.month)[1]))
        year = (in_common_year.timetuple().tm_yday - 1 + day) / 365
        phases = [parsed.phases(cycle)[row] for cycle in ("day", "week", "year")]
        assert phases == pytest.approx([day, (date.weekday() + day) / 7, year], abs=1e-12)


def test_one_time_of_day_has_exactly_one_phase():
    assert_array_equal(parse(["1971-01-01 08:00", "2021-07-29 08:00"]).phases("day"), 1 / 3)


@pytest.mark.parametrize(
    "text", ["2021-02-30", "2021-07-29 13:00 PM", "2021-07-29 4500", "2021-W54-1", "2021-W30-4+05", "soon"]
)
def test_invalid_dates(text):
    assert np.isnat(parse(["2021-07-29", text]).local).tolist() == [False, True]


@pytest.mark.parametrize("ending", ["T18.5", " 18:15.5", "@18.5", "+02:00", ".12", "/14"])
def test_what_only_resembles_a_time_is_invalid(ending):
    assert np.isnat(parse(["2021-07-29", f"2021-07-12{ending}"]).local).tolist() == [False, True]


@pytest.mark.parametrize(
    ("text", "local"),
    [
        ("2021-W30-4", "2021-07-29"),
        ("2021W30", "2021-07-26"),
        ("2020-W53-5T18:15Z", "2021-01-01T18:15"),
        ("2021-07-29T18:15:49.Z", "2021-07-29T18:15:49"),
        ("20210729", "2021-07-29"),
        ("2021-07-29-18:15", "2021-07-29T18:15"),
        ("2021-07-29+18:15", "2021-07-29T18:15"),
        ("2021/07/29/18:15", "2021-07-29T18:15"),
        ("2021-07-29\u00a06:15 PM", "2021-07-29T18:15"),
        ("20210729-181549250", "2021-07-29T18:15:49.25"),
        ("2021-07-29 18:15:49:250", "2021-07-29T18:15:49.25"),
    ],
)
def test_rare_spellings_among_iso_dates(text, local):
    parsed = parse(["2021-07-01", text])
    assert parsed.local[1] == np.datetime64(local)
    assert parsed.has_time[1] == ("T" in local)
    assert not times.is_date(text)


def test_a_zone_with_seconds():
    text = "1930-07-29T18:15:00+01:19:32"
    assert parse([text]).days_since_1970() * 86_400 == pytest.approx(datetime.fromisoformat(text).timestamp(), abs=1e-3)


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("23:30", 23.5),
        ("12:15 a. m.", 0.25),
        ("6pm", 18),
        ("26:00:36+02:00", 26.01),
        ("1815", None),
        ("10:30 -74", None),
    ],
)
def test_times_of_day(text, hours):
    assert times.clock_hours(text) == pytest.approx(hours)
