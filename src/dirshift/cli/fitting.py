"""The clustering that the options ask for, and what the command says about it."""

from argparse import Namespace

import numpy as np

from .._base.checks import Array
from .._base.errors import Option
from ..automatic import AdaptiveClustering, find_adaptive_clusters
from ..meanshift.fit import Clustering, find_clusters
from ..mixture.fit import BY_BIC, MixtureSettings, find_mixture_clusters
from ..result import FEW_ROWS, MAX_NAMED_CLUSTERS, MUCH_BACKGROUND, Output, Result
from ..spaces import Lengths
from ..stats._clusters import with_summaries
from .console import Console
from .job import Job

AUTO_HINT = "note: one bandwidth seldom suits a whole catalogue; --auto finds the clusters at every scale"


def fit(job: Job) -> Result:
    """Cluster the job's rows, and add each cluster's summary."""
    arguments = job.arguments
    method = _at_every_scale if arguments.auto else _by_a_mixture if arguments.mixture else _at_one_bandwidth
    return with_summaries(method(job, arguments), job.data)


def advise(job: Job, result: Result) -> None:
    """Add the notes that follow the tables."""
    if job.arguments.auto:
        _advise_at_every_scale(result, job.arguments, job.console)
    elif not job.arguments.mixture:
        _advise_at_one_bandwidth(result, job.arguments, job.console)
    if job.arguments.kernel != "epanechnikov" and (labels := result.undetermined_modes):
        job.console.note(f"note: the data does not determine the mode of {in_words(labels)}, so there is no radius")


def in_words(labels: list[int]) -> str:
    if len(labels) > MAX_NAMED_CLUSTERS:
        return f"{len(labels)} clusters"
    return f"cluster{'s' * (len(labels) > 1)} {', '.join(map(str, labels))}"


def _by_a_mixture(job: Job, arguments: Namespace) -> Result:
    settings = MixtureSettings(arguments.n_clusters or BY_BIC, arguments.background)
    with job.console.progress_bar():
        result = find_mixture_clusters(job.rows, settings)
    _tell_counts(job.console, result)
    job.console.tell(f"BIC:       {result.bic:.3f}{'' if arguments.n_clusters else ', the lowest of the counts tried'}")
    return result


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


def _tell_counts(console: Console, result: Result, level: float = AdaptiveClustering.significance) -> None:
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


def _advise_at_one_bandwidth(result: Result, arguments: Namespace, console: Console) -> None:
    is_mostly_single = len(result.centres) > 2 and (result.sizes == 1).mean() > 0.5
    knows_of_stable = arguments.bandwidth == "stable" or console.has_suggested(Option("bandwidth", "stable"))
    if is_mostly_single and not knows_of_stable:
        console.note("note: most clusters are single points; try --bandwidth stable")
    if not (arguments.has_chosen_bandwidth or arguments.by):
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
