"""A small program that uses what the second release added: adaptive clustering, products and more conventions."""

import contextlib
import io
import json
from pathlib import Path

import numpy as np
import pandas as pd

import dirshift
from dirshift import AdaptiveMeanShift
from dirshift.cli import main
from dirshift.spaces import Line, Product, Sphere

from .program_v1 import clumps

PLACE_AND_TIME = Product(Sphere(2), Line())
TORUS = Product(Sphere(1), Sphere(1))


def unit(X):
    return X / np.linalg.norm(X, axis=1, keepdims=True)


def on_background(n, seed=0):
    """Return three tight clusters on the sphere, with a fifth of the rows spread evenly."""
    stream = np.random.RandomState(seed)
    centres = np.array([[1.0, 0, 0], [0, 1, 0], [0.6, 0, 0.8], [0, 0, 0]])
    return unit(centres[stream.choice(4, n, p=[0.35, 0.25, 0.2, 0.2])] + 0.05 * stream.standard_normal((n, 3)))


def bursts(n, seed=0):
    """Return the same places, each at one of two times."""
    stream = np.random.RandomState(seed + 100)
    return np.column_stack([on_background(n, seed), 30 * stream.randint(1, 3, n) + stream.standard_normal(n)])


def angle_pairs(n, seed=0):
    stream = np.random.RandomState(seed)
    degrees = np.array([[-60, -45], [-120, 175], [60, 40]])[stream.choice(3, n)] + 10 * stream.standard_normal((n, 2))
    return np.hstack([dirshift.from_angles(column) for column in degrees.T])


def embeddings(n, seed=0):
    """Return five topics, each of which varies in eight directions of its own."""
    topics = np.random.RandomState(7).standard_normal((5, 9, 48))
    stream = np.random.RandomState(seed)
    blends = np.column_stack([np.ones(n), 0.4 * stream.standard_normal((n, 8))])
    return unit(np.einsum("ij,ijk->ik", blends, topics[stream.choice(5, n)])).astype(np.float32)


def in_a_subspace(n, seed=0):
    """Return a sphere's points, turned into 24 columns."""
    basis = np.linalg.qr(np.random.RandomState(7).standard_normal((24, 3)))[0]
    return on_background(n, seed) @ basis.T


# Each estimator, and the source of its rows.
MODELS = {
    "adaptive_sphere": (AdaptiveMeanShift(), on_background),
    "adaptive_circle": (AdaptiveMeanShift(background=False), lambda n, seed: clumps(1, n, seed)),
    "adaptive_axial": (AdaptiveMeanShift(axial=True, min_cluster_size=10), on_background),
    "adaptive_beyond_significance": (AdaptiveMeanShift(n_clusters=6), on_background),
    "adaptive_merged": (AdaptiveMeanShift(n_clusters=2), on_background),
    "adaptive_subspace": (AdaptiveMeanShift(), in_a_subspace),
    "adaptive_product": (AdaptiveMeanShift(space=PLACE_AND_TIME), bursts),
    "adaptive_torus": (AdaptiveMeanShift(space=TORUS, scale=[1, 1]), angle_pairs),
    "adaptive_embeddings": (AdaptiveMeanShift(), embeddings),
    "kde_product": (dirshift.DirectionalKDE([0.2, 2], space=PLACE_AND_TIME), bursts),
    "mean_shift_product": (dirshift.DirectionalMeanShift([0.2, 4], significance=0.05, space=PLACE_AND_TIME), bursts),
    "mean_shift_torus": (dirshift.DirectionalMeanShift(space=TORUS), angle_pairs),
    "blurring_torus": (dirshift.BlurringMeanShift(0.3, space=TORUS), angle_pairs),
}


def estimators():
    """Return fitted estimators of each kind, by name."""
    return {name: type(model)(**model.get_params()).fit(rows(240, 0)) for name, (model, rows) in MODELS.items()}


def unfitted():
    return AdaptiveMeanShift(0.1)


def use(name, model):
    """Return all that a fitted estimator tells."""
    Y = MODELS[name][1](80, 1)
    told = {key: value for key, value in vars(model).items() if key.endswith("_")}
    told["parameters"] = model.get_params()
    if hasattr(model, "predict"):
        told["predict"] = model.predict(Y)
        told["modes"] = model.describe_modes()._asdict()
        told["modes"]["covariance"] = told["modes"]["covariance"][:, :4, :4]
    if isinstance(model, AdaptiveMeanShift):
        told["cut"] = [model.cut(count) for count in range(1, len(model.cluster_centers_) + 1)]
        # This release gave the height 0 to merges that are not significant, which was wrong.
        told["highest_merge"] = model.hierarchy_[-1, 2]
        told["hierarchy_"] = model.hierarchy_[:, [0, 1, 3]]
    else:
        told["score"] = model.score(Y)
    if isinstance(model, dirshift.DirectionalKDE):
        told |= {"gradient": model.gradient(Y[:4]), "hessian": model.hessian(Y[:2]), "sample": model.sample(3, 0)}
    return told


def write_tables(folder):
    X = bursts(240)
    lon, lat = dirshift.to_lonlat(X[:, :3])
    times = pd.Timestamp("2020-01-01") + pd.to_timedelta((86400 * X[:, 3]).round(), unit="s")
    quakes = pd.DataFrame({"time": times, "lon": lon.round(4), "lat": lat.round(4), "mag": 3 + np.arange(240) % 3})
    quakes.loc[4, "lat"] = np.nan
    quakes.to_csv(Path(folder, "quakes.csv"), index=False)
    strike, dip = dirshift.to_strike_dip(X[:, :3])
    pd.DataFrame({"strike": strike, "dip": dip}).round(3).to_csv(Path(folder, "joints.csv"), index=False)
    phi, psi = map(dirshift.to_angles, np.hsplit(angle_pairs(240), 2))
    pd.DataFrame({"phi": phi, "psi": psi}).round(3).to_csv(Path(folder, "backbone.csv"), index=False)
    np.save(Path(folder, "texts.npy"), embeddings(240))


def result_objects(folder):
    """Return one of each kind of result, by name."""
    write_tables(folder)
    few = {"where": "lat > 50"}
    return {
        "adaptive_modes": AdaptiveMeanShift().fit(on_background(240)).describe_modes(),
        "modes": dirshift.DirectionalMeanShift(0.3, space=TORUS).fit(angle_pairs(90)).describe_modes(),
        "space": Product(Sphere(2, axial=True), Line(2)),
        "catalogue_in_time": dirshift.read(Path(folder, "quakes.csv"), with_="time", weights="mag", **few),
        "catalogue_of_hours": dirshift.read(Path(folder, "quakes.csv"), angle="time", period="day", **few),
        "catalogue_of_planes": dirshift.read(Path(folder, "joints.csv"), where="strike < 60"),
        "catalogue_on_a_torus": dirshift.read(Path(folder, "backbone.csv"), angle=["phi", "psi"], where="psi < 35"),
    }


def functions():
    return {
        "planes": dirshift.to_strike_dip(dirshift.from_strike_dip([10, 200], [30, 85])),
        "selectors": {
            name: dirshift.select_bandwidth(bursts(150), name, space=PLACE_AND_TIME)
            for name in ("rot", "lcv", "stable")
        },
    }


def commands(folder):
    """Return the table that each command writes, and its JSON. Printed tables may change."""
    write_tables(folder)
    lines = [
        "cluster quakes.csv --auto --json --modes out.csv",
        "cluster quakes.csv --auto --n-clusters 2 --no-background --body mars --json --output out.csv",
        "cluster quakes.csv --auto --with time --scale 300km,2d --json --modes out.csv",
        "cluster quakes.csv --with time --bandwidth 1200km,4d --significance 0.05 --json --modes out.csv",
        "cluster quakes.csv --angle time --period day --json --modes out.csv",
        "cluster joints.csv --auto --json --modes out.csv",
        "cluster joints.csv --blurring --bandwidth 15deg --json --modes out.csv",
        "cluster backbone.csv --angle phi,psi --auto --min-cluster-size 20 --json --modes out.csv",
        "cluster texts.npy --auto --json --modes out.csv",
        "scan joints.csv --range 0.2 0.6 --steps 3 --selectors none --output out.csv",
    ]
    told = {}
    for line in lines:
        printed = io.StringIO()
        with contextlib.chdir(folder), contextlib.redirect_stdout(printed):
            status = main(line.split())
        told[line] = {"status": status, "table": pd.read_csv(Path(folder, "out.csv"))}
        if "--json" in line:
            told[line]["json"] = json.loads(printed.getvalue())
    return told
