"""Programs written against a release keep working, and what they stored keeps opening."""

import json
import pickle
from pathlib import Path

import numpy as np
import pytest
import yaml

from . import program_v1, surface
from .answers import plain, quietly
from .corrections import assert_same_shape, correction_of, is_region
from .record import PROGRAMS

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
# A new fit ends within its tolerance of a mode. What a stored model tells may differ only by a machine's rounding.
NEW_FIT = 1e-6
STORED_FIT = 1e-9

each_release = pytest.mark.parametrize("release", PROGRAMS)


def recorded(release, section):
    return json.loads((HERE / release / f"{section}.json").read_text())


def each_entry(section):
    entries = [(release, name) for release in PROGRAMS for name in recorded(release, section)]
    return pytest.mark.parametrize(("release", "name"), entries)


def stored(release, name):
    return pickle.loads((HERE / release / "pickles" / f"{name}.pickle").read_bytes())


def assert_same(now, then, tolerance=NEW_FIT, path="answer"):
    """Compare nested answers. Dictionaries may have gained keys."""
    if is_region(path):
        assert_same_shape(now, then, path)
    elif tolerance == NEW_FIT and (assert_corrected := correction_of(path, then)):
        assert_corrected(now, then, path)
    elif isinstance(then, dict):
        for key, value in then.items():
            assert_same(now[key], value, tolerance, f"{path}[{key!r}]")
    elif isinstance(then, list):
        assert len(now) == len(then), path
        for index, value in enumerate(then):
            assert_same(now[index], value, tolerance, f"{path}[{index}]")
    elif isinstance(then, float):
        assert now == pytest.approx(then, rel=tolerance, abs=tolerance / 1000), path
    else:
        assert now == then, path


@each_release
def test_signatures_only_gain_optional_parameters(release):
    now = surface.signatures()
    for name, then in recorded(release, "signatures").items():
        assert name in now
        if then is not None:
            assert now[name][: len(then)] == then, name
            assert all(default is not None for _, _, default in now[name][len(then) :]), name


@each_release
def test_flags_keep_their_defaults_and_choices(release):
    now = plain(surface.flags())
    for flag, then in recorded(release, "flags").items():
        assert now[flag]["values"] == then["values"], flag
        assert set(now[flag]["choices"] or ()) >= set(then["choices"] or ()), flag
        # The default radius follows --body. The recorded commands show that it is still the Earth's without it.
        assert now[flag]["default"] == then["default"] or (release == "v1" and flag.endswith("--radius")), flag


@each_release
def test_configuration_keys_remain(release):
    now = surface.configuration_keys(yaml.safe_load((ROOT / "config" / "schema.yaml").read_text()))
    assert set(now) >= set((HERE / release / "configuration_keys.txt").read_text().split())


@each_release
def test_estimators_give_the_same_answers(release):
    program = PROGRAMS[release]
    with quietly():
        answers = {name: program.use(name, model) for name, model in program.estimators().items()}
    assert_same(plain(answers), recorded(release, "estimators"))


@each_release
def test_functions_give_the_same_answers(release, tmp_path):
    with quietly():
        assert_same(plain(PROGRAMS[release].functions()), recorded(release, "functions"))
        assert_same(plain(PROGRAMS[release].result_objects(tmp_path)), recorded(release, "results"))


@each_release
def test_commands_give_the_same_answers(release, tmp_path):
    assert_same(plain(PROGRAMS[release].commands(tmp_path)), recorded(release, "commands"))


@each_entry("estimators")
def test_stored_estimators_open_and_can_be_stored_again(release, name):
    """This fits nothing, so it must still hold when a better method changes the answers of new fits."""
    tolerance = STORED_FIT if name.startswith("adaptive") else NEW_FIT
    with quietly():
        for model in (stored(release, name), pickle.loads(pickle.dumps(stored(release, name)))):
            assert_same(plain(PROGRAMS[release].use(name, model)), recorded(release, "estimators")[name], tolerance)


@each_release
def test_a_stored_unfitted_estimator_can_be_fitted(release):
    with quietly():
        model = stored(release, "unfitted")
    assert model.significance == 0.1
    assert len(model.fit(program_v1.clumps(2, 200)).cluster_centers_) == 3


@each_entry("results")
def test_stored_results_open_as_todays_classes(release, name, tmp_path):
    then = stored(release, name)
    assert_same(plain(then), recorded(release, "results")[name], STORED_FIT)
    with quietly():
        now = PROGRAMS[release].result_objects(tmp_path)[name]
    assert type(then) is type(now)
    if name.startswith("catalogue"):
        assert (then.space, then.axial) == (now.space, now.axial)
        np.testing.assert_equal(then.convention.coordinates(now.vectors), now.convention.coordinates(now.vectors))
