import numpy as np
import pytest

from dirshift import DirectionalMeanShift, DirshiftWarning
from dirshift.engines import make_engine
from dirshift.kernels import VON_MISES
from dirshift.meanshift import climb
from dirshift.spaces import Sphere
from tests import naive


def test_long_job_is_announced_before_it_starts():
    with pytest.raises(DirshiftWarning, match=r"300,000 points will take roughly \d"):
        DirectionalMeanShift(0.3, engine="exact").fit(naive.blobs(4, 300_000))


def test_batches_do_not_change_the_result(monkeypatch):
    X = naive.blobs(2, 5000)
    whole = DirectionalMeanShift(0.05).fit(X)
    monkeypatch.setattr(climb, "BATCH_COORDINATES", 2000)
    assert (DirectionalMeanShift(0.05).fit_predict(X) == whole.labels_).all()


@pytest.mark.parametrize("q, h", [(3, 0.08), (30, 0.2)])
def test_paths_that_meet_find_the_same_modes(q, h):
    X = naive.blobs(q, 1500, spread=0.12)
    engine = make_engine(Sphere(q), X, np.full(len(X), 1 / len(X)), VON_MISES, h, "exact")
    apart, met = (climb.climb(engine, X, meeting=meeting) for meeting in (0.0, 0.1))
    ends_apart, ends_met = (limits.balls.centres[limits.ball_of_start] for limits in (apart, met))
    assert len(set(apart.ball_of_start)) == len(set(met.ball_of_start)) > 1
    assert (np.linalg.norm(ends_apart - ends_met, axis=1) < 1e-6).mean() > 0.995
