"""Figures must not mislead."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from dirshift import DirectionalKDE, from_angles, from_lonlat, plot, read, sphere, vmf
from dirshift._base.bodies import Body
from dirshift.plot.choosing import view_of
from dirshift.plot.seam import central_longitude
from dirshift.plot.views import Scene


def view(frame, **options):
    found = read(frame, **options)
    scene = Scene(found.vectors, None, found.space, found.convention, Body.named("earth", None), "")
    return view_of(scene._replace(labels=np.zeros(len(frame), int), centres=found.vectors[:1]))


def labels(axis):
    axis.figure.figure.draw_without_rendering()
    return [label.get_text() for label in axis.get_ticklabels()]


def test_strays_leave_a_small_field_its_close_up():
    field = np.random.default_rng(0).normal([60, 20], 0.5, (200, 2))
    assert len(view(pd.DataFrame(field, columns=["ra", "dec"])).axes) == 1
    _, close_up = view(pd.DataFrame([*field, (250, -40), (0, 0)], columns=["ra", "dec"])).axes
    assert np.degrees(np.ptp(close_up.get_xlim()) / 6.4e6) < 5


def test_a_few_rows_do_not_turn_the_map():
    rng = np.random.default_rng(0)
    centres = set()
    for _ in range(10):
        lons = np.append(rng.normal(180, 8, 500), np.repeat(rng.uniform(-180, 180, 3), 2) + [-3, 3] * 3)
        centres.add(central_longitude(from_lonlat(lons, 0 * lons), np.repeat(range(4), [500, 2, 2, 2]), 0))
    assert centres == {-180}


def test_two_densities_differ_in_colour_and_both_fit():
    ax = plot.circle_axes(figure=Figure(), polar=False)
    for kappa in (50, 2):
        plot.density(vmf.Mixture(from_angles([40]), kappa), ax)
    narrow, wide = ax.lines
    assert narrow.get_color() != wide.get_color() and ax.get_ylim()[1] > narrow.get_ydata().max()
    ax = plot.map_axes(figure=Figure())
    for h in (0.2, 0.4):
        plot.density(DirectionalKDE(h).fit(sphere.even_points(2, 5)), ax, filled=False, resolution=30)
    first, second = [own.get_edgecolor()[0] for own in ax.collections if hasattr(own, "levels")]
    assert first != pytest.approx(second)


def test_times_read_as_times():
    assert labels(plot.circle_axes(figure=Figure(), period=24).xaxis)[:3] == ["00:00", "03:00", "06:00"]
    frame = pd.DataFrame(
        {"hour": [3.0, 9, 20], "angle": [10, 50, 90], "date": ["2020-01-01", "2020-01-05", "2020-01-09"]}
    )
    assert "06:00" in labels(view(frame, angle="hour", period=24).axes[0].xaxis)
    assert "12:00" in labels(view(frame, angle="hour", period=24, with_="date").axes[-1].yaxis)
    frame["clock"] = ["03:00", "09:00", "20:00"]
    assert "12:00" in labels(view(frame, angle="angle,clock").axes[0].yaxis)
