"""dirshift compare"""

import json
from argparse import Namespace
from functools import partial
from typing import Any

import numpy as np

from .._base.errors import InputError, Option
from ..io import write
from ..io.base.names import listing
from ..io.catalogue.groups import BLANK, Grouping, group_by, without
from ..io.comparisons import group_table, pair_table
from ..kde.sample import Data
from ..stats._common import FEWEST_ROWS
from ..stats._groups import Group, Pair, compare_pairs, describe_group
from ..stats._overlap import AUTOMATIC, MAX_RELIABLE_Q
from .console import Console
from .job import Job
from .outputs import Outputs

# More groups make too many pairs to read, or to test in a few minutes.
MAX_PAIRED_GROUPS = 30
TEST_NAMES = {
    "gine": "Gine's test",
    "rayleigh": "Rayleigh's test",
    "bingham": "Bingham's test",
    "energy": "the energy distance",
    "watson_u2": "Watson's U2",
    "watson_f": "Watson's F",
}


def run(arguments: Namespace, outputs: Outputs, console: Console) -> None:
    console.output_is_data = arguments.json
    job = Job(arguments, outputs, console)
    if not job.space.is_unit_sphere:
        raise InputError("compare takes one direction a row; give one column to ", Option("angle"))
    grouping = group_by(job.catalogue, arguments.by)
    _check_flip(job, grouping)
    weightless = {name: rows for name, rows in grouping.rows.items() if not job.data.weights[rows].any()}
    test = arguments.test or ("energy" if arguments.flip is None else "watson_f")
    with console.progress_bar():
        groups = [_describe(job, name, rows) for name, rows in grouping.rows.items() if name not in weightless]
        is_paired = sum(group.can_be_tested for group in groups) <= MAX_PAIRED_GROUPS
        pairs = compare_pairs(groups, test) if is_paired else []
    if not groups:
        raise InputError("no group has a row with some weight")

    left_out = {BLANK: grouping.blank_rows} | {f"in {name!r}, with no weight": own for name, own in weightless.items()}
    job.tell_groups(grouping, left_out)
    _present(job.narrowed(without(job.catalogue, left_out)), grouping.column, groups, pairs, test)
    _advise(job, groups, is_paired)


def _check_flip(job: Job, grouping: Grouping) -> None:
    name = job.arguments.flip
    if name is not None and name not in grouping.rows:
        raise InputError(Option("flip", name), f" names no group; they are {listing(list(grouping.rows))}")
    if name is not None and (job.arguments.axial or job.catalogue.axial):
        raise InputError(Option("flip"), " has no effect on axes or planes, whose two ends are the same")


def _describe(job: Job, name: str, rows: Any) -> Group:
    arguments = job.arguments
    sign = -1 if name == arguments.flip else 1
    data = Data(sign * job.data.vectors[rows], job.data.weights[rows], job.space)
    bandwidth = arguments.bandwidth or AUTOMATIC
    if not isinstance(bandwidth, str):
        bandwidth = job.factors.in_units_of_data("--bandwidth", bandwidth)
    with job.console.about(f"group {name!r}"):
        return describe_group(name, data, arguments.uniformity, bandwidth)


def _present(job: Job, column: str, groups: list[Group], pairs: list[Pair], test: str) -> None:
    arguments, console = job.arguments, job.console
    of_groups, of_pairs = group_table(groups, job.convention), pair_table(pairs, job.convention)
    for target, table in ((arguments.output, of_groups), (arguments.pairs, of_pairs)):
        if target:
            job.outputs.write(target, partial(write.write_table, table))
    job.plot(lambda: _figure(job, column, groups))
    if arguments.json:
        facts = {"n": len(job.catalogue.vectors), "skipped": int(np.sum(~job.catalogue.used)), "by": column}
        facts |= {"flipped": arguments.flip, "uniformity_test": arguments.uniformity, "two_sample_test": test}
        facts |= {"groups": list(write.records(of_groups)), "pairs": list(write.records(of_pairs))}
        console.data(lambda stream: print(json.dumps(facts), file=stream))
        return
    flipped = "" if arguments.flip is None else f", with {arguments.flip!r} flipped"
    heading = f"The mean of each group{flipped}, and {TEST_NAMES[arguments.uniformity]} of uniformity:"
    job.tell_table(of_groups, "--output", heading=heading)
    if pairs:
        kind = "The reversal test" if flipped and test == "watson_f" and len(groups) == 2 else "Each pair"
        job.tell_table(of_pairs, "--pairs", heading=f"{kind}, by {TEST_NAMES[test]}; p is adjusted by Holm's method:")


def _figure(job: Job, column: str, groups: list[Group]) -> Any:
    from ..plot.groups import groups_figure

    renamed = [own._replace(name=f"{own.name}, flipped") if own.name == job.arguments.flip else own for own in groups]
    return groups_figure(job.scene(job.title(f"by {column}")), renamed)


def _advise(job: Job, groups: list[Group], is_paired: bool) -> None:
    note = job.console.note
    if small := [group.name for group in groups if not group.can_be_tested]:
        note(f"note: a test takes {FEWEST_ROWS} rows, so {len(small)} of the groups got none: {listing(small)}")
    if vague := [group.name for group in groups if group.can_be_tested and np.isnan(group.summary.alpha95)]:
        note(f"note: the mean is not determined, and has no alpha95, in {listing(vague)}")
    weights = job.catalogue.weights
    if weights is not None and weights.max() > 1 and not (weights % 1).any():
        note("note: weights are relative, and not counts; if they count observations, repeat the rows instead")
    if not is_paired:
        note(f"note: more than {MAX_PAIRED_GROUPS} groups are not compared in pairs; --where chooses some")
    if len(groups) == 1:
        note("note: there is only one group, and so no pair to compare")
    if job.space.q > MAX_RELIABLE_Q:
        note(f"note: density estimates at q = {job.space.q} are too noisy to give an overlap")
