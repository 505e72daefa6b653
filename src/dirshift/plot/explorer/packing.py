"""Arrays and text as compact strings. `static/unpack.js` undoes each of these."""

import base64
import zlib
from collections.abc import Iterable
from typing import Any

import numpy as np

from ..._base.checks import Array

# Number of quantisation steps across a coordinate's range. On the Earth, a step is 3 mm.
STEPS = 2**32 - 1
CELL_SEPARATOR = "\0"
# Quantisation step of the coastlines, in degrees. They are only known to a kilometre.
COAST_STEP = 0.004


def _packed(data: bytes) -> str:
    return base64.b64encode(zlib.compress(data)).decode()


def integers(values: Array) -> str:
    """Pack 32-bit integers: all first bytes, then all second ones, and so on, which compresses better."""
    return _packed(values.astype("<u4").view(np.uint8).reshape(-1, 4).T.tobytes())


def coordinates(positions: Array) -> list[dict[str, Any]]:
    """Pack each column of an array."""
    lows, steps = positions.min(axis=0), np.maximum(np.ptp(positions, axis=0) / STEPS, np.finfo(float).tiny)
    columns = zip(lows.tolist(), steps.tolist(), np.rint((positions - lows) / steps).T, strict=True)
    return [{"low": low, "step": step, "counts": integers(counts)} for low, step, counts in columns]


def cells(texts: Iterable[str]) -> str:
    joined = CELL_SEPARATOR.join(text.replace(CELL_SEPARATOR, "\ufffd") for text in texts)
    return _packed(joined.encode(errors="replace"))


def coasts(lon: Array, lat: Array, lengths: Array) -> dict[str, Any]:
    """Pack lines, which follow each other in `lon` and `lat`, by the steps between their points."""
    lon_steps, lat_steps = (np.diff(np.rint(degrees / COAST_STEP).astype(int), prepend=0) for degrees in (lon, lat))
    return {"step": COAST_STEP, "lon": integers(lon_steps), "lat": integers(lat_steps), "lengths": integers(lengths)}
