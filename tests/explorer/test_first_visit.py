"""One visit to the page, quick enough for every run of the tests."""

import numpy as np
from numpy.testing import assert_array_equal

from dirshift import AdaptiveMeanShift, plot, vmf

from .actions import canvas, choose, described, drag, saved_labels


def test_a_visitor_clicks_drags_zooms_cuts_and_saves(open_page):
    X, _ = vmf.Mixture(np.eye(3), 100).sample(600, 0)
    model = AdaptiveMeanShift().fit(X)
    tab = open_page(plot.explore(model, X))
    views = [described(tab)]
    choose(tab, 1)
    views.append(described(tab))
    drag(tab, 60, 40)
    views.append(described(tab))
    for key in "+++":
        canvas(tab).press(key)
    views.append(described(tab))
    assert len(set(views)) == len(views)
    tab.fill("#level", "2")
    assert_array_equal(saved_labels(tab)["cluster"].astype(int), model.cut(2))
