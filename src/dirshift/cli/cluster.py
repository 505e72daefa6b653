"""dirshift cluster"""

import json
import math
from argparse import Namespace
from typing import Any

import numpy as np

from .._base.checks import Array
from .._base.errors import Option
from ..automatic import AdaptiveClustering, find_adaptive_clusters
from ..io import results, write
from ..io.base.names import free_name
from ..meanshift.fit import Clustering, find_clusters
from ..result import Output, Result
from ..spaces import Lengths
from .console import Console
from .job import DECIMALS, Job
from .outputs import PAGE, Outputs, Target

AUTO_HINT = "note: one bandwidth seldom suits a whole catalogue; --auto finds the clusters at every scale"
# Below this sample size, a background above this share may be a cluster that the test had no power to detect.
FEW_ROWS = 100
MUCH_BACKGROUND = 1 / 3


def run(arguments: Namespace, outputs: Outputs, console: Console) -> None:
    console.output_is_data = arguments.json
    job = Job(arguments, outputs, console)
    job.refuse_geojson_of_orientations(arguments.modes, None if job.catalogue.geometry_columns else arguments.output)
    result = _at_every_scale(job, arguments) if arguments.auto else _at_one_bandwidth(job, arguments)
    _present(job, arguments, result)
    if arguments.auto:
        _advise_at_every_scale(result, arguments, console)
    else:
        _advise_at_one_bandwidth(result, arguments, console)


def _at_one_bandwidth(job: Job, arguments: Namespace) -> Result:
    estimate = job.estimate(for_mean_shift=True)
    blurring_stop = "settled" if arguments.blurring else None
    clustering = Clustering(blurring_stop=blurring_stop, significance=arguments.significance)
    with job.console.progress_bar():
        return find_clusters(job.rows, estimate, clustering)


def _at_every_scale(job: Job, arguments: Namespace) -> Result:
    level = arguments.significance or AdaptiveClustering.significance
    scale = arguments.scale and job.factors.in_units_of_data("--scale", arguments.scale)
    has_background = not arguments.no_background
    counts = arguments.n_clusters, arguments.min_cluster_size
    clustering = AdaptiveClustering(level, *counts, has_background, scale, _given_rounding(job, arguments))
    with job.console.progress_bar():
        result = find_adaptive_clusters(job.data, clustering)
    _tell_counts(job.console, result, level)
    if result.scale is not None:
        _tell_scale(job, result, result.scale, is_given=scale is not None)
    _tell_ties(job, result, is_given=arguments.rounding is not None)
    return result


def _given_rounding(job: Job, arguments: Namespace) -> Lengths | None:
    if arguments.rounding is None:
        return None
    is_none = not any(step.value for step in arguments.rounding)
    return 0.0 if is_none else job.factors.in_units_of_data("--rounding", arguments.rounding)


def _tell_ties(job: Job, result: Result, is_given: bool) -> None:
    """Say whether tied rows were taken as rounded, and so as many, or as repeats of one observation."""
    if result.rounding is None or result.places is None:
        return
    rows, places = result.places
    if np.any(result.rounding):
        assumed = f"rounded to {job.factors.in_brief(result.rounding)}"
        assumed += f", and repeated {result.repeats} times" * (result.repeats > 1)
    elif places < rows:
        assumed = "each one observation"
    else:
        return
    source = "as given" if is_given else "from the data; --rounding sets it"
    job.console.tell(f"Ties:      {rows} rows at {places} places, {assumed} ({source})")


def _tell_counts(console: Console, result: Result, level: float) -> None:
    if result.method is not None:
        console.tell(f"Method:    {result.method.name} ({result.method.description})")
    count = len(result.centres)
    tested = ""
    if result.shows("p_value", Output.TERMINAL):
        significant = int((result["p_value"] <= level).sum())
        if count == 1:
            tested = f", {'significant' if significant else 'not significant'} at {level:g} against even data"
        else:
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
    job.console.tell(f"Scale:     {job.factors.in_brief(scale)} count as equally far ({source})")


def _present(job: Job, arguments: Namespace, result: Result) -> None:
    """Write the files and the picture that were asked for, and print the modes."""
    with job.console.progress_bar():  # slow columns are computed here, once for all outputs
        table = results.mode_table(result, job.convention, Output.FILE, job.radius_km, job.catalogue.used)
    if arguments.output:
        _write_rows(job, result, arguments.output)
    if arguments.modes:
        write.write_points(table, result.centres, job.outputs.draft(arguments.modes))
    if arguments.plot and arguments.plot.suffix == PAGE:
        _write_page(job, result, arguments.plot)
    else:
        job.plot(lambda: _figure(job, result))
    if arguments.json:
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


def _write_page(job: Job, result: Result, target: Target) -> None:
    from ..plot.explorer.page import UserRows, make_page

    with job.console.progress_bar():
        page = make_page(job.scene(job.name), result, UserRows.of(job.catalogue))
        job.outputs.draft(target).write_text(page.html, encoding="utf-8")


def _figure(job: Job, result: Result) -> Any:
    from ..plot.embeddings import embedding_figure

    if result.is_embedding:
        return embedding_figure(job.catalogue.vectors, result.labels, job.title(_subject(result)))
    clusters = {"labels": result.labels, "centres": result.centres, "covariances": result.drawn_covariances}
    return job.view(_subject(result), result.estimate, **clusters).clusters()


def _subject(result: Result) -> str:
    count = len(result.centres)
    clusters = f"{count:,} cluster{'s' * (count > 1)}"
    if result.background_size:
        return f"{clusters}; {result.background_size:,} of {len(result.labels):,} points are background (grey)"
    return f"{clusters} of {len(result.labels):,} points"


def _advise_at_one_bandwidth(result: Result, arguments: Namespace, console: Console) -> None:
    is_mostly_single = len(result.centres) > 2 and (result.sizes == 1).mean() > 0.5
    knows_of_stable = arguments.bandwidth == "stable" or console.has_suggested(Option("bandwidth", "stable"))
    if is_mostly_single and not knows_of_stable:
        console.note("note: most clusters are single points; try --bandwidth stable")
    if not arguments.has_chosen_bandwidth:
        console.note(AUTO_HINT)


def _advise_at_every_scale(result: Result, arguments: Namespace, console: Console) -> None:
    if arguments.n_clusters is not None:
        return
    count = len(result.centres)
    background_share = np.mean(result.labels < 0)
    if count == 1 and result.has_background and not background_share:
        console.note("note: no second cluster stands out from noise, so all rows form one cluster")
    if len(result.labels) < FEW_ROWS and (count == 1 or background_share > MUCH_BACKGROUND):
        console.note(f"note: so few rows prove little; --n-clusters {count + 1} adds the next most prominent mode")
