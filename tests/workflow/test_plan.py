"""What the workflow makes of a study's configuration, before any job starts."""

import sys
from pathlib import Path

import numpy as np
import pytest
import yaml
from numpy.testing import assert_array_equal

from dirshift.bandwidth import custom
from dirshift.study.registry import REGISTERED
from scripts import settings
from scripts.adaptive.problems import PROBLEMS
from scripts.configuration import shipped
from scripts.sources import draws

from .helpers import from_the_docs

CAPS = {"generator": "vmf", "n": 30, "separation": 40, "kappas": 50}


@pytest.fixture
def plan(tmp_path, monkeypatch):
    """Return the plan for a configuration file, in a folder with a labelled table."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path.copy())
    monkeypatch.setattr(custom, "REGISTERED", {})
    for kind in REGISTERED:
        monkeypatch.setitem(REGISTERED, kind, {})
    Path("a.csv").write_text("lon,lat,kind,gap\n10,20,b,1\n11,21,Noise,\n80,-5,a,2\n81,-4,b,2\n")

    def make(config):
        Path("own.yaml").write_text(config if isinstance(config, str) else yaml.safe_dump(config, sort_keys=False))
        return settings.plan(yaml.safe_load(Path("own.yaml").read_text()), ["own.yaml"], thorough=True)

    yield make
    sys.modules.pop("mine", None)


@pytest.fixture
def experiment(plan):
    return lambda **entry: plan({"experiments": {"own": {"source": CAPS} | entry}}).experiments["own"]


def first_sample(cell):
    return next(draws(cell.samples, range(1))).sample


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"source": CAPS | {"generator": "vmff"}}, "own.source: unknown generator 'vmff'; did you mean 'vmf'"),
        ({"source": {"generator": "vmf", "n": 5, "axes": 2, "kapas": 1}}, "needs the key 'kappas'; is it misspelt"),
        ({"vary": {"n": [1]}}, "own.vary.n: a varied key starts with 'source.' or 'method.'"),
        ({"vary": {"source.n": 5}}, "own.vary.source.n: 5 is not of type 'array'"),
        ({"vary": {"source.kappas": [5, -1]}}, "own.source: .*kappas.* negative"),
        ({"vary": {"method.kernal": ["biweight"]}}, "own.vary.method.kernal: .*did you mean 'kernel'"),
        ({"vary": {"method.kmeans.k": [2]}}, "unknown method 'kmeans'"),
        ({"method": "meanshift"}, "own.method.meanshift: unknown method 'meanshift'; did you mean 'mean_shift'"),
        ({"method": {"function": "hdbscan", "min_size": 3}}, "own.method.hdbscan: unknown key .*'min_size'"),
        ({"method": {"class": "sklearn.cluster.Kmeans"}}, "sklearn.cluster has no 'Kmeans'; did you mean 'KMeans'"),
        ({"method": {"class": "sklearn.cluster.KMeans", "k": 2}}, "own.method.KMeans: unknown key"),
        ({"method": {"class": "nowhere.Thing"}}, "cannot import nowhere.Thing"),
        ({"method": ["hdbscan", "hdbscan"]}, "own.method.1: two entries are called 'hdbscan'"),
        ({"bandwidths": ["0.5*rott"]}, "rott"),
        ({"metrics": ["arii"]}, "own.metrics.arii: unknown metric 'arii'; did you mean 'ari'"),
        ({"metrics": [{"name": "error", "function": "ari"}]}, "has a column 'error' already"),
        ({"plot": {"x": "source.n"}}, "own.plot.x: unknown key 'source.n'"),
        ({"table": {"value": "ami"}}, "own.table.value: 'ami' is not among"),
        ({"source": {"file": "a.csv"}, "metrics": ["ari"]}, "own.metrics.ari: it needs true labels"),
        ({"source": {"file": "a.csv", "truth": "knid"}}, "own.source: .*no column 'knid'"),
        ({"source": {"file": "a.csv", "truth": "gap"}}, "1 of 4 rows have no label"),
        ({"source": CAPS | {"separation": [10, 40]}}, "to sweep it"),
        ({"vary": {"source.kappas.1": [3]}}, "position 1 needs a list"),
        ({"method": "hdbscan", "significance": 0.05}, "hdbscan takes no significance"),
        ({"like": "own"}, "own.like: .*in a circle"),
    ],
)
def test_a_mistake_names_its_file_and_key(entry, message, experiment):
    with pytest.raises(SystemExit, match=f"own.yaml: experiments.*{message}"):
        experiment(**entry)


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("def caps(:\n", "plugins: the plug-in mine.py failed to load: SyntaxError.*line 3"),
        ("1 / 0\n", r"ZeroDivisionError: division by zero \(mine.py, line 3\)"),
        ("@study.generator\ndef caps(rng): return rng.nothing\n", r"own.source: .*'caps' .*\(mine.py, line 4\)"),
        (
            "@study.generator\ndef caps(rng): return np.eye(3)\n",
            "'caps' of mine.py .*must return X and the true labels",
        ),
        ("@study.generator\ndef caps(rng): return 2 * np.eye(3), [0, 1, 2]\n", "'caps' of mine.py .*unit"),
        ("@study.generator\ndef caps(rng, size): ...\n", "own.source: caps needs the key 'size'"),
        ("@study.generator\ndef caps(): return np.eye(50)[np.random.permutation(50)], [0] * 50\n", "does not repeat"),
        ("def caps(rng): ...\n", "'caps' needs @study.generator above it"),
        ("@study.method\ndef adaptive(X): ...\n", "one of the library's own methods"),
    ],
)
def test_a_mistake_in_a_plugin_is_placed(code, message, plan):
    Path("mine.py").write_text("import numpy as np\nfrom dirshift import study\n" + code)
    with pytest.raises(SystemExit, match=f"own.yaml: .*{message}"):
        plan({"plugins": ["mine.py"], "experiments": {"own": {"source": {"generator": "caps"}}}})


def test_the_reference_pages_sweep(plan):
    cells = plan(from_the_docs("noise.yaml")).experiments["noise"].cells
    assert [np.mean(first_sample(cell).labels == -1) for cell in cells] == pytest.approx([0, 0.3, 0.6], abs=0.06)


def test_a_cell_keeps_its_samples_and_jobs_when_others_come(experiment):
    few = experiment(vary={"source.n": [40]}, method="hdbscan")
    many = experiment(vary={"source.kappas": [9, 50], "source.n": [20, 40]}, method=["bayes", "hdbscan"])
    assert_array_equal(first_sample(few.cells[0]).X, first_sample(many.cells[3]).X)
    (cell,) = few.samples
    assert set(few.fits(cell)) < set(many.fits(cell))
    assert not np.allclose(
        first_sample(few.cells[0]).X, first_sample(experiment(seed=1, source=CAPS | {"n": 40}).cells[0]).X
    )


def test_a_repetition_does_not_depend_on_its_block(experiment):
    published = {"mixture": {"angles": [0], "kappas": 3}, "n": 9, "sampler": "published"}
    for source in (CAPS, published, published | {"sampler": "exact"}):
        samples = experiment(source=source).cells[0].samples
        *_, before, last = draws(samples, range(4))
        assert_array_equal(last.sample.X, next(draws(samples, range(3, 4))).sample.X)
        assert not np.allclose(last.sample.X, before.sample.X)


def test_a_varied_key_reaches_only_the_methods_that_take_it(experiment):
    methods = ["spherical_kmeans", "hdbscan", {"name": "ours", "function": "mean_shift"}]
    own = experiment(method=methods, vary={"method.k": [2, 3], "method.ours.bandwidth": [0.1, "2*rot"]})
    assert [cell.methods["spherical_kmeans"]["options"]["k"] for cell in own.cells] == [2, 2, 3, 3]
    assert own.cells[1].methods["ours"]["options"]["bandwidths"] == ["2*rot"]
    (distinct,) = own.methods.values()
    assert len(distinct) == 2 + 1 + 2


def test_a_key_that_misses_a_method_is_told_and_may_have_two_spellings(plan):
    entry = {"source": CAPS, "method": ["spherical_kmeans", {"class": "sklearn.cluster.KMeans"}]}
    (notice,) = plan({"experiments": {"own": entry | {"vary": {"method.k": [2, 3]}}}}).notices()
    assert "method.k does not apply to KMeans" in notice
    both = plan({"experiments": {"own": entry | {"vary": {"method.k|n_clusters": [2, 3]}}}})
    assert [own["options"] for own in both.experiments["own"].cells[1].methods.values()] == [
        {"k": 3},
        {"n_clusters": 3},
    ]
    assert not both.notices()


def test_the_test_can_be_switched_off_in_a_sweep(experiment):
    cells = experiment(significance=0.1, vary={"method.significance": [None, 0.05]}).cells
    assert [cell.methods["mean_shift"]["options"]["significance"] for cell in cells] == [None, 0.05]


def test_one_methods_bandwidths_are_the_x_axis(experiment):
    assert experiment(bandwidths=[0.1, 0.2]).plot["x"] == "bandwidth"


def test_a_generators_keys_are_its_own(plan):
    Path("mine.py").write_text("import numpy\ndef caps(n, file): return numpy.eye(3), ['a', 'Noise', 'a']\n")
    own = plan({"experiments": {"own": {"source": {"generator": "mine.caps", "n": [1, 2], "file": "a.csv"}}}})
    experiment = own.experiments["own"]
    assert "ari" in experiment.metrics and "a.csv" in experiment.files()
    assert first_sample(experiment.cells[0]).labels.tolist() == [1, -1, 1]


def test_one_position_of_a_list_is_varied(experiment):
    own = experiment(source=CAPS | {"kappas": [5, 5]}, vary={"source.kappas.1": [7, "1e2"]})
    assert [cell.samples["source"]["kappas"] for cell in own.cells] == [[5, 7], [5, 100]]


def test_true_labels_are_read_as_text_with_their_background(experiment):
    def labels(**keys):
        return first_sample(experiment(source={"file": "a.csv"} | keys).cells[0]).labels.tolist()

    assert labels(truth="kind") == [2, -1, 1, 2]
    assert labels(truth="kind", background="b", where="lon < 81") == [-1, 0, 1]
    with pytest.warns(UserWarning, match="no row has the background's label"):
        labels(truth="kind", background="nois")
    assert labels(truth="gap", background="") == [1, -1, 2, 2]


def test_the_truth_is_not_taken_for_a_coordinate(experiment):
    np.save("b.npy", [[1, 0, 0, 0, 3], [0, 1, 0, 0, 5], [0, 0, 0.6, 0.8, 5]])
    sample = first_sample(experiment(source={"file": "b.npy", "truth": 5}).cells[0])
    assert sample.X.shape == (3, 4) and sample.labels.tolist() == [0, 1, 1]


def test_like_takes_a_partial_source(experiment):
    papers = shipped("paper.yaml")["experiments"]["three_modes"]["source"]
    source = experiment(like="three_modes", source={"n": 50, "mixture": {"kappas": 9}}).cells[0].samples["source"]
    assert source == papers | {"n": 50, "mixture": papers["mixture"] | {"kappas": 9}}


def test_a_users_entry_never_changes_the_papers(plan):
    untouched = plan({})
    own = plan({"experiments": {"circle": {"source": CAPS}, "three_modes": {"source": {"n": 50}}}})
    for name in untouched.paper:
        assert own.experiments[name].spec == untouched.experiments[name].spec
    assert own.experiments["circle-custom"].spec == settings.DEFAULTS | {"source": CAPS}
    assert own.experiments["three_modes-custom"].spec["method"] == untouched.experiments["three_modes"].spec["method"]
    assert "results/experiments/circle-custom/" in own.notices()[0]
    assert not untouched.notices() and not plan({"experiments": {"circle": {"threads": 2}}}).notices()


def test_the_suite_has_every_problem():
    assert shipped("studies.yaml")[settings.SUITE]["vary"]["source.problem"] == list(PROBLEMS)
