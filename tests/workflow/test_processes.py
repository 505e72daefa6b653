import signal

import pytest

from scripts import processes


@pytest.fixture(autouse=True)
def two_workers(monkeypatch):
    monkeypatch.setattr(processes, "thread_count", lambda: 2)


def test_results_keep_their_order():
    assert processes.map_in_processes(abs, range(0, -20, -1)) == list(range(20))


def test_a_killed_worker_ends_the_job():
    with pytest.raises(RuntimeError, match="a worker process was killed"):
        processes.map_in_processes(signal.raise_signal, [signal.SIGKILL])
