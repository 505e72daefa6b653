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
    """A user's subclass of `Space` is stored as the object itself, whether alone or as a factor."""
    if type(space) is Sphere:
        return {"axial": space.axial}
    if type(space) is Product:
        factors = [_factor_state(factor) for factor in space.factors]
        return {"factors": factors, "stretches": space.stretches, "origin": space.origin}
    return {"space": space}


def _factor_state(factor: Space) -> State:
    return asdict(factor) if type(factor) is Sphere or type(factor) is Line else {"space": factor}


def _space_from(state: State) -> Space:
    if "space" in state:
        return state["space"]
    if "factors" in state:
        return Product(*map(_factor_from, state["factors"])).with_coordinates(state["stretches"], state["origin"])
    return Sphere(state["points"].shape[1] - 1, state["axial"])


def _factor_from(state: State) -> Space:
    if "space" in state:
        return state["space"]
    return Line(**state) if "d" in state else Sphere(**state)
