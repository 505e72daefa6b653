"""Tables that a program already holds: of pandas, GeoPandas, astropy or Arrow."""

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
    raise ValueError("it is neither a path nor a table; give a DataFrame, a GeoDataFrame or an astropy table")


def _from_pandas(frame: Any) -> Table:
    geometry_name = getattr(frame, "active_geometry_name", None)
    others = [(str(name), cells) for name, cells in frame.items() if geometry_name is None or name != geometry_name]
    ours = frame_of([name for name, _ in others], [_column(cells) for _, cells in others])
    if geometry_name is None:
        return Table(ours, range(len(frame)), "row")
    return geometry_table(ours, np.asarray(frame.geometry), frame.crs and frame.crs.to_wkt(), "row")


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
