"""Reports on how far long work has come. Nothing is shown unless a caller listens."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# Called with the name of a stage of the work, and the share of it that is done.
Listener = Callable[[str, float], None]

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)
# Called before code is compiled. Any thread may come to compile, so this is not a context variable.
on_compiling: list[Callable[[], None]] = []


def announce_compiling() -> None:
    """Call each function of `on_compiling`, once."""
    while on_compiling:
        on_compiling.pop()()


@contextmanager
def listening(listener: Listener | None) -> Iterator[None]:
    """Send the reports of the enclosed work to `listener`."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def report(name: str, share: float) -> None:
    """Tell the listener, if there is one, how far a stage has come."""
    if listener := _listener.get():
        listener(name, share)


@contextmanager
def part(start: float, span: float) -> Iterator[None]:
    """Pass on the reports of the enclosed work as the part of their stage from `start` to `start + span`."""
    listener = _listener.get()
    with listening(listener and (lambda name, share: listener(name, start + span * share))):
        yield


@contextmanager
def following(name: str, start: float, span: float) -> Iterator[None]:
    """Report the enclosed work as part of a stage, which has come as far as any stage within it has."""
    farthest = 0.0

    def follow(_: str, share: float) -> None:
        nonlocal farthest
        farthest = max(farthest, share)
        advance(farthest)

    with stage(name, start, span) as advance, listening(follow):
        yield


@contextmanager
def stage(name: str, start: float = 0.0, span: float = 1.0) -> Iterator[Callable[[float], None]]:
    """Report the enclosed work as the part of a stage from `start` to `start + span`.

    Yields a function to call with the share of that part which is done. Reports from deeper in the work only
    repeat the last share, which keeps a progress bar's clock running.
    """
    listener = _listener.get()
    done = 0.0

    def advance(share: float) -> None:
        nonlocal done
        done = share
        if listener:
            listener(name, start + span * share)

    with listening(lambda *_: advance(done)):
        yield advance
