"""dirshift density"""

from argparse import Namespace
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from .. import sphere
from .._base.checks import Array
from ..io import Catalogue, read, write
from ..io.base.names import MissingColumn
from ..io.conventions import FORMS
from ..kde import grids, regions
from ..kde.estimate import Estimate
from ..kde.regions import Region
from ..spaces import Kind
from .console import Console
from .job import Job, reading_options
from .outputs import TABLES, Outputs, Target

# With --regions, an --output with one of these suffixes holds the regions themselves, and not a grid.
OUTLINE_SUFFIXES = {
    Kind.CIRCLE: TABLES,
    Kind.SPHERE: write.GEOJSON,
}
MAX_PRINTED_ARCS = 6
# The file of --at is read with the same options as the data, except for these.
OPTIONS_OF_ONE_FILE = ("weights", "where", "table", "encoding", "skip_lines")


def run(arguments: Namespace, outputs: Outputs, console: Console) -> None:
    output = arguments.output
    asks_for_values = arguments.at or arguments.grid or not (arguments.plot or arguments.regions)
    console.output_is_data = bool(asks_for_values and not output)
    job = Job(arguments, outputs, console)
    writes_outlines = bool(
        output and arguments.regions and not arguments.at and output.suffix in OUTLINE_SUFFIXES.get(job.space.kind, ())
    )
    if not writes_outlines:
        job.refuse_geojson_of_orientations(output)
    queries = _queries(job, arguments)
    estimate = job.estimate(for_mean_shift=False)

    table = None
    if arguments.regions:
        table = _region_table(job, estimate, arguments.regions, output if writes_outlines else None)
    subject = f"density of {len(job.catalogue.vectors):,} points"
    job.plot(lambda: job.view(subject, estimate).density(arguments.regions))
    if output and not writes_outlines:
        outputs.write(output, _value_writer(job, arguments, estimate, queries))
    elif console.output_is_data:
        console.data(_value_writer(job, arguments, estimate, queries))
    if table is not None:
        job.tell_table(table, "--output")


def _queries(job: Job, arguments: Namespace) -> Catalogue | None:
    """Return the rows at which to give the density, or None for a grid."""
    q = job.space.q
    if arguments.at:
        queries = _read_like(arguments.at, reading_options(arguments))
        if (other_q := queries.space.q) != q:
            raise ValueError(
                f"{arguments.at}: its points have q = {other_q}, but those of {arguments.file} have q = {q}"
            )
        if _kinds_of_factors(queries) != _kinds_of_factors(job.catalogue):
            raise ValueError(f"{arguments.at}: its columns are not written like those of {arguments.file}")
        return queries
    if job.space.kind in grids.GRIDS:
        return None
    if arguments.grid:
        raise ValueError(
            f"there is no grid for {job.space.description}; use --at FILE, or leave out --grid to evaluate at the data"
        )
    return job.catalogue


def _kinds_of_factors(catalogue: Catalogue) -> list[Any]:
    """Return what must agree if two files' coordinates are to be compared."""
    units = [(quantity.notation == "date", quantity.days_per_unit) for quantity in catalogue.convention.quantities]
    return [factor.kind for factor in catalogue.space.factors] + units


def _read_like(path: str, options: dict[str, Any]) -> Catalogue:
    """Read a second file with the first one's columns if it has them, and otherwise by their usual names."""
    same_columns = {name: value for name, value in options.items() if name not in OPTIONS_OF_ONE_FILE}
    try:
        return read(path, **same_columns)
    except MissingColumn:
        no_columns: dict[str, Any] = dict.fromkeys(option for form in FORMS.values() for option in form.options)
        return read(path, **same_columns | no_columns)


def _value_writer(
    job: Job, arguments: Namespace, estimate: Estimate, queries: Catalogue | None
) -> Callable[[Any], None]:
    """Evaluate the density, and return a function that writes the table to a path or a stream."""
    Y = grids.grid(estimate, arguments.grid) if queries is None else queries.vectors
    with job.console.progress_bar():
        values = _values(estimate, Y, arguments.regions)
    if queries is None:
        return partial(write.write_points, pd.DataFrame(job.convention.coordinates(Y) | values), Y, body=job.body)
    return partial(write.write_catalogue, queries, values, body=job.body)


def _values(estimate: Estimate, Y: Array, shares: list[float] | None) -> dict[str, Array]:
    log_densities = estimate.log_density(estimate.space.inward(Y))
    with np.errstate(over="ignore"):
        columns = {"density": np.exp(log_densities)}
    if not estimate.space.is_low_dimensional:  # where the density itself may overflow
        columns["log_density"] = log_densities
    if shares:  # the smallest region that holds each point
        regions_missed = (log_densities[:, None] < regions.log_level(estimate, shares)).sum(axis=1)
        columns["region"] = np.append(shares, np.nan)[regions_missed]
    return columns


def _region_table(job: Job, estimate: Estimate, shares: list[float], target: Target | None) -> pd.DataFrame:
    """Return a row for each region, and write their outlines if there is a target."""
    tabulate = {Kind.CIRCLE: _arc_table, Kind.SPHERE: _polygon_table}.get(job.space.kind)
    if tabulate is None:
        return pd.DataFrame({"share": shares, "level": np.exp(regions.log_level(estimate, shares))})
    with job.console.progress_bar():
        found = [regions.region(estimate, share) for share in shares]
    return tabulate(job, found, target)


def _size_table(job: Job, found: list[Region], size_name: str) -> pd.DataFrame:
    table = pd.DataFrame([(r.share, r.level, r.area) for r in found], columns=["share", "level", size_name])
    table["percent_of_all"] = 100 * table[size_name] / np.exp(sphere.log_area(job.space.q))
    return table


def _polygon_table(job: Job, found: list[Region], target: Target | None) -> pd.DataFrame:
    table = _size_table(job, found, "area_sr")
    if job.radius_km:
        table["area_km2"] = table["area_sr"] * job.radius_km**2
    if target:
        shapes = [region.shape.__geo_interface__ for region in found]
        features = map(write.feature, shapes, write.records(table))
        job.outputs.write(target, lambda path: write.write_geojson(features, path, job.body))
    return table


def _arc_table(job: Job, found: list[Region], target: Target | None) -> pd.DataFrame:
    table = _size_table(job, found, "length_rad")
    arcs = [region.shape * (job.convention.turns[0] / 360) for region in found]
    table["arcs"] = [", ".join(f"{a:.4g} to {b:.4g}" for a, b in own[:MAX_PRINTED_ARCS]) for own in arcs]
    if target:
        rows = [(region.share, region.level, *arc) for region, own in zip(found, arcs, strict=True) for arc in own]
        frame = pd.DataFrame(rows, columns=["share", "level", "start", "end"])
        job.outputs.write(target, partial(write.write_points, frame, np.empty((0, 3)), used=np.zeros(len(frame), bool)))
    return table
