"""Fails the workflow if a measurement of the shipped theory experiments leaves the range that theory predicts."""

import re
from collections.abc import Callable
from typing import Any

import pandas as pd

from ..files import Files

Range = tuple[float, float]


def _within(share: float) -> Callable[[float], Range]:
    return lambda predicted: (predicted - share * abs(predicted), predicted + share * abs(predicted))


def _at_most(margin: float) -> Callable[[float], Range]:
    return lambda predicted: (0, predicted + margin)


# The first pattern that matches a claim gives its range, from the predicted value.
RANGES: dict[str, Callable[[float], Range]] = {
    # Theorem 6 bounds this error from above. It falls faster while the curvature grows, but not at the rate 1/2 of
    # a parametric estimate. The row "at fixed curvature" takes that effect out.
    r"Hausdorff error against n$": lambda predicted: (-0.5, 0.9 * predicted),
    r"against [nh]": _within(0.1),
    r"\(from the Hessian\)": _within(0.01),
    r"\(upper bound\)": _at_most(0),
    r"distance between": _at_most(1e-12),
    r"total gradient": _within(0.02),
    r"steps that descend": _at_most(0),
    r"wrong count": _at_most(0.05),
}


def predicted_range(claim: str, predicted: float) -> Range:
    for pattern, make_range in RANGES.items():
        if re.search(pattern, claim):
            return make_range(predicted)
    raise ValueError(f"the claim {claim!r} has no range; add one to scripts/theory/verify.py")


def failures(table: pd.DataFrame) -> list[str]:
    """Describe each row that lies outside its range."""
    # The chance of a wrong count is predicted only in the limit, for which the largest n stands.
    sizes = table["claim"].str.extract(r"wrong count at n = (\d+)")[0].astype(float)
    found = []
    for row in table[~(sizes < sizes.max())].to_dict("records"):
        low, high = predicted_range(row["claim"], row["predicted"])
        if not low <= row["observed"] <= high:
            found.append(f"{row['claim']}, q = {row['q']}: {row['observed']} is not in [{low:.4g}, {high:.4g}]")
    return found


def run(settings: dict[str, Any], inputs: Files, outputs: Files) -> None:
    found = failures(pd.read_csv(inputs.table))
    if found and not settings["altered"]:
        raise ValueError(f"the theory does not hold in {'; '.join(found)}")
    print(*found, sep="\n")
    outputs.passed.touch()
