"""The means over an experiment's repetitions, with their Monte Carlo standard errors."""

import pandas as pd

from .runs import NO_BANDWIDTH

METRIC_NAMES = {
    "ami": "Adjusted mutual information",
    "ari": "Adjusted Rand index",
    "background": "Share of background",
    "basin_ari": "Adjusted Rand index of the basins",
    "basin_error": "Error against the true basins",
    "clusters": "Number of clusters",
    "h": "Bandwidth h",
    "hausdorff": "Hausdorff distance",
    "misclassification": "Misclassification rate",
    "plurality_error": "Plurality error",
    "seconds": "Time (s)",
    "steps": "Steps",
    "true_modes": "Number of true modes",
}


def factors(runs: pd.DataFrame) -> list[str]:
    """Return the columns of runs.csv that tell its groups of repetitions apart."""
    return list(runs.columns[: runs.columns.get_loc("repetition")])


def means(runs: pd.DataFrame, metric: str) -> pd.DataFrame:
    """Return a row for each group, in order: its factors as text, `mean`, `error`, and the count `missing`."""
    values = runs[metric].astype(float)
    groups = values.groupby([runs[factor].map(str) for factor in factors(runs)], sort=False)
    columns = {"mean": groups.mean(), "error": groups.sem(), "missing": groups.size() - groups.count()}
    return pd.DataFrame(columns).reset_index()


def short_name(factor: str) -> str:
    """Return "n" for "source.n", and "k" for "method.k-means.k". A position in a list keeps the list's name."""
    *others, last = factor.partition("|")[0].split(".")
    return f"{others[-1]}[{last}]" if others and last.isdecimal() else last


def short_names(factors: list[str]) -> dict[str, str]:
    """Keys that would have the same short name keep their own."""
    names = [short_name(factor) for factor in factors]
    return {factor: name if names.count(name) == 1 else factor for factor, name in zip(factors, names, strict=True)}


def series_names(table: pd.DataFrame, keys: list[str], labels: dict[str, str]) -> pd.Series:
    """Name each row by its method, its bandwidth if that method has several, and its values of the other keys."""
    names = short_names(keys) | labels
    parts = []
    if "method" in keys:
        parts.append(table["method"])
    if "bandwidth" in keys:
        has_several = table.groupby("method")["bandwidth"].transform("nunique") > 1
        parts.append(table["bandwidth"].where(has_several & (table["bandwidth"] != NO_BANDWIDTH), ""))
    parts += [f"{names[key]} = " + table[key] for key in keys if key not in ("method", "bandwidth")]
    return pd.Series([", ".join(filter(None, row)) for row in zip(*parts, strict=True)] or "", table.index)
