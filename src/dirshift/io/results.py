"""Results as tables and JSON, with places in the convention that the data came in."""

from typing import Any

import numpy as np
import pandas as pd

from .._base.checks import Array
from .._base.labels import relabel
from ..automatic import AdaptiveResult
from ..meanshift.fit import Modes, Result
from ..meanshift.scan import Scan
from .catalogue import Catalogue
from .convention import Convention
from .names import free_name
from .write import records


def mode_table(result: Result, convention: Convention) -> pd.DataFrame:
    """Return a row for each cluster. Its size counts rows, and its share counts weight."""
    columns = {
        "label": np.arange(len(result.centres)),
        **convention.coordinates(result.centres),
        "size": result.sizes,
        "share": result.clusters.shares,
        "density": result.densities,
    }
    if np.isinf(result.densities).any():
        columns["log_density"] = result.clusters.log_densities
    if result.uncertainty is not None:
        columns |= uncertainty_columns(result.uncertainty, convention)
    return pd.DataFrame(columns)


def uncertainty_columns(modes: Modes, convention: Convention) -> dict[str, Array]:
    """Return each mode's test, and the size of its confidence region."""
    return {
        "prominence": modes.prominence,
        "score": modes.score,
        "p_value": modes.p_value,
        **_length_columns("radius", modes.radius, convention),
    }


def _length_columns(
    name: str, lengths: Array, convention: Convention, radius_km: float | None = None
) -> dict[str, Array]:
    """Return a length of each cluster in each factor: in degrees, in km too on a body, or in a quantity's unit."""
    by_factor = iter(lengths.reshape(len(lengths), -1).T)
    columns = {}
    for prefix in [f"{name}_{key}" for key in convention.keys] or [name]:
        radians = next(by_factor)
        columns[f"{prefix}_deg"] = np.degrees(radians)
        if radius_km:
            columns[f"{prefix}_km"] = radians * radius_km
    for quantity in convention.quantities:
        columns[free_name(f"{name}_{quantity.name}_{quantity.unit}".rstrip("_"), columns)] = next(by_factor)
    return columns


def adaptive_mode_table(
    result: AdaptiveResult, convention: Convention, radius_km: float | None = None, used: Array | None = None
) -> pd.DataFrame:
    """Return a row for each cluster, with lengths in degrees, and in km too if the sphere has a radius.

    If only the `used` rows of a table were clustered, the central rows still have their numbers in the whole table.
    """
    modes = result.uncertainty
    columns = {
        "label": np.arange(len(result.centres)),
        **convention.coordinates(result.centres),
        "size": result.sizes,
        "share": modes.share,
        "density": modes.density,
        "p_value": modes.p_value,
        "bandwidth": modes.bandwidth.reshape(len(modes.share), -1)[:, 0],  # the paper's h, of the first direction
    }
    for name, lengths in (("bandwidth", modes.bandwidth), ("extent", modes.extent), ("radius", modes.radius)):
        columns |= _length_columns(name, lengths, convention, radius_km)
    columns["central_rows"] = np.array([" ".join(map(str, rows)) for rows in _central_rows(result, used)])
    return pd.DataFrame(columns)


def _central_rows(result: AdaptiveResult, used: Array | None) -> list[list[int]]:
    numbers = np.arange(len(result.labels)) if used is None else np.flatnonzero(used)
    return [numbers[rows].tolist() for rows in result.central_rows]


def summary(result: Result, catalogue: Catalogue) -> dict[str, Any]:
    """Return the counts of rows, the bandwidth and the modes, as JSON can hold them."""
    table = mode_table(result, catalogue.convention).drop(columns="share")
    bandwidth = np.asarray(result.estimate.bandwidth).tolist()
    return _row_counts(catalogue) | {"bandwidth": bandwidth, "modes": _mode_records(table, result.centres)}


def adaptive_summary(table: pd.DataFrame, result: AdaptiveResult, catalogue: Catalogue) -> dict[str, Any]:
    """Return the same for an `adaptive_mode_table`. Each mode has a bandwidth of its own."""
    background = int((result.labels < 0).sum())
    modes = _mode_records(table, result.centres)
    for mode, rows in zip(modes, _central_rows(result, catalogue.used), strict=True):
        mode["central_rows"] = rows
    return _row_counts(catalogue) | {
        "method": result.method,
        "background": background,
        "bandwidth": None,
        **({} if result.scale is None else {"scale": result.scale.tolist()}),
        "modes": modes,
    }


def _row_counts(catalogue: Catalogue) -> dict[str, Any]:
    return {"n": int(catalogue.used.sum()), "skipped": int((~catalogue.used).sum())}


def _mode_records(table: pd.DataFrame, centres: Array) -> list[dict[str, Any]]:
    return [mode | {"vector": centre} for mode, centre in zip(records(table), centres.tolist(), strict=True)]


def scan_table(scan: Scan, convention: Convention) -> pd.DataFrame:
    """Return a row for each mode at each bandwidth. Its parent is the label that it joins at the next."""
    return pd.DataFrame(
        {
            "h": scan.bandwidths[scan.steps],
            "label": scan.labels,
            **convention.coordinates(scan.modes),
            "share": scan.shares,
            "parent": relabel(scan.tree.parents, scan.labels),
        }
    )
