"""Which keys and metrics an experiment's figure and table show, where the configuration does not say."""

from .configuration import Mistake, Settings, as_list, check_choice, under

# By default, the figure shows no more metrics than this.
MAX_METRICS = 3


def _factors(section: Settings, key: str, factors: list[str]) -> list[str]:
    names = as_list(section.get(key, []))
    with under(key):
        for name in names:
            check_choice(name, factors, "key")
    return names


def _metrics(section: Settings, key: str, metrics: list[str]) -> list[str]:
    for name in as_list(section.get(key, [])):
        if name not in metrics:
            raise Mistake([key], f"{name!r} is not among this experiment's `metrics`: {', '.join(metrics)}")
    return as_list(section.get(key, []))


def of_plot(plot: Settings, factors: list[str], metrics: list[str], has_one_method: bool = False) -> Settings:
    """The factors are the varied keys, "method" and perhaps "bandwidth". Those with no place become the series."""
    placed = [name for side in ("x", "column", "row") for name in _factors(plot, side, factors)]
    if len(set(placed)) < len(placed):
        raise ValueError("x, column and row must be different keys")
    unplaced = [factor for factor in factors if factor not in placed]
    unplaced.sort(key=lambda factor: factor == "method" and has_one_method)
    x = plot.get("x") or (unplaced or factors)[0]
    if "x" not in plot and x in placed:
        raise ValueError("no key is left for x")
    layout = {"x": x, "y": _metrics(plot, "y", metrics) or metrics[:MAX_METRICS]}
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
    rows = _factors(table, "rows", factors) or varied or factors
    return table | {"rows": rows, "value": _metrics(table, "value", metrics) or metrics}


def description(spec: Settings) -> str:
    """Return what a caption says of the samples."""
    fixed = [f"{key} = {value}" for key, value in spec["source"].items() if f"source.{key}" not in spec["vary"]]
    return f"Source: {', '.join(fixed) or 'as varied'}. Repetitions: {spec['repetitions']:,}. Seed: {spec['seed']}."
