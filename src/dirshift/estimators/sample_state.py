"""The plain form in which a pickle holds a sample. `state` keeps its version."""

from typing import Any

from ..kde.sample import Sample
from ..spaces import Sphere

State = dict[str, Any]


def sample_state(sample: Sample) -> State:
    assert isinstance(sample.space, Sphere)
    return {
        "axial": sample.space.axial,
        "points": sample.points,
        "weights": sample.weights,
        "squared_weights": sample.squared_weights,
    }


def sample_from(state: State) -> Sample:
    space = Sphere(state["points"].shape[1] - 1, state["axial"])
    return Sample(space, state["points"], state["weights"], state["squared_weights"])
