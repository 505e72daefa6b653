"""The labels of every kind of axis, read as a person reads them and compared with a row's true coordinates."""

import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from .actions import canvas, corner, described, drag, explored, search, wheel
from .painted import FAINT, assert_legible, painted, words

pytestmark = pytest.mark.slow

ROWS = 200
# Turns of the wheel: far out, and then in by some six times at each step.
ZOOMS = [0, 1300, -700, -700, *[-600] * 6]
DAY = pd.Timedelta(days=1)
EPOCH = pd.Timestamp("1970-01-01")
HAITI = pd.Timestamp("2021-08-14 12:29:08")
NAMED_NUMBERS = {"π": np.pi, "−π": -np.pi, "2π": 2 * np.pi, "N": 0, "E": 90, "S": 180, "W": 270}


def around(value, deviation, seed):
    """The first row has the value itself."""
    return value + np.r_[0, np.random.default_rng(seed).normal(0, deviation, ROWS - 1)]


def pin_first_row(open_page, table, bandwidth, number=0, viewport=None, **reading):
    page = explored(table.assign(id=[f"#{row}#" for row in range(ROWS)]), bandwidth, **reading)
    tab = open_page(page, **({"viewport": viewport} if viewport else {}))
    search(tab, "#0#")
    canvas(tab, number).press("0")
    return tab


def zoom_at_row(tab, number, pixels):
    wheel(tab, corner(tab, number) + painted(tab, number)[1], pixels)


def number_of(text):
    return NAMED_NUMBERS[text] if text in NAMED_NUMBERS else float(text.replace("−", "-").rstrip("°"))


def hours_of(text):
    return sum(float(part) / 60**power for power, part in enumerate(text.split(":")))


def read_numbers(texts):
    return [(text.x, number_of(text.text)) for text in texts]


def read_clock(texts):
    return [(text.x, hours_of(text.text)) for text in texts]


def read_dates(texts):
    """A time is on the day that is written below it, or else on the last day to its left."""
    days = [(text.x, (pd.Timestamp(text.text) - EPOCH) / DAY) for text in texts if ":" not in text.text]
    times = read_clock(text for text in texts if ":" in text.text)
    return [(x, max(day for at, day in days if at <= x) + hours / 24) for x, hours in times] or days


def assert_axis_holds(ticks, pixel, value, period=None):
    """The ticks, which are pixels with ascending values, lie on one line with the row."""
    pixels, values = np.transpose(sorted(ticks))
    assert len(pixels) >= 2
    if period:
        values = values[0] + np.r_[0, np.cumsum(np.diff(values) % period)]
    per_pixel = (values[-1] - values[0]) / (pixels[-1] - pixels[0])
    errors = values - value - (pixels - pixel) * per_pixel
    if period:
        errors -= period * np.round(errors[0] / period)
    assert per_pixel > 0
    assert_allclose(errors / per_pixel, 0, atol=1)


def assert_chart_holds(tab, number, point, read=read_numbers, periods=(None, None)):
    texts, circle = painted(tab, number)
    assert_legible(texts, canvas(tab, number).bounding_box())
    across = read([text for text in texts if text.colour == FAINT and text.align == "center"])
    upwards = [(-text.y, number_of(text.text)) for text in texts if text.align == "right"]
    assert_axis_holds(across, circle[0], point[0], periods[0])
    assert_axis_holds(upwards, -circle[1], point[1], periods[1])


def quakes():
    times = HAITI + around(0, 15, 0) * DAY
    columns = {"lon": (around(-173.48225, 3, 1) + 180) % 360 - 180, "lat": around(18.4, 0.1, 2)}
    return pd.DataFrame(columns | {"time": pd.DatetimeIndex(times).strftime("%Y-%m-%dT%H:%M:%SZ")})


def test_a_timeline_dates_a_row_at_every_zoom(open_page):
    tab = pin_first_row(open_page, quakes(), [0.1, 30], 1, {"width": 1920, "height": 1080}, with_="time")
    point = (HAITI - EPOCH) / DAY, -173.48225
    for pixels in [1300, *[-295] * 19]:  # down to a few seconds
        zoom_at_row(tab, 1, pixels)
        assert_chart_holds(tab, 1, point, read_dates, (None, 360))
    assert re.search(r"time \(UTC\) from 2021-08-14 12:2[89]:\d\d\S* to 2021-08-14 12:29:\d\d", described(tab, 1))


def test_a_timelines_longitudes_keep_their_signs_at_every_zoom(open_page):
    tab = pin_first_row(open_page, quakes(), [0.1, 30], 1, with_="time")
    tab.keyboard.down("Shift")
    for pixels in ZOOMS:
        zoom_at_row(tab, 1, pixels)
        assert_chart_holds(tab, 1, ((HAITI - EPOCH) / DAY, -173.48225), read_dates, (None, 360))


@pytest.mark.filterwarnings("ignore:.*was taken as a line")
def test_times_of_day_read_as_a_clock(open_page):
    times = (pd.Timestamp("2021-01-01 13:47:10") + around(0, 0.05, 0) * DAY).tolist()
    table = quakes().assign(time=[f"{time:%H:%M:%S}" for time in times])
    tab = pin_first_row(open_page, table, [0.1, 3], 1, with_="time")
    for pixels in [0, *[-450] * 5]:
        zoom_at_row(tab, 1, pixels)
        assert_chart_holds(tab, 1, (hours_of("13:47:10"), -173.48225), read_clock, (None, 360))


def test_times_of_day_that_wrap_read_as_a_clock(open_page):
    times = (pd.Timestamp("2021-01-01 23:41:00") + around(0, 0.05, 0) * DAY).tolist()
    table = pd.DataFrame({"hour": [f"{time:%H:%M:%S}" for time in times], "time": quakes()["time"]})
    tab = pin_first_row(open_page, table, [0.5, 30], 1, angle="hour", with_="time")
    texts, circle = painted(tab, 1)
    ticks = [(-text.y, hours_of(text.text)) for text in texts if text.align == "right"]
    assert_axis_holds(ticks, -circle[1], hours_of("23:41"), 24)
    assert re.search(r"from \d\d:\d\d to 0\d:\d\d$", described(tab, 1))


@pytest.mark.parametrize("unit, turn, ends", [("degrees", 360, ["−180", "180"]), ("radians", 2 * np.pi, ["−π", "π"])])
def test_a_ramachandran_square_is_true_past_its_edges(open_page, unit, turn, ends):
    point = np.array([0.43, -0.41]) * turn
    phi, psi = ((around(angle, turn / 15, seed) + turn / 2) % turn - turn / 2 for seed, angle in enumerate(point))
    tab = pin_first_row(open_page, pd.DataFrame({"phi": phi, "psi": psi}), [0.3, 0.3], unit=unit)
    for align in ("center", "right"):
        assert [text.text for text in painted(tab)[0] if text.align == align and text.text in ends] == ends
    drag(tab, -260, -230)
    for pixels in ZOOMS:
        zoom_at_row(tab, 0, pixels)
        assert_chart_holds(tab, 0, point, periods=(turn, turn))


def test_a_plane_of_long_numbers_is_true_at_every_zoom(open_page):
    point = -1234567.891, -7654321.123
    table = quakes().drop(columns="time").assign(vx=around(point[0], 50, 3), vy=around(point[1], 50, 4))
    tab = pin_first_row(open_page, table, [0.1, 100], 1, {"width": 1600, "height": 700}, with_="vx,vy")
    for pixels in ZOOMS:
        zoom_at_row(tab, 1, pixels)
        assert_chart_holds(tab, 1, point)


def test_a_globes_graticule_is_true_at_every_zoom(open_page):
    table = pd.DataFrame({"lon": around(-78.51234, 0.1, 0), "lat": around(-1.23456, 0.1, 1)})
    tab = pin_first_row(open_page, table, 0.01)
    for pixels in [0, *[-450] * 5]:
        zoom_at_row(tab, 0, pixels)
        texts, circle = painted(tab)
        meridians = [(text.x, -number_of(text.text[:-1])) for text in texts if text.text.endswith("°W")]
        parallels = [(-text.y, -number_of(text.text[:-1])) for text in texts if text.text.endswith("°S")]
        assert_axis_holds(meridians, circle[0], -78.51234)
        assert_axis_holds(parallels, -circle[1], -1.23456)


def on_compass(bearings):
    """Directions on the screen, whose y runs downwards."""
    return np.column_stack([np.sin(np.radians(bearings)), -np.cos(np.radians(bearings))])


def assert_dial_holds(tab, bearing, ring_value=None, radius_of=None, read=number_of):
    """The spokes meet in a centre from which the row has its bearing, and the rings give it its value."""
    texts, circle = painted(tab)
    assert_legible(texts, canvas(tab).bounding_box())
    spokes = [text for text in texts if text.colour != FAINT and re.fullmatch(r"[NESW]|[\d.]+°|[\d:.]{5,}", text.text)]
    assert len(spokes) >= 2
    normals = on_compass([read(text.text) + 90 for text in spokes])
    offsets = np.array([(text.x, text.y) for text in spokes]) - circle
    slopes, misses = normals @ on_compass([bearing])[0], (normals * offsets).sum(axis=1)
    distance = -(slopes @ misses) / (slopes @ slopes)  # from the centre to the row
    assert distance > 0
    assert_allclose(misses + distance * slopes, 0, atol=1)
    if radius_of is None:
        return
    rings = [text for text in texts if text.colour == FAINT and re.fullmatch(r"[\d.]+°?", text.text)]
    assert rings
    centre = circle - distance * on_compass([bearing])[0]
    for text in rings:
        expected = distance * radius_of(number_of(text.text)) / radius_of(ring_value)
        assert_allclose(np.hypot(*([text.x, text.y] - centre)), expected, atol=1)


DIAL_ZOOMS = [0, *[-525] * 4]


def test_a_stereonet_keeps_its_bearings_and_plunges(open_page):
    table = pd.DataFrame({"trend": around(357.3, 10, 0) % 360, "plunge": around(41.7, 5, 1)})
    tab = pin_first_row(open_page, table, 0.3)
    for pixels in DIAL_ZOOMS:
        zoom_at_row(tab, 0, pixels)
        assert_dial_holds(tab, 357.3, 41.7, lambda plunge: np.sin(np.radians(90 - plunge) / 2))
        assert "Equal area; rings: plunge" in words(tab)


def test_a_polar_plot_keeps_its_bearings_and_speeds(open_page):
    table = pd.DataFrame({"wind_direction": around(231.4, 20, 0), "speed": around(12.34, 2, 1)})
    tab = pin_first_row(open_page, table, [0.5, 3], with_="speed")
    for pixels in DIAL_ZOOMS:
        zoom_at_row(tab, 0, pixels)
        assert_dial_holds(tab, 231.4, 12.34, lambda speed: speed)


def test_a_clock_keeps_its_times(open_page):
    times = (pd.Timestamp("2021-01-01 23:41:00") + around(0, 0.05, 0) * DAY).tolist()
    tab = pin_first_row(open_page, pd.DataFrame({"time": [f"{time:%H:%M:%S}" for time in times]}), 0.5, angle="time")
    for pixels in DIAL_ZOOMS:
        zoom_at_row(tab, 0, pixels)
        assert_dial_holds(tab, 15 * hours_of("23:41"), read=lambda text: 15 * hours_of(text))
