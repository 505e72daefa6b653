"""Options that are valid alone, but not together. They are refused before anything heavy is loaded."""

from argparse import Namespace

from .._base.bodies import Body
from .outputs import PAGE


def refuse_conflicts(arguments: Namespace) -> None:
    """Raise a ValueError if the command's options contradict each other."""
    if arguments.command == "cluster":
        _check_method(arguments)
    if arguments.command == "scan" and arguments.range:
        body = Body.named(arguments.body, arguments.radius)
        low, high = (length.radians(body) for length in arguments.range)
        if low >= high:
            raise ValueError("--range must go from a lower bandwidth to a higher one")
    if arguments.command == "simulate" and arguments.mean:
        sizes = {len(mean) for mean in arguments.mean}
        if arguments.clusters or arguments.q or len(sizes) > 1:
            raise ValueError("every --mean needs the same number of values, and --clusters and --q do not go with it")


def _check_method(arguments: Namespace) -> None:
    """Refuse the options that contradict --auto or --mixture, or that need one of them."""
    needs = dict.fromkeys(["min_cluster_size", "no_background", "scale", "rounding"], ["auto"])
    for name, methods in (needs | {"n_clusters": ["auto", "mixture"], "background": ["mixture"]}).items():
        if getattr(arguments, name) and not any(getattr(arguments, method) for method in methods):
            raise ValueError(f"--{name.replace('_', '-')} needs --{' or --'.join(methods)}")
    if arguments.by is not None and arguments.plot and arguments.plot.suffix == PAGE:
        raise ValueError(
            "a page shows one fit, so it cannot go with --by; draw a picture, or choose a group by --where"
        )
    if not (arguments.auto or arguments.mixture):
        return
    contradictions = {
        "--bandwidth": (arguments.has_chosen_bandwidth, "gives each cluster a bandwidth of its own"),
        "--blurring": (arguments.blurring, "does not move the points"),
        f"--kernel {arguments.kernel}": (arguments.kernel != "von_mises", "uses the von Mises kernel"),
        f"--engine {arguments.engine}": (arguments.engine != "auto", "chooses how to compute its sums"),
    }
    if arguments.mixture:
        contradictions = {option: (is_given, "has no kernel") for option, (is_given, _) in contradictions.items()}
        contradictions["--auto"] = arguments.auto, "is another method"
        contradictions["--significance"] = arguments.significance, "goes by BIC, and makes no test"
        contradictions["--with"] = arguments.with_, "takes directions alone"
    for option, (is_given, reason) in contradictions.items():
        if is_given:
            method = "--mixture" if arguments.mixture else "--auto"
            raise ValueError(f"{method} {reason}, so {option} cannot go with it; drop one of them")
