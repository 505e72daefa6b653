"""The plain form in which a pickle holds a sample. `state` keeps its version."""

from dataclasses import asdict
from typing import Any

from ..kde.sample import Sample
from ..spaces import Line, Product, Space, Sphere

State = dict[str, Any]


def sample_state(sample: Sample) -> State:
    arrays = {"points": sample.points, "weights": sample.weights, "squared_weights": sample.squared_weights}
    return _space_state(sample.space) | arrays


def sample_from(state: State) -> Sample:
    return Sample(_space_from(state), state["points"], state["weights"], state["squared_weights"])


def _space_state(space: Space) -> State:
    if isinstance(space, Sphere):
        return {"axial": space.axial}
    assert isinstance(space, Product)
    factors = [asdict(factor) for factor in space.factors if isinstance(factor, Sphere | Line)]
    return {"factors": factors, "stretches": space.stretches, "origin": space.origin}


def _space_from(state: State) -> Space:
    if "factors" not in state:
        return Sphere(state["points"].shape[1] - 1, state["axial"])
    factors = [Line(**fields) if "d" in fields else Sphere(**fields) for fields in state["factors"]]
    return Product(*factors).with_coordinates(state["stretches"], state["origin"])
