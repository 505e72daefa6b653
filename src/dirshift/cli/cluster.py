"""dirshift cluster"""

import json
import math
from argparse import Namespace

from ..analysis import describe_modes, find_clusters
from ..clustering import row_labels
from ..io import write
from ..io.modes import mode_table
from . import say
from .job import Job, progress_bar
from .outputs import Outputs


def run(options: Namespace, outputs: Outputs) -> None:
    job = Job(options, outputs, quiet=options.json)
    job.require_places("output", "modes")
    estimate = job.estimate(climbing=True)
    with progress_bar():
        found = find_clusters(estimate, "settled" if options.blurring else None, options.significance)
        labels = row_labels(job.rows, estimate, found.clusters)
        described = describe_modes(estimate, found) if options.significance else None
    centres, table = found.clusters.centres, mode_table(found.clusters, labels, job.convention, described)
    if options.output:
        write.write_catalogue(job.catalogue, {"cluster": labels}, outputs.draft("output"))
        if "cluster" in job.catalogue.table:
            name = write.free_name("cluster", job.catalogue.table)
            say(f"note: the file has a column 'cluster', so the new one is {name!r}")
    if options.modes:
        write.write_points(table, centres, outputs.draft("modes"))
    what = f"{len(centres):,} cluster{'s' * (len(centres) > 1)} of {len(labels):,} points"
    job.plot_view(estimate, what, lambda view: view.clusters(labels, centres, described and described.covariance))
    if options.json:
        modes = [
            {**mode, "vector": centre}
            for mode, centre in zip(write.records(table.drop(columns="share")), centres.tolist(), strict=True)
        ]
        print(
            json.dumps(
                {"n": len(labels), "skipped": int((~job.catalogue.used).sum()), "bandwidth": estimate.h, "modes": modes}
            )
        )
    else:
        job.print_table(table, "--modes", decimals=max(4, math.ceil(-math.log10(estimate.h))))
    if (table["size"] == 1).mean() > 0.5 and len(table) > 2 and options.bandwidth != "stable":
        say("note: most clusters are single points; try --bandwidth stable")
