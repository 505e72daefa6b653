import multiprocessing
import os
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from dirshift import DirectionalMeanShift
from dirshift._base.threads import for_blocks, thread_count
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


@pytest.mark.skipif(thread_count() < 2, reason="needs two cores")
def test_an_interrupt_ends_the_long_block_of_another_thread():
    has_started, was_interrupted, has_ended = (threading.Event() for _ in range(3))
    steps = []

    def work(_):
        if threading.current_thread() is threading.main_thread():
            has_started.wait(60)
            raise KeyboardInterrupt
        has_started.set()
        was_interrupted.wait(60)
        try:
            for_blocks(steps.append, 100, 1)
        finally:
            has_ended.set()

    with pytest.raises(KeyboardInterrupt):
        for_blocks(work, thread_count(), 1)
    was_interrupted.set()
    assert has_ended.wait(60) and not steps
