"""dirshift ridges"""

from argparse import Namespace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from .. import sphere
from .._base.checks import Array
from ..io import write
from ..kde.estimate import Estimate
from ..kde.ridge_lines import can_link
from ..kde.ridges import find_ridges
from .console import Console
from .job import Job
from .outputs import Outputs

# The regions that are drawn beneath the ridges.
PLOTTED_SHARES = (0.5, 0.9)


def run(arguments: Namespace, outputs: Outputs, console: Console) -> None:
    job = Job(arguments, outputs, console)
    job.refuse_geojson_of_orientations(arguments.output)
    estimate = job.estimate(for_mean_shift=True)
    with console.progress_bar():
        ridges = find_ridges(estimate, None, arguments.dimension, arguments.threshold)
    are_lines = can_link(job.space, arguments.dimension)
    table = _line_table(job, ridges.lines)

    if arguments.output and are_lines:
        outputs.write(arguments.output, partial(_write_lines, job, estimate, ridges.lines, table))
    elif arguments.output:
        outputs.write(
            arguments.output, partial(_write_points, job, estimate, ridges.points, {"converged": ridges.converged})
        )
    subject = f"ridges of {len(job.catalogue.vectors):,} points"
    job.plot(lambda: job.view(subject, estimate).density(PLOTTED_SHARES, ridges))
    console.tell(f"Starts:    {len(ridges.rows)} used, {(~ridges.converged).sum()} did not converge")
    if ridges.lines:
        job.tell_table(table, "--output")
    elif are_lines:
        console.tell("No ridge points line up; try a wider --bandwidth")


def _line_table(job: Job, lines: list[Array]) -> pd.DataFrame:
    lengths = np.array([sphere.distance(line[1:], line[:-1]).sum() for line in lines])
    table = pd.DataFrame({"line": range(len(lines)), "points": map(len, lines), "length_deg": np.degrees(lengths)})
    if job.radius_km:
        table["length_km"] = lengths * job.radius_km
    return table


def _write_lines(job: Job, estimate: Estimate, lines: list[Array], table: pd.DataFrame, path: Path) -> None:
    if path.suffix not in write.GEOJSON:
        numbers = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
        _write_points(job, estimate, np.vstack([np.empty((0, 3)), *lines]), {"line": numbers}, path)
    else:
        shapes = [{"type": "MultiLineString", "coordinates": write.split_at_date_line(line)} for line in lines]
        write.write_geojson(map(write.feature, shapes, write.records(table)), path, job.body)


def _write_points(job: Job, estimate: Estimate, X: Array, first_columns: dict[str, Array], path: Path) -> None:
    columns = first_columns | job.convention.coordinates(X) | {"density": estimate.density(estimate.space.inward(X))}
    write.write_points(pd.DataFrame(columns), X, path, body=job.body)
