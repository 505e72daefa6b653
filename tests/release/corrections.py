"""Answers that were wrong in a release, and what a new fit must still have in common with them."""

import re

import numpy as np
from sklearn.metrics import adjusted_rand_score

# Fits by the method "density" of --auto, which was replaced. Stored models are still held to their exact answers.
REPLACED = re.compile(r"answer\['(adaptive_(?!embeddings)\w+|cluster \w+\.csv [^']*--auto[^']*)'\]")
LABELS = ("labels_", "basins_", "predict", "cluster")
# The highest mode had the p-value 0. A printed table shows the real one, which is tiny on the recorded data.
TINY_P_VALUE = re.compile(r"\d\.?\d*e-\d+")


def correction_of(path, then):
    """Return the check that takes the place of equality for this answer, if any."""
    if REPLACED.fullmatch(path):
        return assert_same_form
    if "'p_value'" in path and then == 0:
        return assert_significant
    if "--significance" in path and path.endswith("['printed']"):
        return assert_same_words
    return None


def assert_same_form(now, then, path):
    """Every key remains, with values of the same kind. Labels agree but for the borders and the weakest clusters."""
    if isinstance(then, dict):
        for key, value in then.items():
            assert_same_form(now[key], value, f"{path}[{key!r}]")
            if key in LABELS:
                assert adjusted_rand_score(list(map(str, now[key])), list(map(str, value))) > 0.7, (path, key)
    elif isinstance(then, list):
        assert bool(now) == bool(then), path
        if then:
            assert_same_form(now[0], then[0], f"{path}[0]")
    elif "'parameters'" in path or path.endswith(("['status']", "['method']", "['method_']", "['n']")):
        assert now == then, path
    else:
        assert type(now) is type(then), path


def assert_significant(now, then, path):
    assert 0 <= now < 0.05 and np.isfinite(now), path


def assert_same_words(now, then, path):
    assert TINY_P_VALUE.sub("0", now).split() == TINY_P_VALUE.sub("0", then).split(), path
