"""dirshift cluster"""

import json
import math
from collections.abc import Iterator

import numpy as np

from .._base.checks import Array
from .._base.errors import Option
from ..automatic import AdaptiveClustering, find_adaptive_clusters
from ..io import results, write
from ..io.base.names import free_name
from ..meanshift.fit import Clustering, find_clusters
from ..result import Output, Result
from .console import Console
from .job import DECIMALS, Job
from .outputs import Outputs, Target
from .requests import Auto, ClusterRequest

AUTO_HINT = "note: one bandwidth seldom suits a whole catalogue; --auto finds the clusters at every scale"
# Below this sample size, a background above this share may be a cluster that the test had no power to detect.
FEW_ROWS = 100
MUCH_BACKGROUND = 1 / 3


def run(request: ClusterRequest, outputs: Outputs, console: Console) -> None:
    console.output_is_data = request.json
    job = Job(request, outputs, console)
    job.refuse_geojson_of_orientations(request.modes, None if job.catalogue.geometry_columns else request.output)
    if request.auto:
        result = _at_every_scale(job, request, request.auto)
        advice = _advice_at_every_scale(result, request.auto)
    else:
        result = _at_one_bandwidth(job, request)
        advice = _advice_at_one_bandwidth(result, request, console)
    _present(job, request, result)
    for note in advice:
        console.note(note)


def _at_one_bandwidth(job: Job, request: ClusterRequest) -> Result:
    estimate = job.estimate(request.bandwidth, for_mean_shift=True)
    clustering = Clustering(blurring_stop="settled" if request.blurring else None, significance=request.significance)
    with job.console.progress_bar():
        return find_clusters(job.rows, estimate, clustering)


def _at_every_scale(job: Job, request: ClusterRequest, auto: Auto) -> Result:
    level = request.significance or AdaptiveClustering.significance
    scale = auto.scale and job.in_units_of_data("--scale", auto.scale)
    clustering = AdaptiveClustering(level, auto.n_clusters, auto.min_cluster_size, auto.background, scale)
    with job.console.progress_bar():
        result = find_adaptive_clusters(job.data, clustering)
    _tell_counts(job.console, result, level)
    if result.scale is not None:
        _tell_scale(job, result, result.scale, is_given=scale is not None)
    return result


def _tell_counts(console: Console, result: Result, level: float) -> None:
    if result.method is not None:
        console.tell(f"Method:    {result.method.name} ({result.method.description})")
    count = len(result.centres)
    tested = ""
    if result.shows("p_value", Output.TERMINAL):
        significant = int((result["p_value"] <= level).sum())
        tested = f", {'all' if significant == count else significant} significant at {level:g}"
    console.tell(f"Clusters:  {count}{tested}")
    if result.has_background:
        share = np.mean(result.labels < 0)
        console.tell(f"Background: {result.background_size} of the rows ({share:.1%}), labelled -1")


def _tell_scale(job: Job, result: Result, scale: Array, is_given: bool) -> None:
    """Only the ratios matter, so a scale that was found is printed at about the size of the clusters."""
    if not is_given:
        scale = scale * np.median(result["bandwidth"][:, 0]) / scale[0]
    source = "as given" if is_given else "from the data; --scale sets it"
    job.console.tell(f"Scale:     {job.in_brief(scale)} count as equally far ({source})")


def _present(job: Job, request: ClusterRequest, result: Result) -> None:
    """Write the files and the picture that were asked for, and print the modes."""
    with job.console.progress_bar():  # slow columns are computed here, once for all outputs
        table = results.mode_table(result, job.convention, Output.FILE, job.radius_km, job.catalogue.used)
    if request.output:
        _write_rows(job, result, request.output)
    if request.modes:
        write.write_points(table, result.centres, job.outputs.draft(request.modes))
    job.draw(result, _subject(result))
    if request.json:
        summary = results.summary(result, job.catalogue, job.radius_km)
        job.console.data(lambda stream: print(json.dumps(summary), file=stream))
    else:
        printed = results.mode_table(result, job.convention, Output.TERMINAL, job.radius_km, job.catalogue.used)
        job.tell_table(printed, "--modes", decimals=max(DECIMALS, math.ceil(-math.log10(result.resolution))))


def _write_rows(job: Job, result: Result, target: Target) -> None:
    catalogue = write.numbered_rows(job.catalogue) if result.is_embedding else job.catalogue
    added = {"cluster": result.labels}
    if result.probabilities is not None:
        added["probability"] = result.probabilities
    write.write_catalogue(catalogue, added, job.outputs.draft(target))
    for name in added:
        if name in catalogue.table:
            new_name = free_name(name, catalogue.table)
            job.console.note(f"note: the file has a column {name!r}, so the new one is {new_name!r}")


def _subject(result: Result) -> str:
    count = len(result.centres)
    clusters = f"{count:,} cluster{'s' * (count > 1)}"
    if result.background_size:
        return f"{clusters}; {result.background_size:,} of {len(result.labels):,} points are background (grey)"
    return f"{clusters} of {len(result.labels):,} points"


def _advice_at_one_bandwidth(result: Result, request: ClusterRequest, console: Console) -> Iterator[str]:
    is_mostly_single = len(result.centres) > 2 and (result.sizes == 1).mean() > 0.5
    if is_mostly_single and request.bandwidth != "stable" and not console.has_suggested(Option("bandwidth", "stable")):
        yield "note: most clusters are single points; try --bandwidth stable"
    if not request.has_chosen_bandwidth:
        yield AUTO_HINT


def _advice_at_every_scale(result: Result, auto: Auto) -> Iterator[str]:
    if auto.n_clusters is not None:
        return
    count = len(result.centres)
    background_share = np.mean(result.labels < 0)
    if count == 1 and result.has_background and not background_share:
        yield "note: no second cluster stands out from noise, so all rows form one cluster"
    if len(result.labels) < FEW_ROWS and background_share > MUCH_BACKGROUND:
        yield f"note: so few rows prove little; --n-clusters {count + 1} adds the next most prominent mode"
