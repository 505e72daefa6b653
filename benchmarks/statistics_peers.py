"""The statistics, beside those of the packages that their fields use."""

import numpy as np
from common import table

from dirshift import from_angles, from_lonlat, stats, to_angles, to_lonlat, vmf

SAMPLES = 50


def on_the_circle(rng):
    import pycircstat2.descriptive as descriptive
    import pycircstat2.hypothesis as hypothesis

    X, Y = (vmf.sample(from_angles([angle])[0], rng.uniform(3, 20), rng.integers(20, 100), rng) for angle in (40, 50))
    x, y = (np.radians(to_angles(own) % 360) for own in (X, Y))
    ours = stats.summary(X)
    mean, length = descriptive.circ_mean_and_r(x)
    lower, upper = descriptive.circ_mean_ci(x, method="approximate", mean=mean, r=length, n=len(x))
    return {
        "Mean direction": (np.radians(to_angles(ours.mean) % 360), mean),
        "Mean resultant length": (ours.resultant_length, length),
        "Concentration, which the peer approximates": (ours.kappa, descriptive.circ_kappa(length)),
        "95% interval of the mean": (ours.alpha95, (upper - lower) % (2 * np.pi) / 2),
        "Rayleigh's statistic": (
            stats.uniformity_test(X, method="rayleigh").statistic,
            2 * hypothesis.rayleigh_test(x).z,
        ),
        "Watson's U², one sample": (
            stats.uniformity_test(X, method="watson_u2").statistic,
            hypothesis.watson_test(x, n_simulation=1).U2,
        ),
        "Watson-Williams F, with that approximation": (
            stats.two_sample_test(X, Y, method="watson_f").statistic,
            hypothesis.watson_williams_test([x, y]).F,
        ),
    }


def on_the_sphere(rng):
    from pmagpy import pmag

    X, Y = (vmf.sample(from_lonlat([own], [50])[0], rng.uniform(10, 200), rng.integers(8, 60), rng) for own in (20, 35))
    x, y = (np.column_stack(to_lonlat(own)).tolist() for own in (X, Y))
    ours, theirs = stats.summary(X), pmag.fisher_mean(x)
    declination, inclination = to_lonlat(ours.mean)
    return {
        "Declination": (declination % 360, theirs["dec"]),
        "Inclination": (inclination, theirs["inc"]),
        "Fisher's k": (ours.kappa, theirs["k"]),
        "alpha95": (np.degrees(ours.alpha95), theirs["alpha95"]),
        "Watson's F": (stats.two_sample_test(X, Y, method="watson_f").statistic, pmag.watsons_f(x, y)[0]),
        "Largest eigenvalue, as axes": (stats.summary(X, axial=True).eigenvalues[0], pmag.doprinc(x)["tau1"]),
    }


def agreement():
    rng = np.random.default_rng(0)
    rows = []
    for peer, compare in (("pycircstat2", on_the_circle), ("PmagPy", on_the_sphere)):
        samples = [compare(rng) for _ in range(SAMPLES)]
        for name in samples[0]:
            ours, theirs = np.transpose([own[name] for own in samples])
            rows.append((name, peer, f"{np.abs(ours / theirs - 1).max():.0e}"))
    text = f"The largest relative difference from the peer, in {SAMPLES} samples.\n\n"
    return text + table(rows, "Quantity", "Peer", "Difference")
