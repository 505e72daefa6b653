"""dirshift cluster"""

import json
import math
from typing import Any

import numpy as np
import pandas as pd

from .._base.checks import Array
from .._base.errors import Option
from ..automatic import AdaptiveClustering, AdaptiveResult, find_adaptive_clusters
from ..embedding.fit import GraphResult
from ..io import Catalogue, results, write
from ..io.names import free_name
from ..meanshift.fit import Clustering, Result, find_clusters
from .console import Console
from .job import DECIMALS, Job
from .outputs import Outputs, Target
from .requests import Auto, ClusterRequest

AUTO_HINT = "note: one bandwidth seldom suits a whole catalogue; --auto finds the clusters at every scale"
# With so few rows, this much background may be a cluster that the test was too weak to show.
FEW_ROWS = 100
MUCH_BACKGROUND = 1 / 3
# A terminal has no room for these.
UNPRINTED_COLUMNS = ["density", "bandwidth", "central_rows"]
UNPRINTED_FOR_PRODUCTS = ("bandwidth_", "radius_")
PRINTED_FOR_EMBEDDINGS = ["label", "size", "share", "extent_deg", "central_rows"]
METHOD_DESCRIPTIONS = {
    "density": "significant peaks at every scale",
    "graph": "blurring among neighbours, as suits embeddings; it gives no p-values",
}


def run(request: ClusterRequest, outputs: Outputs, console: Console) -> None:
    console.output_is_data = request.json
    job = Job(request, outputs, console)
    job.refuse_geojson_of_no_places(request.modes, None if job.catalogue.geometry_columns else request.output)
    if request.auto:
        _at_every_scale(job, request, request.auto)
    else:
        _at_one_bandwidth(job, request)


def _at_one_bandwidth(job: Job, request: ClusterRequest) -> None:
    console = job.console
    estimate = job.estimate(request.bandwidth, for_climbing=True)
    clustering = Clustering(blurring_stop="settled" if request.blurring else None, significance=request.significance)
    with console.progress_bar():
        result = find_clusters(job.rows, estimate, clustering)
        table = results.mode_table(result, job.convention)

    _write_files(job, request, result, table, {"cluster": result.labels}, job.catalogue)
    if job.wants_page:
        job.write_page(result)
    else:
        job.plot(lambda: job.view(estimate, _subject(result), result.labels).result(result))
    if request.json:
        _print_json(console, results.summary(result, job.catalogue))
    else:
        job.tell_table(table, "--modes", _decimals(estimate.h))
    mostly_single = len(table) > 2 and (result.sizes == 1).mean() > 0.5
    if mostly_single and estimate.selector != "stable" and not console.has_suggested(Option("bandwidth", "stable")):
        console.note("note: most clusters are single points; try --bandwidth stable")
    if not request.has_chosen_bandwidth:
        console.note(AUTO_HINT)


def _at_every_scale(job: Job, request: ClusterRequest, auto: Auto) -> None:
    console = job.console
    level = request.significance or AdaptiveClustering.significance
    scale = auto.scale and job.in_units_of_data("--scale", auto.scale)
    clustering = AdaptiveClustering(level, auto.n_clusters, auto.min_cluster_size, auto.background, scale)
    with console.progress_bar():
        result = find_adaptive_clusters(job.data, clustering)
        table = results.adaptive_mode_table(result, job.convention, job.radius_km, job.catalogue.used)
    is_embedding = isinstance(result, GraphResult)
    _tell_counts(console, result, level)
    if result.scale is not None:
        _tell_scale(job, result, result.scale, is_given=scale is not None)

    added = {"cluster": result.labels, "probability": result.probabilities}
    catalogue = write.numbered_rows(job.catalogue) if is_embedding else job.catalogue
    _write_files(job, request, result, table, added, catalogue)
    subject = _subject(result)
    if background := int((result.labels < 0).sum()):
        subject = f"{_clusters(result)}; {background:,} of {len(result.labels):,} points are background (grey)"
    if job.wants_page:
        job.write_page(result)
    elif is_embedding:
        job.plot(lambda: job.embedding_view(subject).clusters(result.labels))
    else:
        job.plot(lambda: job.adaptive_view(result.labels, subject).result(result))

    if request.json:
        _print_json(console, results.adaptive_summary(table, result, job.catalogue))
    elif is_embedding:
        job.tell_table(table[PRINTED_FOR_EMBEDDINGS], "--modes")
    else:
        in_degrees_too = [name for name in table if job.radius_km and name.endswith("_deg")]
        untested = ["p_value"] if len(table) == 1 else []
        of_each_factor = [
            name for name in table if name.startswith(UNPRINTED_FOR_PRODUCTS) and result.scale is not None
        ]
        shown = table.drop(columns=UNPRINTED_COLUMNS + in_degrees_too + untested + of_each_factor)
        job.tell_table(shown, "--modes", _decimals(table["bandwidth"].min()))
    if auto.n_clusters is None and len(table) == 1 and result.has_background and not background:
        console.note("note: no second cluster stands out from noise, so all rows form one cluster")
    if auto.n_clusters is None and len(result.labels) < FEW_ROWS and background > MUCH_BACKGROUND * len(result.labels):
        console.note(f"note: so few rows prove little; --n-clusters {len(table) + 1} adds the next most prominent mode")


def _tell_counts(console: Console, result: AdaptiveResult, level: float) -> None:
    count = len(result.centres)
    significant = int((result.p_values <= level).sum())
    is_tested = count > 1 and not np.isnan(result.p_values).any()
    tested = f", {'all' if significant == count else significant} significant at {level:g}"
    console.tell(f"Method:    {result.method} ({METHOD_DESCRIPTIONS[result.method]})")
    console.tell(f"Clusters:  {count}{tested * is_tested}")
    if result.has_background:
        background = int((result.labels < 0).sum())
        console.tell(f"Background: {background} of the rows ({background / len(result.labels):.1%}), labelled -1")


def _tell_scale(job: Job, result: AdaptiveResult, scale: Array, is_given: bool) -> None:
    """Only the ratios matter, so a scale that was found is told at about the size of the clusters."""
    if not is_given:
        scale = scale * np.median(result.bandwidths[:, 0]) / scale[0]
    source = "as given" if is_given else "from the data; --scale sets it"
    job.console.tell(f"Scale:     {job.in_brief(scale)} count as equally far ({source})")


def _clusters(result: Result | AdaptiveResult) -> str:
    count = len(result.centres)
    return f"{count:,} cluster{'s' * (count > 1)}"


def _subject(result: Result | AdaptiveResult) -> str:
    return f"{_clusters(result)} of {len(result.labels):,} points"


def _decimals(h: float) -> int:
    return max(DECIMALS, math.ceil(-math.log10(h)))


def _print_json(console: Console, summary: dict[str, Any]) -> None:
    console.data(lambda stream: print(json.dumps(summary), file=stream))


def _write_files(
    job: Job,
    request: ClusterRequest,
    result: Result | AdaptiveResult,
    table: pd.DataFrame,
    added: dict[str, Array],
    catalogue: Catalogue,
) -> None:
    if request.output:
        _write_rows(job, catalogue, added, request.output)
    if request.modes:
        write.write_points(table, result.centres, job.outputs.draft(request.modes))


def _write_rows(job: Job, catalogue: Catalogue, added: dict[str, Array], target: Target) -> None:
    write.write_catalogue(catalogue, added, job.outputs.draft(target))
    for name in added:
        if name in catalogue.table:
            new_name = free_name(name, catalogue.table)
            job.console.note(f"note: the file has a column {name!r}, so the new one is {new_name!r}")
