"""NumPy's .npy and .npz files. Pickled objects are never loaded."""

import io
from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from ..._base.checks import Array
from ..._base.errors import DirshiftWarning
from ..base.table import Choice, Table, frame_of, numbered_table
from . import archives
from .libraries import parsing
from .source import Source

HEADER_BYTES = 200


def arrow_column(array: Any) -> pa.Array:
    """Return an array, which may be masked, as a column. One of several dimensions becomes a column of lists."""
    if array.ndim > 1:
        offsets = np.arange(len(array) + 1) * int(np.prod(array.shape[1:]))
        return pa.LargeListArray.from_arrays(offsets, arrow_column(array.reshape(-1)))
    if array.dtype.names:  # several numbers in each cell
        return pa.array([str(value) for value in np.ma.getdata(array)], pa.large_string())
    mask = np.ma.getmaskarray(array)
    values = np.asarray(np.ma.getdata(array))
    if values.dtype.kind in "mMO":  # given a mask, Arrow would take NaT for a number
        mask = mask | pd.isna(values)
    if values.dtype.kind == "S":
        values = np.char.decode(values, "utf-8", "replace")
    values = values.astype(np.float32 if values.dtype == np.float16 else values.dtype.newbyteorder("="), copy=False)
    try:
        return pa.array(values, mask=mask, from_pandas=True)
    except (pa.ArrowException, ValueError, TypeError, OverflowError):  # mixed or unusual types
        return pa.array([str(value) for value in values], pa.large_string(), mask=mask | pd.isna(values))


def _load(data: bytes) -> Array | None:
    """Return the array, or None if it holds Python objects."""
    if b"'|O'" in data[:HEADER_BYTES]:
        return None
    with parsing("a NumPy array"):
        array = np.lib.format.read_array(io.BytesIO(data), allow_pickle=False)
    return array if array.itemsize else None


def _is_matrix(array: Array, dimensions: tuple[int, ...]) -> bool:
    return array.dtype.kind in "fiu" and array.ndim in dimensions and array.size > 0


def _table(columns: dict[str, Array]) -> Table:
    with parsing("a NumPy array"):
        frame = frame_of(list(columns), [arrow_column(array) for array in columns.values()])
    return numbered_table(frame)


def _fields(array: Array) -> dict[str, Array]:
    return {name: array[name] for name in array.dtype.names or ()}


def _vector_table(array: Array) -> Table:
    array = array.reshape(len(array), -1).astype(float)
    frame = pd.DataFrame(array, columns=[f"x{number + 1}" for number in range(array.shape[1])], copy=False)
    return numbered_table(frame, declared=Choice("vector", tuple(range(array.shape[1]))))


def read_npy(source: Source) -> list[Table]:
    array = _load(source.data)
    if array is not None and array.dtype.names and array.ndim == 1:
        return [_table(_fields(array))]
    if array is None or not _is_matrix(array, (1, 2)):
        held = "Python objects" if array is None else f"{array.dtype} of shape {array.shape}"
        raise ValueError(f"it holds {held}; save real numbers, one vector a row")
    return [_vector_table(array)]


def read_npz(source: Source) -> list[Table]:
    """Return a table for each matrix. Flat arrays of one length are columns: beside a matrix, or on their own."""
    archive = archives.opened(source)
    matrices, tables = {}, []
    flat: dict[int, dict[str, Array]] = defaultdict(dict)
    for member in archive.namelist():
        name = member.removesuffix(".npy")
        array = _load(archives.content(archive, member))
        if array is not None and _is_matrix(array, (2,)):
            matrices[name] = array
        elif array is not None and array.ndim == 1:
            flat[len(array)] |= _fields(array) or {name: array}
        elif array is None or array.ndim:
            source.warnings.append(DirshiftWarning(f"ignored {name!r}, which is neither a column nor a matrix"))
    for name, matrix in matrices.items():
        table = replace(_vector_table(matrix), name=name)
        if len(matrix) in flat:
            table.frame = pd.concat([table.frame, _table(flat[len(matrix)]).frame], axis=1)
        tables.append(table)
    lengths = {len(matrix) for matrix in matrices.values()}
    return tables + [_table(columns) for length, columns in flat.items() if length not in lengths]
