import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from dirshift.io.base import values


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("59°12'7.7\"N", 59.20213889),
        ("N 59 12 7.7", 59.20213889),
        ("59° 12′ 7,7″ S", -59.20213889),
        ("59°12’7.7”s", -59.20213889),
        ("S 37", -37),
        ("12.5 W", -12.5),
        ("12.5s", -12.5),
        ("−12.5", -12.5),
        ("-00 30", -0.5),
        ("05h34m31.9s", 5.57552778),
        ("+22d00m52s", 22.01444444),
        ("05:34:31.9", 5.57552778),
    ],
)
def test_angles(text, value):
    assert_allclose(values.parse_cell(text).value, value)


@pytest.mark.parametrize(
    "text", ["12 75", "1.5 30", "N 12 S", "-12 N", "1,234.5", "12.3.4", "2020-01-05", "1_0", "abc"]
)
def test_unreadable_angles(text):
    assert values.parse_cell(text) is None


@given(
    st.integers(0, 89),
    st.integers(0, 59),
    st.integers(0, 599),
    st.sampled_from(["{}°{}'{}\"", "{} {} {}", "{}:{}:{}", "{}d{}m{}s"]),
)
def test_sexagesimal(degrees, minutes, tenths, form):
    assert_allclose(
        values.parse_cell("-" + form.format(degrees, minutes, tenths / 10)).value,
        -(degrees + minutes / 60 + tenths / 36000),
    )
