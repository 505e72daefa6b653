"""Tables that a program already holds: of pandas, GeoPandas or astropy, or any with Arrow's interface."""

from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from ..base.table import Table, frame_of
from .arrays import arrow_column
from .arrow import from_arrow
from .astronomy import from_astropy
from .points import geometry_table


def as_table(data: Any) -> Table:
    if isinstance(data, pd.DataFrame):
        return _from_pandas(data)
    if isinstance(data, pa.Table):
        return from_arrow(data)
    if hasattr(data, "colnames"):
        return from_astropy(data)
    if hasattr(data, "__arrow_c_stream__") and not hasattr(data, "to_frame"):  # a series has that interface too
        return from_arrow(pa.table(data))
    raise ValueError("it is neither a path nor a table; give a DataFrame of pandas or polars, or an astropy table")


def _from_pandas(frame: Any) -> Table:
    geometry_name = getattr(frame, "active_geometry_name", None)
    others = [(str(name), cells) for name, cells in frame.items() if geometry_name is None or name != geometry_name]
    others += _index_columns(frame)
    ours = frame_of([name for name, _ in others], [_column(cells) for _, cells in others])
    if geometry_name is None:
        return Table(ours, range(len(frame)), "row")
    return geometry_table(ours, np.asarray(frame.geometry), frame.crs and frame.crs.to_wkt(), "row")


def _index_columns(frame: pd.DataFrame) -> list[tuple[str, pd.Series]]:
    """Return the levels of the index that have a name or hold times. They come last, so no number changes."""
    levels = (frame.index.get_level_values(number) for number in range(frame.index.nlevels))
    levels = (own.to_timestamp() if isinstance(own, pd.PeriodIndex) else own for own in levels)
    named = [("time" if own.name is None and isinstance(own, pd.DatetimeIndex) else own.name, own) for own in levels]
    return [(str(name), pd.Series(own)) for name, own in named if name is not None and name not in frame]


def _column(cells: pd.Series) -> Any:
    if isinstance(cells.dtype, np.dtype):
        return arrow_column(cells.to_numpy())
    try:
        column = pa.array(cells)
    except (pa.ArrowException, TypeError):
        column = None
    if column is None or isinstance(column.type, pa.BaseExtensionType):
        return arrow_column(cells.to_numpy(object))
    return column
