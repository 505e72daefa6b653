"""Programs written against a release keep working, and what they stored keeps opening."""

import json
import pickle
from pathlib import Path

import pytest
import yaml

from . import program, surface

RELEASE = Path(__file__).parent / "v1"
ROOT = Path(__file__).parents[2]


def recorded(name):
    return json.loads((RELEASE / f"{name}.json").read_text())


def stored(name):
    return pickle.loads((RELEASE / "pickles" / f"{name}.pickle").read_bytes())


def assert_same(now, then, place="answer"):
    """Compare nested answers. Dictionaries may have gained keys."""
    if isinstance(then, dict):
        for key, value in then.items():
            assert_same(now[key], value, f"{place}[{key!r}]")
    elif isinstance(then, list):
        assert len(now) == len(then), place
        for index, value in enumerate(then):
            assert_same(now[index], value, f"{place}[{index}]")
    elif isinstance(then, float):
        assert now == pytest.approx(then, rel=1e-6, abs=1e-9), place
    else:
        assert now == then, place


def test_signatures_only_gain_optional_parameters():
    now = surface.signatures()
    for name, then in recorded("signatures").items():
        assert name in now
        if then is not None:
            assert now[name][: len(then)] == then, name
            assert all(default is not None for _, _, default in now[name][len(then) :]), name


def test_flags_keep_their_defaults_and_choices():
    now = program.plain(surface.flags())
    for flag, then in recorded("flags").items():
        assert now[flag]["values"] == then["values"], flag
        assert set(now[flag]["choices"] or ()) >= set(then["choices"] or ()), flag
        # The default radius follows --body. The recorded commands show that it is still the Earth's without it.
        assert now[flag]["default"] == then["default"] or flag.endswith("--radius"), flag


def test_configuration_keys_remain():
    now = surface.configuration_keys(yaml.safe_load((ROOT / "config" / "schema.yaml").read_text()))
    assert set(now) >= set((RELEASE / "configuration_keys.txt").read_text().split())


def test_estimators_give_the_same_answers():
    with program.quietly():
        answers = {name: program.use(model) for name, model in program.estimators().items()}
    assert_same(program.plain(answers), recorded("estimators"))


def test_functions_give_the_same_answers(tmp_path):
    with program.quietly():
        assert_same(program.plain(program.functions()), recorded("functions"))
        assert_same(program.plain(program.result_objects(tmp_path)), recorded("results"))


def test_commands_give_the_same_answers(tmp_path):
    assert_same(program.plain(program.commands(tmp_path)), recorded("commands"))


@pytest.mark.parametrize("name", recorded("estimators"))
def test_stored_estimators_open_and_can_be_stored_again(name):
    with program.quietly():
        for model in (stored(name), pickle.loads(pickle.dumps(stored(name)))):
            assert_same(program.plain(program.use(model)), recorded("estimators")[name])


def test_a_stored_unfitted_estimator_can_be_fitted():
    with program.quietly():
        model = stored("unfitted")
    assert model.significance == 0.1
    assert len(model.fit(program.clumps(2, 200)).cluster_centers_) == 3


@pytest.mark.parametrize("name", recorded("results"))
def test_stored_results_open_as_todays_classes(name, tmp_path):
    assert_same(program.plain(stored(name)), recorded("results")[name])
    with program.quietly():
        assert type(stored(name)) is type(program.result_objects(tmp_path)[name])
