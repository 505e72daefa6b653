"""A program's answers as plain data, which can be recorded and compared."""

import contextlib
import warnings

import numpy as np
import pandas as pd

from dirshift.spaces import Line, Product, Sphere


def plain(value):
    """Return a value as lists, dictionaries, text and numbers."""
    if isinstance(value, pd.DataFrame):
        return {name: plain(column.tolist()) for name, column in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if hasattr(value, "_asdict"):
        return plain(value._asdict())
    if isinstance(value, dict):
        return {name: plain(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if hasattr(value, "geoms"):
        return [value.area, *value.bounds]
    if isinstance(value, Sphere | Line | Product):
        return repr(value)
    if type(value).__module__.startswith("dirshift") and not isinstance(value, float):
        return plain({name: getattr(value, name) for name in vars(value)})
    return None if isinstance(value, float) and np.isnan(value) else value


@contextlib.contextmanager
def quietly():
    """Warnings are advice, which may change. Answers may not."""
    with warnings.catch_warnings(action="ignore"):
        yield
