import pytest

from dirshift import DirectionalMeanShift, DirshiftWarning
from dirshift.cluster import climb
from tests import naive


def test_long_job_is_announced_before_it_starts():
    with pytest.raises(DirshiftWarning, match=r"300,000 points will take roughly \d"):
        DirectionalMeanShift(0.3, engine="exact").fit(naive.blobs(4, 300_000))


def test_batches_do_not_change_the_result(monkeypatch):
    X = naive.blobs(2, 5000)
    whole = DirectionalMeanShift(0.05).fit(X)
    monkeypatch.setattr(climb, "BATCH_COORDINATES", 2000)
    assert (DirectionalMeanShift(0.05).fit_predict(X) == whole.labels_).all()
