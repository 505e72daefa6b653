"""One pool of threads over blocks of work, and progress reports.

Compiled loops release the GIL, so plain threads suffice. Unlike Numba's own threading layers, they survive
both concurrent callers and a fork.
"""

import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Any

# Called with a stage's name and the share of it that is done.
listener: ContextVar[Callable[[str, float], None] | None] = ContextVar("listener", default=None)


def report(stage: str, share: float) -> None:
    """Tell the listener, if there is one, how far a stage has come."""
    if listen := listener.get():
        listen(stage, share)


def core_count() -> int:
    """Return the number of cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def thread_count() -> int:
    """Return the number of threads that the environment asks for, up to the number of cores."""
    cores = core_count()
    for name in ("DIRSHIFT_NUM_THREADS", "NUMBA_NUM_THREADS", "OMP_NUM_THREADS"):
        if os.environ.get(name, "").isdecimal():
            return max(1, min(cores, int(os.environ[name])))
    return cores


@cache
def _pool(helpers: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(helpers, "dirshift")


def for_blocks(work: Callable[[slice], Any], count: int, size: int) -> None:
    """Call `work` on consecutive slices of range(count). The caller works too, so Ctrl-C gets through."""
    starts = iter(range(0, count, size))

    def drain() -> None:
        try:
            for start in starts:
                work(slice(start, start + size))
                report("kernel sums", start / count)
        finally:
            for _ in starts:  # after an error, leave the other threads nothing to start
                pass

    helpers = thread_count() - 1 if count > size else 0
    futures = [_pool(helpers).submit(drain) for _ in range(helpers)]
    drain()
    for future in futures:
        if not future.cancel():
            future.result()


class _BlasLimit:
    """Keeps BLAS on one thread while any caller runs it from the pool."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self.lock, self.users = threading.Lock(), 0

    @contextmanager
    def __call__(self) -> Iterator[None]:
        with self.lock:
            if not self.users:
                self.limit = _controller().limit(limits=1, user_api="blas")
            self.users += 1
        try:
            yield
        finally:
            with self.lock:
                self.users -= 1
                if not self.users:
                    self.limit.restore_original_limits()


@cache
def _controller() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


serial_blas = _BlasLimit()

if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_pool.cache_clear)
    os.register_at_fork(after_in_child=serial_blas.reset)


class Tracker:
    """Reports one stretch of a stage, and silences the reports of the work inside it."""

    def __init__(self, stage: str, start: float = 0.0, span: float = 1.0) -> None:
        self.listen, self.stage, self.start, self.span, self.share = listener.get(), stage, start, span, 0.0

    def advance(self, share: float) -> None:
        self.share = share
        if self.listen:
            self.listen(self.stage, self.start + self.span * share)

    def __enter__(self) -> "Tracker":
        self.token = listener.set((lambda *_: self.advance(self.share)) if self.listen else None)
        return self

    def __exit__(self, *_: object) -> None:
        listener.reset(self.token)
