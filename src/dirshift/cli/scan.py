"""dirshift scan"""

from argparse import Namespace

import numpy as np
import pandas as pd

from .. import kernels
from ..bandwidth import resolve
from ..bandwidth.rule import spread
from ..io import write
from ..scan import scan
from .job import Job, progress_bar
from .outputs import Outputs


def run(options: Namespace, outputs: Outputs) -> None:
    job = Job(options, outputs)
    sample = job.rows.sample
    ends = [job.radians(end) for end in options.range or ()]
    if ends and ends[0] >= ends[1]:
        raise ValueError("--range must go from a lower bandwidth to a higher one")
    with progress_bar():
        choices = {name: resolve(name, sample, options.kernel) for name in options.selectors}
        if not ends:
            if not spread(sample):
                raise ValueError("all points are equal, so there is no range of bandwidths to scan")
            scale = np.sqrt(spread(sample) * 2 / max(sample.q, 2) ** 0.5) / kernels.get(options.kernel).width(sample.q)
            # A selector may choose so small an h that a tree down to it would be all twigs.
            ends = [
                max(min([scale / 4, *choices.values()]) / 1.5, scale / 80),
                max([scale / 1.2, *choices.values()]) * 1.1,
            ]
        result = scan(sample, np.geomspace(ends[0], ends[1], options.steps), options.kernel, options.engine)
    if options.output:
        parents = [*result.parents, np.full(len(result.shares[-1]), -1)]
        tables = [
            pd.DataFrame(
                {"h": h, "label": range(len(X)), **job.convention.coordinates(X), "share": shares, "parent": joins}
            )
            for h, X, shares, joins in zip(result.bandwidths, result.centres, result.shares, parents, strict=True)
        ]
        write.write_csv(pd.concat(tables), outputs.draft("output"))
    job.plot(
        lambda views: views.mode_tree(result, choices, job.title(f"modes of {len(job.catalogue.vectors):,} points"))
    )
    if choices:
        job.tell("Selectors: " + ", ".join(f"{name} {h:.4g}" for name, h in choices.items()))
    job.print_table(pd.DataFrame({"h": result.bandwidths, "clusters": map(len, result.shares)}), "--output")
