import multiprocessing
import os
from concurrent.futures import ThreadPoolExecutor

import pytest

from dirshift import DirectionalMeanShift
from dirshift._base.threads import thread_count
from tests import naive


def centres(q):
    return DirectionalMeanShift(0.2).fit(naive.blobs(q, 2500)).cluster_centers_


@pytest.mark.parametrize("q", [2, 4])
@pytest.mark.slow
def test_threads_and_forks_agree_to_the_bit(q, monkeypatch):
    expected = centres(q)
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(centres, [q] * 4))
    with multiprocessing.get_context("fork").Pool(1) as pool:
        results.append(pool.apply_async(centres, [q]).get(300))
    for threads in ("1", "500"):
        monkeypatch.setenv("DIRSHIFT_NUM_THREADS", threads)
        assert thread_count() <= os.cpu_count()
        results.append(centres(q))
    assert all((result == expected).all() for result in results)
