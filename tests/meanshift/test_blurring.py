from numpy.testing import assert_allclose

from dirshift import (
    BlurringMeanShift,
    paper,
    vmf,
)
from tests import naive


def test_settled_blurring_beats_the_published_stop():
    samples = [vmf.sample([1, 0, 0], 5, 1000, seed) for seed in range(4)]
    settled, published = ([BlurringMeanShift(stop=stop).fit(X) for X in samples] for stop in ("settled", "paper"))
    assert sum(len(m.cluster_centers_) for m in settled) < 0.6 * sum(len(m.cluster_centers_) for m in published)
    assert sum(m.n_iter_ for m in settled) < sum(m.n_iter_ for m in published)


def test_blurring_steps_equal_naive():
    X = Y = naive.blobs(2, 100)
    result = paper.blurring(X, 0.2)
    for _ in range(result.steps):
        Y = naive.step(Y, Y, 0.2)
    assert_allclose(result.points, Y, atol=1e-10)
    assert BlurringMeanShift(0.2, stop="paper").fit(X).n_iter_ == result.steps
