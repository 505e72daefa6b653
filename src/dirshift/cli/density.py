"""dirshift density"""

import sys
from argparse import Namespace
from pathlib import Path

import numpy as np
import pandas as pd

from .. import regions, sphere
from ..checks import Array
from ..density import Estimate
from ..io import Catalogue, read, write
from .job import COLUMN_OPTIONS, Job, progress_bar
from .outputs import Outputs

MOST_GRID_POINTS = 30_000_000


def _read_queries(job: Job) -> Catalogue:
    """Read the second file with the first one's columns if it has them, and otherwise by their usual names."""
    options = job.options
    shared = {name: getattr(options, name) for name in ("unit", "normalize", "skip_invalid")}
    try:
        queries = read(options.at, **shared, **{name: getattr(options, name) for name in COLUMN_OPTIONS})
    except ValueError as error:
        if "there is no column" not in str(error):
            raise
        queries = read(options.at, period=options.period, **shared)
    if (q := queries.vectors.shape[1] - 1) != job.rows.sample.q:
        raise ValueError(
            f"{options.at}: its points have q = {q}, but those of {options.file} have q = {job.rows.sample.q}"
        )
    return queries


def _grid(estimate: Estimate, step: float | None) -> Array:
    """Return cell centres over the whole sphere; if no spacing is given, only around regional data."""
    west, east, south, north = -180.0, 180.0, -90.0, 90.0
    if step is None:
        X, width = estimate.sample.mirrored()[0], np.degrees(estimate.h)
        if estimate.q == 2:
            centre = sphere.unit(X.mean(axis=0) + 1e-12)
            (lon, lat), reach = (sphere.to_lonlat(centre), np.degrees(sphere.distance(X, centre).max()) + 4 * width)
            if abs(lat) + reach < 90:
                half = np.degrees(np.arcsin(np.sin(np.radians(reach)) / np.cos(np.radians(lat))))
                west, east, south, north = lon - half, lon + half, lat - reach, lat + reach
            elif reach < 45:
                south, north = max(lat - reach, -90), min(lat + reach, 90)
        step = max(min(1.0, width / 2), (east - west) / (720 if estimate.q == 2 else 1e6))
    if (east - west) / step * ((north - south) / step if estimate.q == 2 else 1) > MOST_GRID_POINTS:
        raise ValueError(f"--grid {step:g} makes more than {MOST_GRID_POINTS:,} points; use a wider spacing, or --at")
    if estimate.q == 1:
        return sphere.from_angles(np.arange(0, 360, step))
    if step >= 180:
        raise ValueError(f"--grid {step:g} leaves no points; use a spacing below 180 degrees")
    lon, lat = np.meshgrid(np.arange(west + step / 2, east, step), np.arange(south + step / 2, north, step))
    return sphere.from_lonlat(lon.ravel(), lat.ravel())


def _values(estimate: Estimate, Y: Array, shares: list[float] | None) -> dict[str, Array]:
    with progress_bar():
        logs = estimate.log_density(Y)
    with np.errstate(over="ignore"):
        columns = {"density": np.exp(logs), **({"log_density": logs} if estimate.q > 2 else {})}
    if shares:  # the smallest region that holds each point
        columns["region"] = np.append(shares, np.nan)[(logs[:, None] < regions.level(estimate, shares)).sum(axis=1)]
    return columns


def _report_regions(job: Job, estimate: Estimate, path: Path | None) -> pd.DataFrame:
    if estimate.q > 2:
        return pd.DataFrame(
            {"share": job.options.regions, "level": np.exp(regions.level(estimate, job.options.regions))}
        )
    with progress_bar():
        found = [regions.region(estimate, share) for share in job.options.regions]
    table = pd.DataFrame(
        [region[:3] for region in found], columns=["share", "level", "area_sr" if estimate.q == 2 else "length_rad"]
    )
    table["percent_of_all"] = 100 * table.iloc[:, 2] / np.exp(sphere.log_area(estimate.q))
    if job.in_km:
        table["area_km2"] = table["area_sr"] * job.options.radius**2
    if estimate.q == 2 and path:
        write.write_geojson(map(write.feature, (r.shape.__geo_interface__ for r in found), write.records(table)), path)
    elif estimate.q == 1:
        scale = job.convention.turns[0] / 360
        rows = [(r.share, r.level, start * scale, end * scale) for r in found for start, end in r.shape]
        arcs = pd.DataFrame(rows, columns=["share", "level", "start", "end"])
        table["arcs"] = [", ".join(f"{a * scale:.4g} to {b * scale:.4g}" for a, b in r.shape[:6]) for r in found]
        if path:
            write.write_points(arcs, np.empty((0, 3)), path, used=np.zeros(len(arcs), bool))
    return table


def run(options: Namespace, outputs: Outputs) -> None:
    printing = not options.output and (options.at or options.grid or not (options.plot or options.regions))
    job = Job(options, outputs, quiet=bool(printing))
    q, path = job.rows.sample.q, outputs.draft("output") if options.output else None
    outlined = bool(options.regions and path and not options.at and (q == 1 or (q == 2 and path.suffix != ".csv")))
    if not outlined:
        job.require_places("output")
    if q > 2 and options.grid:
        raise ValueError(f"there is no grid for q = {q}; use --at FILE, or leave out --grid to evaluate at the data")
    queries = _read_queries(job) if options.at else job.catalogue if q > 2 else None
    estimate = job.estimate(climbing=False)
    table = _report_regions(job, estimate, path if outlined else None) if options.regions else None
    job.plot_view(
        estimate, f"density of {len(job.catalogue.vectors):,} points", lambda view: view.density(options.regions)
    )
    if (path and not outlined) or printing:
        if queries is not None:
            write.write_catalogue(queries, _values(estimate, queries.vectors, options.regions), path or sys.stdout)
        else:
            Y = _grid(estimate, options.grid)
            write.write_points(
                pd.DataFrame(job.convention.coordinates(Y) | _values(estimate, Y, options.regions)),
                Y,
                path or sys.stdout,
            )
    if table is not None:
        job.print_table(table, "--output")
