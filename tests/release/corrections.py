"""Answers that were wrong in a release, and what a new fit must still have in common with them."""

import re

import numpy as np
from sklearn.metrics import adjusted_rand_score

# Fits by the method "density" of --auto, which was replaced. Stored models are still held to their exact answers.
REPLACED = re.compile(r"answer\['(adaptive_(?!embeddings)\w+|cluster \w+\.csv [^']*--auto[^']*)'\]")
LABELS = ("labels_", "basins_", "predict", "cluster")
# The highest mode had the p-value 0. A printed table shows the real one, which is tiny on the recorded data.
TINY_P_VALUE = re.compile(r"\d\.?\d*e-\d+")
# Confidence regions covered too little, and are computed anew, for stored models too.
REGION = re.compile(r".*\['(covariance|radius\w*)'\]")


def is_region(path):
    return REGION.fullmatch(path) is not None


def assert_same_shape(now, then, path):
    """A region may have become undetermined, but most remain."""
    now, then = np.array(now, float), np.array(then, float)
    assert now.shape == then.shape and np.isfinite(now).sum() >= np.isfinite(then).sum() / 2, path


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
    """The last column of the table is the radius."""
    now, then = ([TINY_P_VALUE.sub("0", line).split() for line in text.splitlines()] for text in (now, then))
    start = next(number for number, words in enumerate(then) if words[:1] == ["label"]) + 1
    assert now[:start] == then[:start], path
    assert [words[:-1] for words in now[start:]] == [words[:-1] for words in then[start:]], path
