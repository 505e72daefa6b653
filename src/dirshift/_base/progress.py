"""Reports on how far long work has come. Nothing is shown unless a caller listens."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# Called with the name of a stage of the work, and the share of it that is done.
Listener = Callable[[str, float], None]

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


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
