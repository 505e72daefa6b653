"""Options that are valid alone, but not together. They are refused before anything heavy is loaded."""

from argparse import Namespace

from .._base.bodies import Body


def refuse_conflicts(arguments: Namespace) -> None:
    """Raise a ValueError if the command's options contradict each other."""
    if arguments.command == "cluster":
        _check_auto(arguments)
    if arguments.command == "scan" and arguments.range:
        body = Body.named(arguments.body, arguments.radius)
        low, high = (length.radians(body) for length in arguments.range)
        if low >= high:
            raise ValueError("--range must go from a lower bandwidth to a higher one")
    if arguments.command == "simulate" and arguments.mean:
        sizes = {len(mean) for mean in arguments.mean}
        if arguments.clusters or arguments.q or len(sizes) > 1:
            raise ValueError("every --mean needs the same number of values, and --clusters and --q do not go with it")


def _check_auto(arguments: Namespace) -> None:
    """Refuse the options that contradict --auto, or that need it."""
    if not arguments.auto:
        for name in ("n_clusters", "min_cluster_size", "no_background", "scale", "rounding"):
            if getattr(arguments, name):
                raise ValueError(f"--{name.replace('_', '-')} needs --auto")
        return
    contradictions = {
        "--bandwidth": (arguments.has_chosen_bandwidth, "gives each cluster a bandwidth of its own"),
        "--blurring": (arguments.blurring, "does not move the points"),
        f"--kernel {arguments.kernel}": (arguments.kernel != "von_mises", "uses the von Mises kernel"),
        f"--engine {arguments.engine}": (arguments.engine != "auto", "chooses how to compute its sums"),
    }
    for option, (is_given, reason) in contradictions.items():
        if is_given:
            raise ValueError(f"--auto {reason}, so {option} cannot go with it; drop one of them")
