"""What astropy's table of a FITS extension lacks: some of its nulls, and its times."""

from typing import Any

import numpy as np

from ..._base.checks import Array

_TIME_SCALES = ("TAI", "TCB", "TCG", "TDB", "TT", "UT1", "UTC", "LOCAL")
# With these as TZERO, a column holds unsigned integers. Writers then differ on whether TNULL is the stored value.
_UNSIGNED_OFFSETS = (2**15, 2**31, 2**63)
_ANY_JULIAN_DATE = 2451545.0


def astropy_table(extension: Any) -> Any:
    from astropy.table import MaskedColumn, Table

    stored = extension.data.view(np.ndarray)
    nulls_as_text = {column.name: column.null for column in extension.columns if isinstance(column.null, str)}
    for name in nulls_as_text:  # astropy needs them to parse an ASCII table's numbers, but fails to mask by them
        extension.data.field(name)
        extension.columns[name].null = None
    table = Table.read(extension, unit_parse_strict="silent")
    for column in extension.columns:
        name = column.name
        if name not in table.colnames:  # it has become part of an object, such as a SkyCoord
            continue
        if column.coord_type in _TIME_SCALES and table[name].shape[1:] == (2,):
            table[name] = _times(np.asarray(table[name], float))
        elif (nulls := _nulls(column, nulls_as_text.get(name, ""), stored[name], table[name])) is not None:
            table[name] = MaskedColumn(np.asarray(table[name]), mask=nulls, unit=table[name].unit)
    return table


def _nulls(column: Any, null_as_text: str, stored: Array, read: Any) -> Array | None:
    """Mark the nulls by the stored values, as the standard does. Return None if astropy's mask is right."""
    if stored.shape != read.shape:
        return None
    if stored.dtype.kind == "S" and read.dtype.kind in "iuf":  # an ASCII table
        return np.isin(np.char.strip(stored), [b"", null_as_text.strip().encode()])
    if read.dtype.kind == "b":
        return stored == 0
    if stored.dtype.kind not in "iu" or column.null is None:
        return None
    nulls = stored == column.null
    return nulls | np.ma.getmaskarray(read) if column.bzero in _UNSIGNED_OFFSETS else nulls


def _times(julian_dates: Array) -> Any:
    """Return Julian dates, which are each the sum of two numbers, as text in their own scale."""
    from astropy.table import MaskedColumn
    from astropy.time import Time

    is_missing: Any = ~np.isfinite(julian_dates).all(axis=1)
    known = np.where(is_missing[:, None], [_ANY_JULIAN_DATE, 0], julian_dates)
    return MaskedColumn(Time(*known.T, format="jd", scale="tai").isot, mask=is_missing)
