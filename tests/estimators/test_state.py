import io
import pickle

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from dirshift import AdaptiveMeanShift, BlurringMeanShift, DirectionalKDE, DirectionalMeanShift
from dirshift.estimators.sample_state import sample_from, sample_state
from dirshift.kde.sample import Sample
from dirshift.spaces import Line, Product, Sphere
from tests import naive
from tests.helpers import python

X = naive.blobs(2, 100)


class Labelled(DirectionalMeanShift):
    def fit(self, X, y=None, sample_weight=None):
        self._note = "mine"
        return super().fit(X, y, sample_weight)


@pytest.mark.parametrize(
    "model", [DirectionalKDE(), DirectionalMeanShift(significance=0.05), BlurringMeanShift(), AdaptiveMeanShift()]
)
def test_a_pickle_names_only_the_estimator_and_numpy(model):
    named = set()

    class Recorder(pickle.Unpickler):
        def find_class(self, module, name):
            named.add(name if module.startswith("dirshift") else module.partition(".")[0])
            return super().find_class(module, name)

    Recorder(io.BytesIO(pickle.dumps(model.fit(X)))).load()
    assert named == {type(model).__name__, "numpy"}


def test_a_subclass_keeps_its_own_attributes():
    model = Labelled(0.2).fit(X)
    copy = pickle.loads(pickle.dumps(model))
    assert copy._note == "mine"
    assert_array_equal(copy.predict(X), model.labels_)


def test_a_newer_format_is_refused():
    state = DirectionalKDE().fit(X).__getstate__() | {"dirshift_format": 99}
    with pytest.raises(ValueError, match="newer dirshift"):
        DirectionalKDE().__setstate__(state)


class Forgetful(Labelled):
    def __getstate__(self):
        state = super().__getstate__()
        state.pop("_note")
        return state


def test_a_subclass_can_edit_the_state():
    model = Forgetful(0.2).fit(X)
    copy = pickle.loads(pickle.dumps(model))
    assert model._note == "mine" and not hasattr(copy, "_note")
    assert_array_equal(copy.predict(X), model.labels_)


class Globe(Sphere):
    """A user's own space."""


@pytest.mark.parametrize("space", [Globe(2), Product(Globe(2), Line())])
def test_a_users_space_is_stored_as_itself(space):
    rows = np.column_stack([X, X[:, 0]])[:, : space.columns]
    sample = Sample(space, rows, np.full(100, 0.01), np.full(100, 0.0001))
    restored = sample_from(pickle.loads(pickle.dumps(sample_state(sample)))).space
    assert restored == space
    assert type(restored.factors[0]) is Globe


def test_opening_a_stored_adaptive_model_needs_none_of_the_fitting_code():
    # The package's __init__ would load the estimators too, so the module is loaded without it.
    loaded = python(
        "import sys, types, dirshift\n"
        "package = sys.modules['dirshift.estimators'] = types.ModuleType('dirshift.estimators')\n"
        "package.__path__ = [dirshift.__path__[0] + '/estimators']\n"
        "import dirshift.estimators.adaptive_state\n"
        "print(*sys.modules)"
    ).split()

    def modules_of(package):
        return {name.rpartition(".")[2] for name in loaded if name.startswith(f"dirshift.{package}.")}

    assert modules_of("multiscale") == {"predictor", "assignment", "span"}
    assert modules_of("embedding") == {"predictor", "voting", "links", "coordinates", "tuning"}
