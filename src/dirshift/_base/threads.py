"""One pool of threads over blocks of work.

Compiled loops release the GIL, so plain threads suffice. Unlike Numba's own threading layers, they survive
both concurrent callers and a fork.
"""

import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Any

from . import progress

THREAD_VARIABLES = ("DIRSHIFT_NUM_THREADS", "NUMBA_NUM_THREADS", "OMP_NUM_THREADS")
# Work is cut into `BLOCKS` blocks, within these limits on a block's duration. The minimum pays for handing a block to a
# thread, and the maximum keeps Ctrl-C responsive.
MIN_BLOCK_SECONDS = 1e-4
MAX_BLOCK_SECONDS = 2e-2
BLOCKS = 4

# In a thread of the pool, this is set once nobody waits for its work.
_abandoned: ContextVar[threading.Event | None] = ContextVar("abandoned", default=None)


def core_count() -> int:
    """Return the number of cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def thread_count() -> int:
    """Return the number of threads that the environment asks for, up to the number of cores."""
    cores = core_count()
    for name in THREAD_VARIABLES:
        if os.environ.get(name, "").isdecimal():
            return max(1, min(cores, int(os.environ[name])))
    return cores


def blocks(count: int, size: int) -> list[slice]:
    """Cut range(count) into consecutive slices of at most `size`."""
    return [slice(start, start + size) for start in range(0, count, size)]


def block_size(queries: int, seconds_each: float) -> int:
    """Return how many queries to give a thread at a time."""
    seconds = min(max(queries * seconds_each / BLOCKS, MIN_BLOCK_SECONDS), MAX_BLOCK_SECONDS)
    return int(seconds / seconds_each) + 1


@cache
def _pool(threads: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(threads, "dirshift")


def for_blocks(work: Callable[[slice], Any], count: int, size: int) -> None:
    """Call `work` on each of `blocks(count, size)`. The caller works too, so Ctrl-C gets through.

    If the caller is interrupted, another thread's block ends too, at its next nested call of this function.
    """
    waiting = iter(blocks(count, size))
    outer = _abandoned.get()
    abandoned = outer or threading.Event()

    def take_blocks() -> None:
        try:
            for block in waiting:
                if outer and outer.is_set():
                    raise CancelledError
                work(block)
                progress.report("kernel sums", block.start / count)
        finally:
            for _ in waiting:  # after an error, leave the other threads nothing to start
                pass

    def help_out() -> None:
        _abandoned.set(abandoned)
        take_blocks()

    other_threads = thread_count() - 1 if count > size else 0
    futures = [_pool(other_threads).submit(help_out) for _ in range(other_threads)]
    try:
        take_blocks()
        for future in futures:
            if not future.cancel():
                future.result()
    finally:
        if not outer:
            abandoned.set()


def map_in_threads(function: Callable[[Any], Any], items: Sequence[Any]) -> list[Any]:
    """Return the function's value for each item, in order."""
    values = [None] * len(items)

    def work(block: slice) -> None:
        values[block.start] = function(items[block.start])

    for_blocks(work, len(items), 1)
    return values


@cache
def _blas_controller() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


class _SerialBlas:
    """Keeps BLAS on one thread for as long as any caller runs it from the pool."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self.lock = threading.Lock()
        self.callers = 0

    @contextmanager
    def __call__(self) -> Iterator[None]:
        with self.lock:
            if not self.callers:
                self.limit = _blas_controller().limit(limits=1, user_api="blas")
            self.callers += 1
        try:
            yield
        finally:
            with self.lock:
                self.callers -= 1
                if not self.callers:
                    self.limit.restore_original_limits()


serial_blas = _SerialBlas()

if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_pool.cache_clear)
    os.register_at_fork(after_in_child=serial_blas.reset)
