"""Results as tables and JSON, with places in the convention that the data came in."""

from typing import Any

import numpy as np
import pandas as pd

from .._base.checks import Array
from ..analysis import Modes, Result
from ..cluster.clusters import relabel
from ..cluster.scan import Scan
from .catalogue import Catalogue
from .convention import Convention
from .write import records


def mode_table(result: Result, convention: Convention) -> pd.DataFrame:
    """Return a row for each cluster. Its size counts rows, and its share counts weight."""
    columns = {
        "label": np.arange(len(result.centres)),
        **convention.coordinates(result.centres),
        "size": result.sizes,
        "share": result.clusters.shares,
        "density": result.densities,
    }
    if np.isinf(result.densities).any():
        columns["log_density"] = result.clusters.log_densities
    if result.uncertainty is not None:
        columns |= uncertainty_columns(result.uncertainty)
    return pd.DataFrame(columns)


def uncertainty_columns(modes: Modes) -> dict[str, Array]:
    """Return each mode's test, and the size of its confidence region."""
    return {
        "prominence": modes.prominence,
        "score": modes.score,
        "p_value": modes.p_value,
        "radius_deg": np.degrees(modes.radius),
    }


def summary(result: Result, catalogue: Catalogue) -> dict[str, Any]:
    """Return the counts of rows, the bandwidth and the modes, as JSON can hold them."""
    modes = records(mode_table(result, catalogue.convention).drop(columns="share"))
    return {
        "n": len(result.labels),
        "skipped": int((~catalogue.used).sum()),
        "bandwidth": result.estimate.h,
        "modes": [mode | {"vector": centre} for mode, centre in zip(modes, result.centres.tolist(), strict=True)],
    }


def scan_table(scan: Scan, convention: Convention) -> pd.DataFrame:
    """Return a row for each mode at each bandwidth. Its parent is the label that it joins at the next."""
    return pd.DataFrame(
        {
            "h": scan.bandwidths[scan.steps],
            "label": scan.labels,
            **convention.coordinates(scan.tree.modes),
            "share": scan.shares,
            "parent": relabel(scan.tree.parents, scan.labels),
        }
    )
