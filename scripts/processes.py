"""Many small samples keep processes busier than threads."""

import multiprocessing
import os
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import Any

from dirshift._base.threads import thread_count


def map_in_processes(work: Callable[[Any], Any], items: Iterable[Any]) -> list[Any]:
    """Return `work` of each item, in order, from as many processes as this job has threads."""
    workers = thread_count()
    if workers == 1:
        return list(map(work, items))
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), initializer=_start_worker)
    try:
        return list(pool.map(work, items))
    except BrokenProcessPool:
        raise RuntimeError("a worker process was killed, perhaps for lack of memory") from None
    finally:
        pool.shutdown(cancel_futures=True)


def _start_worker() -> None:
    from threadpoolctl import threadpool_limits

    os.environ.update(DIRSHIFT_NUM_THREADS="1", OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    threadpool_limits(1)  # for libraries that are loaded already
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """A worker whose job was killed would otherwise wait for work for ever."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
