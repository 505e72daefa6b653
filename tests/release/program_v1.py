"""A small program written against the first release. It uses public names only, so it must run in every release."""

import contextlib
import io
import json
from pathlib import Path

import numpy as np
import pandas as pd

import dirshift
from dirshift import paper, sphere, theory, vmf
from dirshift.cli import main

SELECTORS = ("rot", "lcv", "lscv", "ami", "emi", "gradient", "stable")
KERNELS = ("von_mises", "epanechnikov", "biweight", "softplus")


def clumps(q, n, seed=0):
    """Return points around three axes, from a random stream that NumPy promises to keep."""
    stream = np.random.RandomState(seed)
    centres = np.vstack([np.eye(q + 1)[:2], -np.ones(q + 1) / np.sqrt(q + 1)])
    X = centres[stream.choice(3, n, p=[0.5, 0.3, 0.2])] + 0.15 * stream.standard_normal((n, q + 1))
    return X / np.linalg.norm(X, axis=1, keepdims=True)


def write_table(path):
    lon, lat = dirshift.to_lonlat(clumps(2, 90))
    table = pd.DataFrame({"name": [f"site {i}" for i in range(90)], "lon": lon.round(4), "lat": lat.round(4)})
    table["mass"] = 1 + np.arange(90) % 3
    table.loc[4, "lat"] = np.nan
    table.to_csv(path, index=False)


def estimators():
    """Return fitted estimators of each kind, by name."""
    X = clumps(2, 90)
    weights = np.arange(90) % 4
    return {
        "kde": dirshift.DirectionalKDE().fit(X),
        "kde_axial_biweight": dirshift.DirectionalKDE(0.5, "biweight", axial=True).fit(X, sample_weight=weights),
        "kde_circle": dirshift.DirectionalKDE(0.2, engine="fast").fit(clumps(1, 90)),
        "mean_shift": dirshift.DirectionalMeanShift(0.2).fit(pd.DataFrame(X, columns=["x", "y", "z"])),
        "mean_shift_tested": dirshift.DirectionalMeanShift(0.09, significance=0.2).fit(X, sample_weight=weights),
        "mean_shift_axial": dirshift.DirectionalMeanShift(0.2, engine="fast", axial=True).fit(X),
        "mean_shift_q4": dirshift.DirectionalMeanShift(0.6, "softplus", normalize=True).fit(3 * clumps(4, 90)),
        "blurring": dirshift.BlurringMeanShift(0.2).fit(X),
        "blurring_paper": dirshift.BlurringMeanShift(0.2, stop="paper").fit(X),
    }


def use(name, model):
    """Return all that a fitted estimator tells."""
    Y = clumps(model.n_features_in_ - 1, 6, seed=1)
    told = {key: value for key, value in vars(model).items() if key.endswith("_")}
    told |= {"parameters": model.get_params(), "score": model.score(Y)}
    if isinstance(model, dirshift.DirectionalKDE):
        for method in ("density", "score_samples", "gradient", "total_gradient", "hessian"):
            told[method] = getattr(model, method)(Y)
        told["level"] = model.level([0.5, 0.9])
        told["area"] = model.region(0.5).area
        told["sample"] = model.sample(3, random_state=0)
        if model.n_features_in_ == 3:
            told["ridges"] = np.sort(model.ridges().points, axis=0)[::10]
    if isinstance(model, dirshift.DirectionalMeanShift):
        told["predict"] = model.predict(Y)
        told["modes"] = model.describe_modes()._asdict()
    return told


def result_objects(folder):
    """Return one of each kind of result, by name."""
    X = clumps(2, 90)
    kde = dirshift.DirectionalKDE(0.3).fit(X)
    write_table(Path(folder, "sites.csv"))
    point = {"type": "Feature", "geometry": {"type": "Point", "coordinates": [10.5, 50.25]}, "properties": {"m": 1.5}}
    Path(folder, "site.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": [point]}))
    return {
        "modes": dirshift.DirectionalMeanShift(0.2).fit(X).describe_modes(),
        "region": kde.region(0.1),
        "arcs": dirshift.DirectionalKDE(0.2).fit(clumps(1, 90)).region(0.5),
        "ridges": kde.ridges(X[:20]),
        "paths": dirshift.mean_shift(X, X[:3], 0.3, max_iter=5, return_path=True),
        "published": paper.mean_shift(X[:20], 0.3),
        "mixture": vmf.Mixture(np.eye(3), [5, 6, 7], [1, 2, 3]),
        "catalogue": dirshift.read(Path(folder, "sites.csv"), weights="mass"),
        "catalogue_geojson": dirshift.read(Path(folder, "site.geojson")),
    }


def functions():
    X = clumps(2, 200)
    mixture = vmf.Mixture(np.eye(3), [5, 6, 7], [1, 2, 3])
    kde = dirshift.DirectionalKDE(0.3).fit(X)
    return {
        "selectors": {name: dirshift.select_bandwidth(X, name) for name in SELECTORS},
        "selectors_q5": {name: dirshift.select_bandwidth(clumps(5, 200), name) for name in SELECTORS},
        "selectors_axial": {name: dirshift.select_bandwidth(X, name, axial=True) for name in SELECTORS},
        "kernels": {name: dirshift.select_bandwidth(X, kernel=name) for name in KERNELS},
        "angles": dirshift.to_angles(dirshift.from_angles([1, 13, 25], period=24)),
        "distance": sphere.distance(X[:3], X[3:6]),
        "maps": sphere.exp_map(X[:3], sphere.log_map(X[:3], X[3:6]) / 2),
        "tangents": [sphere.tangent_basis(X[:1]), sphere.tangent_projection(X[0], X[1]), sphere.log_area(3)],
        "vmf": [vmf.density(X[:3], X[0], 4), vmf.log_density(X[:3], X[0], 4), vmf.sample(X[0], 4, 2, 0)],
        "mixture": [mixture.gradient(X[:2]), mixture.hessian(X[:2]), mixture.modes(), mixture.predict(X[:9])],
        "paper": [paper.blurring(X[:40], 0.3).steps, paper.sample_circle(4, np.random.RandomState(0))],
        "theory": [
            theory.gradient_ascent(kde, X[:2], theory.adaptive_step_size(kde, X[:2]), 2),
            theory.hausdorff(X[:5], X[5:9]),
            theory.radial_constant("biweight", 2),
        ],
    }


def commands(folder):
    """Return what each command prints, and the table that it writes."""
    write_table(Path(folder, "sites.csv"))
    lines = [
        "cluster sites.csv --bandwidth 1200km --weights mass --significance 0.05 --modes out.csv",
        "cluster sites.csv --bandwidth 12deg --blurring --axial --radius 1000 --output out.csv",
        "density sites.csv --grid 60 --regions 50,90 --output out.csv",
        "density sites.csv --at sites.csv --where mass>1 --output out.csv",
        "ridges sites.csv --bandwidth 0.15 --output out.csv",
        "scan sites.csv --steps 4 --selectors rot,lcv --output out.csv",
        "simulate --n 5 --mean 10 --mean 200 --kappa 9 --output out.csv",
    ]
    told = {}
    for line in lines:
        printed = io.StringIO()
        with contextlib.chdir(folder), contextlib.redirect_stdout(printed):
            status = main(line.split())
        told[line] = {"status": status, "printed": printed.getvalue(), "table": pd.read_csv(Path(folder, "out.csv"))}
    return told


def unfitted():
    return dirshift.DirectionalMeanShift(0.2, significance=0.1)
