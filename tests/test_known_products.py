"""Real data on products: reference values from an independent iteration, and clusters that are known."""

import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import dirshift
from dirshift import sphere

JULY_2021 = 18_809  # in days since 1970
# The linear factors, the bandwidths, the joint rule of thumb, the number of modes, and the heaviest of those.
REFERENCES = {
    "protein_phi_psi.csv": (
        (),
        [0.25, 0.25],
        [0.1501565, 0.3623735],
        8,
        [
            (-66.1042, -38.5774, 2254, 0.9029771),
            (-116.0607, 136.2167, 716, 0.1552421),
            (-78.2073, 141.6938, 575, 0.1643950),
            (64.6001, 30.3402, 143, 0.02985904),
        ],
    ),
    "wind_jfk_2013.csv": (
        "wind_speed",
        [0.25, 2],
        [0.3524846, 1.2347983],
        4,
        [(192.2276, 10.0215, 4343, 0.01899348), (313.1109, 13.2262, 3997, 0.01500570)],
    ),
    "quakes_2021_q3.csv": (
        "time",
        [0.2250456, 4.156034],
        [0.2696679, 6.3330708],
        38,
        [
            (-158.0601, 55.3213, 29.8760, 1525, 0.02028848),
            (-25.0705, -58.5714, 45.1462, 1133, 0.02511284),
            (-118.4767, 39.2204, 9.2648, 622, 0.009692577),
        ],
    ),
}


@pytest.mark.parametrize("name", REFERENCES)
def test_reference_values_to_their_printed_digits(shared, name):
    factors, bandwidths, rule_of_thumb, count, modes = REFERENCES[name]
    catalogue = dirshift.read(shared(f"field/{name}"), with_=factors)
    assert dirshift.select_bandwidth(catalogue).round(7).tolist() == rule_of_thumb
    model = dirshift.DirectionalMeanShift(bandwidths).fit(catalogue)
    assert len(model.cluster_centers_) == count

    centres = model.cluster_centers_[: len(modes)]
    places = catalogue.convention.coordinates(centres) | (
        {"time": centres[:, 3] - JULY_2021} if factors == "time" else {}
    )
    densities = [float(f"{value:.7g}") for value in dirshift.DirectionalKDE(bandwidths).fit(catalogue).density(centres)]
    found = zip(*np.round(list(places.values()), 4), np.bincount(model.labels_), densities, strict=False)
    assert list(found) == modes


def modes_of(command, path, *options):
    status, out, _ = command("cluster", path, "--auto", "--json", "--output", "rows.csv", *options)
    assert status == 0
    return pd.DataFrame(json.loads(out)["modes"]), pd.read_csv("rows.csv")


def test_three_earthquake_sequences(shared, command):
    modes, rows = modes_of(command, shared("field/quakes_2021_q3.csv"), "--with", "time")
    places = dirshift.from_lonlat(rows["longitude"], rows["latitude"])
    labels = set()
    for lon, lat in ((-157.89, 55.36), (-25.33, -58.45), (-73.48, 18.43)):
        near = rows[sphere.distance(places, dirshift.from_lonlat(lon, lat)) < 0.01]
        shock = near.loc[near["mag"].idxmax()]
        assert shock["mag"] > 7 and shock["cluster"] >= 0
        assert abs(pd.Timestamp(modes["time"][shock["cluster"]]) - pd.Timestamp(shock["time"])) < pd.Timedelta(days=7)
        labels.add(shock["cluster"])
    assert len(labels) == 3


def test_helix_sheet_and_left_handed_helix(shared, command):
    modes, rows = modes_of(command, shared("field/protein_phi_psi.csv"))
    assert_allclose(modes[["phi", "psi"]], [(-63, -42), (-90, 140), (60, 40)], atol=25)
    at_the_edge = rows.query("phi < -50 and abs(psi) > 160")
    assert (at_the_edge["psi"] < 0).sum() > 30 and (at_the_edge["cluster"] == 1).all()


def test_ngc_103(shared, command):
    modes, _ = modes_of(command, shared("field/gaia_field.csv"), "--with", "pmra,pmdec")
    ((ra, dec, pmra, pmdec, size),) = modes[["ra", "dec", "pmra", "pmdec", "size"]].to_numpy()
    assert np.hypot(ra - 6.305, dec - 61.322) < 0.03 and np.hypot(pmra + 2.81, pmdec + 1.07) < 0.1
    assert 150 <= size <= 400
