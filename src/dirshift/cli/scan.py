"""dirshift scan"""

from argparse import Namespace
from typing import Any

import numpy as np
import pandas as pd

from ..bandwidth import resolve
from ..engines import check_engine
from ..io import results, write
from ..meanshift.scan import Scan, default_range, scan
from ..spaces import Kind
from .console import Console
from .job import Job
from .outputs import Outputs


def run(arguments: Namespace, outputs: Outputs, console: Console) -> None:
    job = Job(arguments, outputs, console)
    if job.space.kind is Kind.PRODUCT:
        raise ValueError("a scan follows one bandwidth, so it takes one angle and not a torus; choose it with --angle")
    sample = job.rows.sample
    check_engine(arguments.engine, job.space)
    with console.progress_bar():
        choices = {name: resolve(name, sample, arguments.kernel) for name in arguments.selectors}
        limits = [length.radians(job.body) for length in arguments.range or ()]
        low, high = limits or default_range(sample, arguments.kernel, choices.values())
        found = scan(sample, np.geomspace(low, high, arguments.steps), arguments.kernel, arguments.engine)

    if arguments.output:
        outputs.write(arguments.output, lambda path: write.write_table(results.scan_table(found, job.convention), path))
    job.plot(lambda: _figure(job, found, choices))
    if choices:
        console.tell("Selectors: " + ", ".join(f"{name} {h:.4g}" for name, h in choices.items()))
    job.tell_table(pd.DataFrame({"h": found.bandwidths, "clusters": found.cluster_counts()}), "--output")


def _figure(job: Job, found: Scan, choices: dict[str, float]) -> Any:
    from ..plot.mode_tree import mode_tree

    return mode_tree(found, choices, job.title(f"modes of {len(job.catalogue.vectors):,} points"))
