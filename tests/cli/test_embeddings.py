import json

import numpy as np
import pandas as pd
from numpy.testing import assert_array_equal
from sklearn.decomposition import PCA
from sklearn.neighbors import KNeighborsClassifier

import dirshift
from dirshift.plot.embeddings import layout
from scripts.adaptive.embedding_shapes import topics

X, TRUTH = topics(600, 12, np.random.default_rng(0))


def test_from_an_array_to_labels_and_a_picture(command):
    np.save("vectors.npy", 3 * X)
    outputs = ["--output", "labels.csv", "--modes", "modes.csv", "--plot", "topics.png"]
    status, out, err = command("cluster", "vectors.npy", "--auto", "--normalize", "--json", *outputs)
    model = dirshift.AdaptiveMeanShift().fit(X)
    found = json.loads(out)
    rows = pd.read_csv("labels.csv")
    assert status == 0 and "Method:    graph" in err and found["method"] == "graph"
    assert list(rows) == ["row", "cluster", "probability"]
    assert_array_equal(rows["cluster"], model.labels_)
    assert [mode["central_rows"] for mode in found["modes"]] == [rows.tolist() for rows in model.central_rows_]
    assert {mode["p_value"] for mode in found["modes"]} == {None}
    assert pd.read_csv("modes.csv")["p_value"].isna().all()


def test_central_rows_count_the_skipped_ones_too(command):
    np.save("vectors.npy", np.vstack([np.full((3, X.shape[1]), np.nan), X]))
    modes = json.loads(command("cluster", "vectors.npy", "--auto", "--json")[1])["modes"]
    assert_array_equal(modes[0]["central_rows"], dirshift.AdaptiveMeanShift().fit(X).central_rows_[0] + 3)


def test_the_picture_keeps_topics_apart_where_two_components_do_not():
    def separation(places):
        return KNeighborsClassifier().fit(places[::2], TRUTH[::2]).score(places[1::2], TRUTH[1::2])

    assert separation(layout(X)) > 0.9 > separation(PCA(2).fit_transform(X))
