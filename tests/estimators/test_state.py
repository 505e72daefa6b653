import io
import pickle

import pytest
from numpy.testing import assert_array_equal

from dirshift import BlurringMeanShift, DirectionalKDE, DirectionalMeanShift
from tests import naive

X = naive.blobs(2, 100)


class Labelled(DirectionalMeanShift):
    def fit(self, X, y=None, sample_weight=None):
        self._note = "mine"
        return super().fit(X, y, sample_weight)


@pytest.mark.parametrize("model", [DirectionalKDE(), DirectionalMeanShift(significance=0.05), BlurringMeanShift()])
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
