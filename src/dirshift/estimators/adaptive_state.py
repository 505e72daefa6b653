"""The plain form in which a pickle holds the result of adaptive clustering. `state` keeps its version."""

from typing import Any

from ..adaptive_analysis import AdaptiveResult
from ..cluster.adaptive.assignment import Assigner
from ..cluster.adaptive.hierarchy import Merges
from ..cluster.adaptive.smooth_density import Kernels
from ..kde.sample import Sample

# Fields that are stored under their own names.
OF_RESULT = (
    "basin_of_point",
    "labels",
    "basins",
    "probabilities",
    "centres",
    "bandwidths",
    "extents",
    "shares",
    "p_values",
    "label_of_core",
    "has_background",
)
OF_ASSIGNER = ("points", "basins", "reach", "agreement", "backgrounds", "thresholds")


def to_state(result: AdaptiveResult) -> dict[str, Any]:
    """Return all but the result's sample."""
    assigner = result.assigner
    return {name: getattr(result, name) for name in OF_RESULT} | {
        "merge_sides": result.merges.sides,
        "merge_heights": result.merges.heights,
        "observations": {name: getattr(assigner, name) for name in OF_ASSIGNER},
        "kernel_widths": assigner.kernels.widths,
        "kernel_log_heights": assigner.kernels.log_heights,
    }


def from_state(state: dict[str, Any], sample: Sample) -> AdaptiveResult:
    kernels = Kernels(sample.space.q, state["kernel_widths"], state["kernel_log_heights"])
    return AdaptiveResult(
        sample=sample,
        merges=Merges(state["merge_sides"], state["merge_heights"]),
        assigner=Assigner(space=sample.space, kernels=kernels, **state["observations"]),
        **{name: state[name] for name in OF_RESULT},
    )
