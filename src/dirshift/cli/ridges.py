"""dirshift ridges"""

from argparse import Namespace

import numpy as np
import pandas as pd

from .. import sphere
from ..io import write
from ..ridges import find_ridges
from .job import Job, progress_bar
from .outputs import Outputs


def run(options: Namespace, outputs: Outputs) -> None:
    job = Job(options, outputs)
    job.require_places("output")
    estimate = job.estimate(climbing=True)
    with progress_bar():
        found = find_ridges(estimate, None, options.dimension, options.threshold, 1000)
    lines, linked = found.lines, estimate.q == 2 and options.dimension == 1
    lengths = [np.degrees(sphere.distance(line[1:], line[:-1]).sum()) for line in lines]
    table = pd.DataFrame({"line": range(len(lines)), "points": map(len, lines), "length_deg": lengths})
    if job.in_km:
        table["length_km"] = np.radians(lengths) * options.radius
    if options.output and linked and outputs.draft("output").suffix != ".csv":
        shapes = ({"type": "MultiLineString", "coordinates": write.split_at_date_line(line)} for line in lines)
        write.write_geojson(map(write.feature, shapes, write.records(table)), outputs.draft("output"))
    elif options.output:
        X = np.vstack([np.empty((0, 3)), *lines]) if linked else found.points
        first = (
            {"line": np.repeat(table["line"].to_numpy(), list(map(len, lines)))}
            if linked
            else {"converged": found.converged}
        )
        columns = first | job.convention.coordinates(X) | {"density": estimate.density(X)}
        write.write_points(pd.DataFrame(columns), X, outputs.draft("output"))
    job.plot_view(
        estimate, f"ridges of {len(job.catalogue.vectors):,} points", lambda view: view.density((0.5, 0.9), found)
    )
    job.tell(f"Starts:    {len(found.rows)} used, {(~found.converged).sum()} did not converge")
    if lines:
        job.print_table(table, "--output")
    elif linked:
        job.tell("No ridge points line up; try a wider --bandwidth")
