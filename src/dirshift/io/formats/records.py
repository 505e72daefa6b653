"""Tables of text from records, each of which may have keys of its own."""

import gc
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import chain, islice
from typing import Any

import pyarrow as pa

from ..base import limits

# Number of records that are converted to columns at a time, so that a large file is never all held as Python objects.
BATCH_SIZE = 10_000


@contextmanager
def _garbage_collection_paused() -> Iterator[None]:
    """Records hold no reference cycles, and searching for cycles would take a quarter of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_garbage_collection_paused()
def text_columns(
    records: Iterable[dict[Any, Any]], file_size: int, to_text: Callable[[Any], str] = str
) -> dict[Any, pa.ChunkedArray]:
    """Return a column for each key, in the order that they first appear. `to_text` writes values that are not text."""
    batches: list[tuple[int, dict[Any, pa.Array]]] = []
    keys: dict[Any, None] = {}
    count = 0
    remaining = iter(records)
    while batch := list(islice(remaining, BATCH_SIZE)):
        own_keys = dict.fromkeys(chain.from_iterable(batch))
        keys |= own_keys
        count += len(batch)
        limits.check_shape(count, len(keys), file_size)
        batches.append((len(batch), {key: _texts([row.get(key) for row in batch], to_text) for key in own_keys}))
    blanks = pa.nulls(BATCH_SIZE, pa.large_string())
    return {key: pa.chunked_array([own.get(key, blanks[:size]) for size, own in batches]) for key in keys}


def _texts(values: list[Any], to_text: Callable[[Any], str]) -> pa.Array:
    try:
        return pa.array(values, pa.large_string())
    except (pa.ArrowTypeError, UnicodeError):
        texts = [None if value is None else to_text(value).encode("utf-8", "replace") for value in values]
        return pa.array(texts, pa.large_string())
