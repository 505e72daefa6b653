"""The plain form in which a pickle holds the result of adaptive clustering. `state` keeps its version.

Each method that was ever released keeps its predictor and a line in `METHODS`, so that its stored models open.
"""

from collections.abc import Callable
from typing import Any

from ..embedding.coordinates import Coordinates
from ..embedding.links import OutlierRule
from ..embedding.predictor import GraphPredictor, graph_result
from ..embedding.tuning import GraphTuning
from ..embedding.voting import NodeLabels, Voters
from ..multiscale.assignment import Assigner, Assignment, NearestAssigner
from ..multiscale.predictor import DensityPredictor, density_result
from ..multiscale.span import Span
from ..result import Result
from ..spaces import Space
from ..topology import tree_of_merges
from .sample_state import State, sample_from, sample_state
from .version_2 import Kernels, VotingAssigner

# Fields that are stored under their own names.
OF_ROWS = ("labels", "basins", "probabilities")
OF_VOTING_ASSIGNER = ("points", "basins", "reach", "agreement", "backgrounds", "thresholds", "rise")
# The values by which stored graphs label rows. Should new fits take others, those must be stored.
STORED_TUNING = GraphTuning(max_links=80, decay=2.0, outlier_share=0.85, voters=10, min_support=0.5)
# The key under which each column is stored.
KEY_OF_COLUMN = {
    "bandwidth": "bandwidths",
    "extent": "extents",
    "share": "shares",
    "p_value": "p_values",
    "central_rows": "central_rows",
}


def to_state(result: Result) -> State:
    assert result.method is not None and result.hierarchy is not None
    predictor_state, _ = METHODS[result.method.name]
    return {
        **{name: getattr(result, name) for name in OF_ROWS},
        **{key: result[name] for name, key in KEY_OF_COLUMN.items()},
        "centres": result.centres,
        "has_background": result.has_background,
        "rounding": result.rounding,
        "method": result.method.name,
        "merge_sides": result.hierarchy.merges,
        "merge_heights": result.hierarchy.levels[result.hierarchy.order],
        **predictor_state(result.predictor),
    }


def from_state(state: State) -> Result:
    _, result_from = METHODS[state["method"]]
    fields = {name: state[name] for name in OF_ROWS}
    fields["rounding"] = state.get("rounding")
    fields["hierarchy"] = tree_of_merges(len(state["centres"]), state["merge_sides"], state["merge_heights"])
    return result_from(state, fields)


def _density_state(predictor: DensityPredictor) -> State:
    return {
        "basis": predictor.span.basis,
        "scale": predictor.scale,
        "sample": sample_state(predictor.sample),
        "basin_of_point": predictor.basin_of_point,
        **_assigner_state(predictor.assigner),
    }


def _assigner_state(assigner: Assigner) -> State:
    if isinstance(assigner, NearestAssigner):
        return {
            "points": assigner.points,
            "answers": assigner.answers._asdict(),
            "max_distances": assigner.max_distances,
        }
    assert isinstance(assigner, VotingAssigner)
    return {
        "label_of_core": assigner.label_of_core,
        "observations": {name: getattr(assigner, name) for name in OF_VOTING_ASSIGNER},
        "kernel_widths": assigner.kernels.widths,
        "kernel_log_heights": assigner.kernels.log_heights,
    }


def _assigner_from(state: State, space: Space) -> Assigner:
    if "answers" in state:
        return NearestAssigner(space, state["points"], Assignment(**state["answers"]), state["max_distances"])
    kernels = Kernels(state["kernel_widths"], state["kernel_log_heights"])
    return VotingAssigner(space, kernels, state["label_of_core"], **state["observations"])


def _density_from(state: State, fields: State) -> Result:
    sample = sample_from(state["sample"])
    predictor = DensityPredictor(
        span=Span(state["basis"]),
        sample=sample,
        basin_of_point=state["basin_of_point"],
        assigner=_assigner_from(state, sample.space),
        centres=state["centres"],
        bandwidths=state["bandwidths"],
        extents=state["extents"],
        has_background=state["has_background"],
        scale=state.get("scale"),
    )
    return density_result(predictor, state["shares"], state["p_values"], state["central_rows"], **fields)


def _graph_state(predictor: GraphPredictor) -> State:
    voters = predictor.voters
    return {
        "nodes": voters.points,
        "mean": voters.coordinates.mean,
        "axes": voters.coordinates.axes,
        "widest_gap": voters.outlier_rule.widest_gap,
        "tolerance": voters.tolerance,
        "node_basins": predictor.node_labels.basins,
        "node_is_member": predictor.node_labels.is_member,
    }


def _graph_from(state: State, fields: State) -> Result:
    coordinates = Coordinates(state["mean"], state["axes"])
    outlier_rule = OutlierRule(state["mean"], state["widest_gap"], STORED_TUNING.outlier_share)
    predictor = GraphPredictor(
        voters=Voters(state["nodes"], coordinates, outlier_rule, state["tolerance"], STORED_TUNING),
        node_labels=NodeLabels(state["node_basins"], state["node_is_member"]),
        centres=state["centres"],
        has_background=state["has_background"],
    )
    columns = (state[key] for key in ("shares", "bandwidths", "extents", "central_rows"))
    return graph_result(predictor, *columns, **fields)


# For each method: the function that stores its predictor, and the one that restores its result.
METHODS: dict[str, tuple[Callable[[Any], State], Callable[[State, State], Result]]] = {
    "density": (_density_state, _density_from),
    "graph": (_graph_state, _graph_from),
}
