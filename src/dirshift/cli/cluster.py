"""dirshift cluster"""

import json
import math

from .._base.errors import Option
from ..analysis import Clustering, Result, find_clusters
from ..io import results, write
from .console import Console
from .job import DECIMALS, Job, refuse_geojson_off_the_sphere
from .outputs import Outputs, Target
from .requests import ClusterRequest


def run(request: ClusterRequest, outputs: Outputs, console: Console) -> None:
    console.output_is_data = request.json
    job = Job(request, outputs, console)
    refuse_geojson_off_the_sphere(job.space, request.output, request.modes)
    estimate = job.estimate(request.bandwidth, for_climbing=True)
    clustering = Clustering(blurring_stop="settled" if request.blurring else None, significance=request.significance)
    with console.progress_bar():
        result = find_clusters(job.rows, estimate, clustering)
        table = results.mode_table(result, job.convention)

    if request.output:
        _write_labels(job, result, request.output)
    if request.modes:
        write.write_points(table, result.centres, outputs.draft(request.modes))
    subject = f"{len(table):,} cluster{'s' * (len(table) > 1)} of {len(result.labels):,} points"
    job.plot(lambda: job.view(estimate, subject).result(result))
    if request.json:
        console.data(lambda stream: print(json.dumps(results.summary(result, job.catalogue)), file=stream))
    else:
        job.tell_table(table, "--modes", decimals=max(DECIMALS, math.ceil(-math.log10(estimate.h))))
    mostly_single = len(table) > 2 and (result.sizes == 1).mean() > 0.5
    if mostly_single and estimate.selector != "stable" and not console.has_suggested(Option("bandwidth", "stable")):
        console.note("note: most clusters are single points; try --bandwidth stable")


def _write_labels(job: Job, result: Result, target: Target) -> None:
    write.write_catalogue(job.catalogue, {"cluster": result.labels}, job.outputs.draft(target))
    if "cluster" in job.catalogue.table:
        name = write.free_name("cluster", job.catalogue.table)
        job.console.note(f"note: the file has a column 'cluster', so the new one is {name!r}")
