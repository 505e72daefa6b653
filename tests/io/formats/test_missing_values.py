"""A missing value stays missing, through every format and type."""

import io
import json

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import dirshift

from ..files import written

fits = pytest.importorskip("astropy.io.fits")
geopandas = pytest.importorskip("geopandas")
ROWS = 6
WHOLE = pd.DataFrame(
    {
        "lon": 10.0 + np.arange(ROWS),
        "lat": 50.0 - np.arange(ROWS),
        "time": pd.date_range("2020-02-27 06:00", periods=ROWS, freq="31h"),
        "depth": pd.array(np.arange(ROWS) + 3, "Int64"),
    }
)


def arrays(frame):
    return {name: frame[name].to_numpy(float if name == "depth" else None, na_value=np.nan) for name in frame}


def masked_table(frame):
    from astropy.table import MaskedColumn, Table
    from astropy.time import Time

    table = Table({name: MaskedColumn(WHOLE[name].to_numpy(), mask=frame[name].isna()) for name in ("lon", "lat")})
    table["depth"] = MaskedColumn(WHOLE["depth"].to_numpy(int), mask=frame["depth"].isna())
    table["time"] = Time(WHOLE["time"].to_numpy())
    table["time"][frame["time"].isna().to_numpy()] = np.ma.masked
    return table


def with_geometry(frame):
    return geopandas.GeoDataFrame(
        frame[["time", "depth"]], geometry=geopandas.points_from_xy(frame.lon, frame.lat), crs=4326
    )


def as_records(frame):
    return json.dumps(json.loads(frame.to_json(orient="records", date_format="iso"))).encode()


class Stream:
    """All that polars and DuckDB have in common with Arrow."""

    def __init__(self, frame):
        self.__arrow_c_stream__ = pa.table(frame).__arrow_c_stream__


STORES = {
    "pandas": lambda frame: frame,
    "zoned": lambda frame: frame.assign(time=frame.time.dt.tz_localize("UTC")),
    "objects": lambda frame: frame.astype(object),
    "categories": lambda frame: frame.astype("category"),
    "index": lambda frame: frame.set_index(["time", "lat"]),
    "arrow stream": Stream,
    "geopandas": with_geometry,
    "astropy": masked_table,
    "csv": lambda frame: frame.to_csv().encode(),
    "json": as_records,
    "parquet": lambda frame: frame.to_parquet(),
    "feather": lambda frame: written(frame.to_feather),
    "xlsx": lambda frame: written(lambda path: frame.to_excel(path, index=False), "f.xlsx"),
    "npz": lambda frame: written(lambda path: np.savez(path, **arrays(frame)), "f.npz"),
    "ecsv": lambda frame: written(masked_table(frame).write, "f.ecsv"),
    "fits": lambda frame: written(masked_table(frame).write, "f.fits"),
    "geopackage": lambda frame: written(with_geometry(frame).to_file, "f.gpkg"),
}


@pytest.mark.parametrize("store", STORES)
@settings(max_examples=4, derandomize=True, deadline=None)
@given(st.sets(st.tuples(st.integers(0, ROWS - 1), st.sampled_from(list(WHOLE))), min_size=1, max_size=3))
def test_a_gap_skips_its_row_and_no_other(tmp_path_factory, store, gaps):
    frame = WHOLE.copy()
    for row, column in gaps | {(2, "time")}:
        frame.loc[row, column] = None
    source = STORES[store](frame)
    if isinstance(source, bytes):
        (path := tmp_path_factory.mktemp("gaps") / "f").write_bytes(source)
        source = path
    found = dirshift.read(source, with_=["time", "depth"])
    kept = frame.dropna()
    assert found.used.tolist() == frame.notna().all(axis=1).tolist()
    assert all(reason.startswith("missing") for reason in found.skipped)
    days = (kept.time - pd.Timestamp("1970")) / pd.Timedelta("1D")
    assert_allclose(
        found.vectors,
        np.column_stack([dirshift.from_lonlat(kept.lon, kept.lat), days, kept.depth.astype(float)]),
        atol=1e-7,
    )


def fits_bytes(extension):
    content = io.BytesIO()
    extension.writeto(content)
    return content.getvalue()


def test_the_null_of_a_scaled_fits_column_is_its_stored_value(read):
    extension = fits.BinTableHDU.from_columns([fits.Column("angle", "I", null=50, array=[100, 50, 200])])
    extension.header["TSCAL1"] = 0.5
    found = read(fits_bytes(extension))
    assert found.used.tolist() == [True, False, True]
    assert_allclose(dirshift.to_angles(found.vectors), [50, 100])


def test_the_null_of_an_ascii_fits_table(read):
    extension = fits.TableHDU.from_columns([fits.Column("angle", "I5", null="77", array=[100, 77, 200])])
    assert read(fits_bytes(extension)).used.tolist() == [True, False, True]
