"""What a pickled estimator holds: a version number, its public attributes, and plain dictionaries of arrays.

Besides the estimator's own class, it names nothing in this package, so internals can change freely. If a key below
changes, raise `VERSION` and migrate the older form in `from_state`.
"""

from ..kde.estimate import Estimate
from ..meanshift.balls import Balls
from ..meanshift.clusters import Clusters
from ..meanshift.predictor import BasinPredictor, mean_shift_result
from ..meanshift.significance import Significance
from ..result import Result
from . import adaptive_state, version_1
from .sample_state import State, sample_from, sample_state

VERSION = 3
VERSION_KEY = "dirshift_format"


def to_state(attributes: State) -> State:
    """Return the state of an estimator with these attributes.

    It keeps the attributes' names, so that a subclass can edit it as it would that of any other object.
    """
    state: State = attributes | {VERSION_KEY: VERSION}
    if "_estimate" in state:
        state["_estimate"] = _estimate_state(state["_estimate"])
    if "_result" in state:
        state["_result"] = _result_state(state["_result"])
    if "_adaptive_result" in state:
        state["_adaptive_result"] = adaptive_state.to_state(state["_adaptive_result"])
    return state


def from_state(state: State) -> State:
    """Return an estimator's attributes, from its state in this version or an earlier one."""
    attributes = dict(state) if VERSION_KEY in state else version_1.migrate(state)
    version = attributes.pop(VERSION_KEY, VERSION)
    if version > VERSION:
        raise ValueError(f"this estimator was stored in format {version}, by a newer dirshift; upgrade it")
    if "_estimate" in attributes:
        attributes["_estimate"] = _estimate_from(attributes["_estimate"])
    if "_result" in attributes:
        attributes["_result"] = _result_from(attributes["_result"], attributes["_estimate"])
    if "_adaptive_result" in attributes:
        result = attributes["_adaptive_result"] = adaptive_state.from_state(attributes["_adaptive_result"])
        # Older pickles hold a linkage matrix with tied heights, which SciPy cuts differently from `cut`.
        assert result.hierarchy is not None
        attributes["hierarchy_"] = result.hierarchy.linkage()
        attributes.setdefault("rounding_", None)
    return attributes


def _estimate_state(estimate: Estimate) -> State:
    smoothing = {"h": estimate.h, "kernel": estimate.kernel_name, "engine": estimate.engine_name}
    return sample_state(estimate.sample) | smoothing


def _estimate_from(state: State) -> Estimate:
    return Estimate(sample_from(state), state["h"], state["kernel"], state["engine"])


def _result_state(result: Result) -> State:
    assert isinstance(result.predictor, BasinPredictor)
    clusters, significance = result.predictor.clusters, result.predictor.significance
    state = {
        "row_labels": result.labels,
        "point_labels": clusters.labels,
        "centres": clusters.centres,
        "shares": clusters.shares,
        "log_densities": clusters.log_densities,
        "ball_centres": clusters.balls.centres,
        "ball_radii": clusters.balls.radii,
        "ball_is_flat": clusters.balls.is_degenerate,
        "ball_labels": clusters.ball_labels,
    }
    if significance is not None:
        state["prominences"] = significance.prominences
        state["scores"] = significance.scores
        state["p_values"] = significance.p_values
    return state


def _result_from(state: State, estimate: Estimate) -> Result:
    clusters = Clusters(
        labels=state["point_labels"],
        centres=state["centres"],
        shares=state["shares"],
        log_densities=state["log_densities"],
        balls=Balls(state["ball_centres"], state["ball_radii"], state["ball_is_flat"]),
        ball_labels=state["ball_labels"],
    )
    significance = None
    if "p_values" in state:
        significance = Significance(state["prominences"], state["scores"], state["p_values"])
    return mean_shift_result(BasinPredictor(estimate, clusters, significance), state["row_labels"])
