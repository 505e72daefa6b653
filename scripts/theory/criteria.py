"""What each row of the theory table is held to: its theorem, its accepted range, and the status that follows."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

# Smaller values are rounding errors.
ROUNDING_ERROR = 1e-12

# From a predicted value to the least and the greatest observed value that are accepted.
Range = Callable[[float], tuple[float, float]]


def _within(share: float) -> Range:
    return lambda predicted: (predicted - share * abs(predicted), predicted + share * abs(predicted))


def _at_most(margin: float) -> Range:
    return lambda predicted: (0, predicted + margin)


class Criterion(NamedTuple):
    theorem: str
    accepted: Range
    is_bound: bool = False


# The first pattern that matches a claim gives its criterion.
CRITERIA = {
    # Theorem 2 is on the derivatives. The paper quotes the density's own rate from earlier work.
    r"(bias|spread) of the density": Criterion("Section 4.2", _within(0.1)),
    r"(bias|spread) of the": Criterion("Theorem 2", _within(0.1)),
    r"largest error": Criterion("Theorem 4", _within(0.1)),
    r"at fixed curvature": Criterion("Theorem 6", _within(0.1)),
    # Theorem 6 bounds this error from above. It falls faster while the curvature grows, but not at the rate 1/2 of
    # a parametric estimate.
    r"Hausdorff error": Criterion("Theorem 6", lambda predicted: (-0.5, 0.9 * predicted)),
    r"wrong count": Criterion("Theorem 6", _at_most(0.05)),
    r"steps that descend": Criterion("Theorem 8", _at_most(0)),
    r"total gradient": Criterion("Lemma 10", _within(0.02)),
    r"rate of mean shift": Criterion("Section 5.2", _within(0.01)),
    r"\(from the Hessian\)": Criterion("Theorem 12", _within(0.01)),
    r"\(upper bound\)": Criterion("Theorem 12", _at_most(0), is_bound=True),
    r"distance between": Criterion("Section 5.2", _at_most(ROUNDING_ERROR)),
}


def _criterion(claim: str) -> Criterion:
    for pattern, criterion in CRITERIA.items():
        if re.search(pattern, claim):
            return criterion
    raise ValueError(f"the claim {claim!r} has no criterion; add one to scripts/theory/criteria.py")


def _interval_holds(row: dict[Any, Any], value: float) -> bool:
    return row["low"] - ROUNDING_ERROR <= value <= row["high"] + ROUNDING_ERROR


def _verdict(row: dict[Any, Any], is_judged: bool) -> dict[str, Any]:
    criterion = _criterion(row["claim"])
    low, high = criterion.accepted(row["predicted"]) if is_judged else (np.nan, np.nan)
    if not is_judged:
        status = "not judged"
    elif not low <= row["observed"] <= high:
        status = "fails"
    elif criterion.is_bound:
        status = "bound holds"
    elif _interval_holds(row, row["predicted"]):
        status = "agrees"
    elif _interval_holds(row, row["refined"]):
        status = "explained"
    else:
        status = "in range"
    return {"theorem": criterion.theorem, "accepted_low": low, "accepted_high": high, "status": status}


def judged(table: pd.DataFrame) -> pd.DataFrame:
    """Return the table with each row's theorem, accepted range and status."""
    # The chance of a wrong count is predicted only in the limit, for which the largest n stands.
    sizes = table["claim"].str.extract(r"wrong count at n = (\d+)")[0].astype(float)
    is_judged = ~(sizes < sizes.max())
    return pd.DataFrame(
        row | _verdict(row, flag) for row, flag in zip(table.to_dict("records"), is_judged, strict=True)
    )
