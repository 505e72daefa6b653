"""The plain form in which a pickle holds the result of adaptive clustering. `state` keeps its version."""

from ..automatic import AdaptiveResult
from ..embedding.coordinates import Coordinates
from ..embedding.fit import GraphResult
from ..embedding.nodes import Remoteness
from ..embedding.sizes import NodeLabels
from ..embedding.voting import Voters
from ..multiscale.assignment import Assigner
from ..multiscale.fit import DensityResult
from ..multiscale.smooth_density import Kernels
from ..multiscale.span import Span
from ..topology import tree_of_merges
from .sample_state import State, sample_from, sample_state

# Fields that are stored under their own names.
OF_RESULT = (
    "labels",
    "basins",
    "probabilities",
    "centres",
    "bandwidths",
    "extents",
    "shares",
    "p_values",
    "central_rows",
    "has_background",
)
OF_ASSIGNER = ("points", "basins", "reach", "agreement", "backgrounds", "thresholds", "rise")


def to_state(result: DensityResult | GraphResult) -> State:
    state = {name: getattr(result, name) for name in OF_RESULT}
    state |= {
        "method": result.method,
        "merge_sides": result.merges.merges,
        "merge_heights": result.merges.levels[result.merges.order],
    }
    return state | (_density_state(result) if isinstance(result, DensityResult) else _graph_state(result))


def from_state(state: State) -> AdaptiveResult:
    shared = {name: state[name] for name in OF_RESULT}
    shared["merges"] = tree_of_merges(len(state["centres"]), state["merge_sides"], state["merge_heights"])
    return (_density_from if state["method"] == DensityResult.method else _graph_from)(state, shared)


def _density_state(result: DensityResult) -> State:
    assigner = result.assigner
    return {
        "basis": result.span.basis,
        "scale": result.scale,
        "sample": sample_state(result.sample),
        "basin_of_point": result.basin_of_point,
        "label_of_core": result.label_of_core,
        "observations": {name: getattr(assigner, name) for name in OF_ASSIGNER},
        "kernel_widths": assigner.kernels.widths,
        "kernel_log_heights": assigner.kernels.log_heights,
    }


def _density_from(state: State, shared: State) -> DensityResult:
    sample = sample_from(state["sample"])
    kernels = Kernels(sample.space.q, state["kernel_widths"], state["kernel_log_heights"])
    return DensityResult(
        span=Span(state["basis"]),
        scale=state.get("scale"),
        sample=sample,
        basin_of_point=state["basin_of_point"],
        assigner=Assigner(space=sample.space, kernels=kernels, **state["observations"]),
        label_of_core=state["label_of_core"],
        **shared,
    )


def _graph_state(result: GraphResult) -> State:
    voters = result.voters
    return {
        "nodes": voters.points,
        "mean": voters.coordinates.mean,
        "axes": voters.coordinates.axes,
        "widest_gap": voters.remoteness.widest_gap,
        "tolerance": voters.tolerance,
        "node_basins": result.node_labels.basins,
        "node_is_member": result.node_labels.is_member,
    }


def _graph_from(state: State, shared: State) -> GraphResult:
    coordinates = Coordinates(state["mean"], state["axes"])
    remoteness = Remoteness(state["mean"], state["widest_gap"])
    return GraphResult(
        voters=Voters(state["nodes"], coordinates, remoteness, state["tolerance"]),
        node_labels=NodeLabels(state["node_basins"], state["node_is_member"]),
        **shared,
    )
