"""dirshift cluster"""

import json
import math
from argparse import Namespace
from typing import Any

import numpy as np
import pandas as pd

from .._base.checks import Array
from .._base.errors import describe
from ..io import results, write
from ..io.base.names import free_name
from ..io.catalogue.groups import BLANK, group_by, only, without
from ..result import Output, Result
from .console import Console, as_flag, printable
from .fitting import advise, fit, in_words
from .job import DECIMALS, Job
from .outputs import PAGE, Outputs, Target

# The fields whose papers cite each cluster's mean, so that the terminal shows it.
SUBJECTS_WITH_MEANS = ("planes", "lines", "circle", "torus")
MEANS_HEADING = """The mean of each cluster's rows. alpha95 is the 95% cone of that mean, and not of the mode.
It takes the rows as given, so it is too narrow where clusters touch:"""
MAX_PANELS = 12


def run(arguments: Namespace, outputs: Outputs, console: Console) -> None:
    console.output_is_data = arguments.json
    job = Job(arguments, outputs, console)
    job.refuse_geojson_of_orientations(arguments.modes, None if job.catalogue.geometry_columns else arguments.output)
    if arguments.by is None:
        _cluster_all(job, arguments)
    else:
        _cluster_groups(job, arguments)


def _cluster_all(job: Job, arguments: Namespace) -> None:
    result = fit(job)
    table = _mode_table(job, result)
    if arguments.output:
        _write_rows(job, _row_columns(result), result.is_embedding)
    if arguments.modes:
        _write_modes(job, table, result.centres)
    if arguments.plot and arguments.plot.suffix == PAGE:
        _write_page(job, result, arguments.plot)
    else:
        job.plot(lambda: _figure(job, result, job.title(_subject(result), result.estimate)))
    if arguments.json:
        _print_json(job, results.summary(result, job.catalogue, job.radius_km))
    else:
        _tell_modes(job, result)
    advise(job, result)


def _cluster_groups(job: Job, arguments: Namespace) -> None:
    """Labels count from 0 in each group. One that cannot be clustered is skipped, unless none can."""
    grouping = group_by(job.catalogue, arguments.by)
    left_out = {BLANK: grouping.blank_rows}
    job.tell_groups(grouping, left_out)
    fits: dict[str, tuple[Job, Result]] = {}
    errors: dict[str, ValueError] = {}
    for name, rows in grouping.rows.items():
        job.console.tell("")
        job.console.tell(f"Group:     {name!r}, {len(rows)} row{'s' * (len(rows) > 1)}")
        try:
            with job.console.about(f"group {name!r}"):
                part = job.narrowed(only(job.catalogue, rows))
                result = fit(part)
                if not arguments.json:
                    _tell_modes(part, result)
                advise(part, result)
            fits[name] = part, result
        except ValueError as error:
            errors[name] = error
            left_out[f"in group {name!r}"] = rows
            job.console.complain(f"warning: group {name!r} was skipped", error)
    if not fits:
        raise ValueError(f"no group of {grouping.column!r} could be clustered")
    whole = job.narrowed(without(job.catalogue, left_out))
    if errors:
        job.console.tell("")
        whole.tell_rows()
    _write_groups(whole, fits)
    if arguments.json:
        skipped = {name: (len(grouping.rows[name]), describe(error, as_flag)) for name, error in errors.items()}
        of_groups = {name: results.summary(own, part.catalogue, job.radius_km) for name, (part, own) in fits.items()}
        _print_json(job, results.summary_of_groups(whole.catalogue, grouping.column, of_groups, skipped))


def _write_groups(whole: Job, fits: dict[str, tuple[Job, Result]]) -> None:
    arguments = whole.arguments
    if arguments.output:
        parts = [pd.DataFrame(_row_columns(own), np.flatnonzero(part.catalogue.used)) for part, own in fits.values()]
        columns = {str(name): values.to_numpy() for name, values in pd.concat(parts).sort_index().items()}
        _write_rows(whole, columns, any(own.is_embedding for _, own in fits.values()))
    if arguments.modes:
        table = pd.concat({name: _mode_table(*own) for name, own in fits.items()}, names=["group"])
        centres = np.vstack([own.centres for _, own in fits.values()])
        _write_modes(whole, table.reset_index("group").reset_index(drop=True), centres)
    whole.plot(lambda: _panels(whole, fits))


def _mode_table(job: Job, result: Result) -> pd.DataFrame:
    with job.console.progress_bar():  # slow columns are computed here, once for all outputs
        return results.mode_table(result, job.convention, Output.FILE, job.radius_km, job.catalogue.used)


def _write_modes(job: Job, table: pd.DataFrame, centres: Array) -> None:
    job.outputs.write(job.arguments.modes, lambda path: write.write_points(table, centres, path, body=job.body))


def _print_json(job: Job, facts: dict[str, Any]) -> None:
    job.console.data(lambda stream: print(json.dumps(facts), file=stream))


def _tell_modes(job: Job, result: Result) -> None:
    decimals = max(DECIMALS, math.ceil(-math.log10(result.resolution)))
    with job.console.progress_bar():
        modes = results.mode_table(result, job.convention, Output.TERMINAL, job.radius_km, job.catalogue.used)
    job.tell_table(modes, "--modes", decimals)
    if job.convention.form.subject in SUBJECTS_WITH_MEANS:
        means = modes[["label", "size"]].assign(**results.mean_columns(result, job.convention, prefix=""))
        job.tell_table(means, "--modes", decimals, MEANS_HEADING)


def _row_columns(result: Result) -> dict[str, Array]:
    return {"cluster": result.labels} | ({} if result.probabilities is None else {"probability": result.probabilities})


def _write_rows(job: Job, added: dict[str, Array], is_embedding: bool) -> None:
    catalogue = write.numbered_rows(job.catalogue) if is_embedding else job.catalogue
    job.outputs.write(job.arguments.output, lambda path: write.write_catalogue(catalogue, added, path, job.body))
    for name in added:
        if name in catalogue.table:
            new_name = free_name(name, catalogue.table)
            job.console.note(f"note: the file has a column {name!r}, so the new one is {new_name!r}")


def _write_page(job: Job, result: Result, target: Target) -> None:
    from ..plot.explorer.caveats import caveats_of
    from ..plot.explorer.page import UserRows, make_page

    with job.console.progress_bar():
        caveats = caveats_of(result, job.arguments.significance, job.arguments.n_clusters)
        page = make_page(job.scene(job.name), result, UserRows.of(job.catalogue), caveats)
        job.outputs.write(target, lambda path: path.write_text(page.html, encoding="utf-8"))


def _figure(job: Job, result: Result, title: str, canvas: Any = None) -> Any:
    from ..plot.choosing import view_of
    from ..plot.embeddings import embedding_figure

    if result.is_embedding:
        return embedding_figure(job.catalogue.vectors, result.labels, title, canvas)
    if result.drawn_covariances is not None and job.convention.form.subject in ("planes", "lines"):
        title += "\nEllipses: 95% regions of the modes, not alpha95"
    if labels := result.undetermined_modes:
        title += f"\nNo confidence region for the mode of {in_words(labels)}"
    scene = job.scene(title, result.estimate)._replace(labels=result.labels, centres=result.centres)
    scene = scene._replace(covariances=result.drawn_covariances, log_density=result.log_density)
    return view_of(scene, canvas).clusters()


def _panels(whole: Job, fits: dict[str, tuple[Job, Result]]) -> Any:
    from ..plot.choosing import panels

    names = list(fits)[:MAX_PANELS]
    shown = "" if len(names) == len(fits) else f"the first {len(names)} of "
    figure, canvases = panels(len(names), whole.scene(whole.title(f"{shown}{len(fits)} groups")))
    for name, canvas in zip(names, canvases, strict=True):
        part, result = fits[name]
        _figure(part, result, f"{printable(name)}: {_subject(result)}", canvas)
    return figure


def _subject(result: Result) -> str:
    count = len(result.centres)
    text = f"{count:,} cluster{'s' * (count > 1)}"
    if result.background_size:
        text += f"; {result.background_size:,} of {len(result.labels):,} points are background (grey)"
    else:
        text += f" of {len(result.labels):,} points"
    return text
