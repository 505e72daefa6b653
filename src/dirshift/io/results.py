"""Results as tables and JSON, with points in the convention that the data came in."""

from typing import Any

import numpy as np
import pandas as pd

from .._base.checks import Array
from .._base.labels import relabel
from ..meanshift.scan import Scan
from ..result import Output, Result, Unit
from .base.names import free_name
from .catalogue import Catalogue
from .convention import Convention
from .write import records

UNITS_OF_CYCLES = {"day": "_hours", "week": "_days", "year": "_days"}


def mode_table(result: Result, convention: Convention, *arguments: Any, **options: Any) -> pd.DataFrame:
    """Return a row for each cluster. The arguments are those of `mode_columns`."""
    return pd.DataFrame(mode_columns(result, convention, *arguments, **options))


def mode_columns(
    result: Result,
    convention: Convention,
    output: Output = Output.FILE,
    radius_km: float | None = None,
    used: Array | None = None,
) -> dict[str, Array]:
    """Return the columns that suit the output, with a value for each cluster. Size counts rows, and share weight.

    `radius_km` is that of the sphere, if it is a body. If only the `used` rows of a table were clustered, rows still
    have their numbers in the whole table.
    """
    is_brief = output not in Output.DATA
    table = {"label": np.arange(len(result.centres))}
    if not (result.is_embedding and output is Output.TERMINAL):
        table |= convention.coordinates(result.centres)
    table["size"] = result.sizes
    for name, column in result.columns.items():
        if output not in column.outputs:
            continue
        values = result[name]
        if column.unit is Unit.NUMBER:
            table[name] = values
        elif column.unit is Unit.ROWS:
            table[name] = np.array([" ".join(map(str, rows)) for rows in _row_numbers(values, used)])
        else:
            lengths = values.reshape(len(values), -1)
            if column.unit is Unit.BANDWIDTH and not is_brief:
                table[name] = lengths[:, 0]  # the paper's h, of the first direction
            km_per_radian = None if column.unit is Unit.ANGLE else radius_km
            table |= _length_columns(name, lengths, convention, km_per_radian, is_brief)
    if "mean" in result.columns and not is_brief:
        table |= {free_name(name, table): values for name, values in mean_columns(result, convention).items()}
    return table


def mean_columns(result: Result, convention: Convention, prefix: str = "mean_") -> dict[str, Array]:
    """Return the coordinates of each cluster's mean, and its concentration and alpha95 in each direction."""
    table = {prefix + name: values for name, values in coordinates_or_blanks(result["mean"], convention).items()}
    suffixes = [f"_{key}" for key in convention.keys] or [""]
    directions = convention.angles or [convention]
    for suffix, own, kappas, alpha95s in zip(suffixes, directions, result["kappa"].T, result["alpha95"].T, strict=True):
        table |= {f"kappa{suffix}": kappas} | arc_column(f"alpha95{suffix}", alpha95s, own)
    return table


def arc_column(name: str, radians: Array, convention: Convention) -> dict[str, Array]:
    """Return arcs in degrees. On a circle with a period of its own, they are in the unit of that."""
    turn = abs(convention.turns[0])
    if convention.kind != "circle" or turn in (360, 2 * np.pi):
        return {f"{name}_deg": np.degrees(radians)}
    return {name + UNITS_OF_CYCLES.get(convention.notation, ""): radians * turn / (2 * np.pi)}


def coordinates_or_blanks(X: Array, convention: Convention) -> dict[str, Array]:
    """Return the coordinates of points, of which some may be NaN."""
    is_known = np.isfinite(X.sum(axis=1))
    found = convention.coordinates(np.where(is_known[:, None], X, 1.0))
    return {name: np.where(is_known, own, np.nan if own.dtype.kind == "f" else "") for name, own in found.items()}


def _length_columns(
    name: str, lengths: Array, convention: Convention, radius_km: float | None, is_brief: bool
) -> dict[str, Array]:
    """Return a length in each factor: in degrees and km, or in a quantity's unit. A brief table prefers km."""
    by_factor = iter(lengths.T)
    columns = {}
    for prefix in [f"{name}_{key}" for key in convention.keys] or [name]:
        radians = next(by_factor)
        if not (radius_km and is_brief):
            columns[f"{prefix}_deg"] = np.degrees(radians)
        if radius_km:
            columns[f"{prefix}_km"] = radians * radius_km
    for quantity in convention.quantities:
        columns[free_name(f"{name}_{quantity.name}_{quantity.unit}".rstrip("_"), columns)] = next(by_factor)
    return columns


def _row_numbers(rows_of_clusters: list[Array], used: Array | None) -> list[list[int]]:
    numbers = None if used is None else np.flatnonzero(used)
    return [(rows if numbers is None else numbers[rows]).tolist() for rows in rows_of_clusters]


def summary(result: Result, catalogue: Catalogue, radius_km: float | None = None) -> dict[str, Any]:
    """Return the counts of rows, how they were clustered, and the modes, as JSON can hold them."""
    facts: dict[str, Any] = {"n": int(catalogue.used.sum()), "skipped": int((~catalogue.used).sum())}
    if result.method is not None:
        facts["method"] = result.method.name
    if result.background_size is not None:
        facts["background"] = result.background_size
    facts["bandwidth"] = None if result.estimate is None else np.asarray(result.estimate.bandwidth).tolist()
    if result.bic is not None:
        facts["bic"] = result.bic
    if result.scale is not None:
        facts["scale"] = result.scale.tolist()
    if result.rounding is not None and result.places is not None:
        facts |= {"places": result.places[1], "rounding": np.asarray(result.rounding).tolist()}
    return facts | {"modes": _mode_records(result, catalogue, radius_km)}


def summary_of_groups(
    catalogue: Catalogue, column: str, summaries: dict[str, dict[str, Any]], skipped: dict[str, tuple[int, str]]
) -> dict[str, Any]:
    """Join the `summary` of each group. One that was `skipped` has its number of rows and the reason."""
    groups = [
        {"group": name} | {key: value for key, value in own.items() if key not in ("skipped", "modes")}
        for name, own in summaries.items()
    ]
    return {
        "n": int(catalogue.used.sum()),
        "skipped": int((~catalogue.used).sum()),
        "by": column,
        "groups": groups,
        "skipped_groups": [{"group": name, "n": n, "reason": reason} for name, (n, reason) in skipped.items()],
        "modes": [{"group": name} | mode for name, own in summaries.items() for mode in own["modes"]],
    }


def _mode_records(result: Result, catalogue: Catalogue, radius_km: float | None) -> list[dict[str, Any]]:
    """Unlike a table, JSON can hold a list for each mode: of its rows, and of its centre's coordinates."""
    table = mode_table(result, catalogue.convention, Output.JSON, radius_km)
    lists: dict[str, list[Any]] = {
        name: _row_numbers(result[name], catalogue.used)
        for name, column in result.columns.items()
        if column.unit is Unit.ROWS and name in table
    }
    lists["vector"] = result.centres.tolist()
    return [mode | {name: own[label] for name, own in lists.items()} for label, mode in enumerate(records(table))]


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
