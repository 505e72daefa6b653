"""Which keys and metrics an experiment's figure and table show, where the configuration does not say."""

from .configuration import Settings, as_list, check_choice, under

# By default, the figure shows no more metrics than this.
MAX_METRICS = 3


def _checked(section: Settings, key: str, known: list[str], what: str) -> list[str]:
    names = as_list(section.get(key, []))
    with under(key):
        for name in names:
            check_choice(name, known, what)
    return names


def of_plot(plot: Settings, factors: list[str], metrics: list[str]) -> Settings:
    """The factors are the varied keys, "method" and perhaps "bandwidth". Those with no place become the series."""
    placed = [name for side in ("x", "column", "row") for name in _checked(plot, side, factors, "key")]
    if len(set(placed)) < len(placed):
        raise ValueError("x, column and row must be different keys")
    unplaced = [factor for factor in factors if factor not in placed]
    x = plot.get("x") or (unplaced or factors)[0]
    if "x" not in plot and x in placed:
        raise ValueError("no key is left for x")
    layout = {"x": x, "y": _checked(plot, "y", metrics, "metric") or metrics[:MAX_METRICS]}
    varied = [factor for factor in unplaced if factor not in (x, "method", "bandwidth")]
    if varied and "column" not in plot:
        layout["column"] = varied[0]
    with under("labels"):
        for name in plot.get("labels", {}):
            check_choice(name, [*factors, *metrics], "key")
    return plot | layout


def of_table(table: Settings, factors: list[str], metrics: list[str]) -> Settings:
    """The factors that are not among the `rows` go across, so that no mean is over different settings."""
    varied = [factor for factor in factors if factor not in ("method", "bandwidth")]
    rows = _checked(table, "rows", factors, "key") or varied or factors
    return table | {"rows": rows, "value": _checked(table, "value", metrics, "metric") or metrics}
