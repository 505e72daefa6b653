"""Small data for each kind of view."""

import numpy as np

import dirshift
from dirshift import AdaptiveMeanShift, BlurringMeanShift, DirectionalMeanShift, vmf
from dirshift.spaces import Line, Product, Sphere

VIEWS = ["Ramachandran", "Polar plot", "Rose", "Principal components", "Globe", "Embeddings"]


def two_groups(first, second, deviation):
    return np.random.default_rng(0).normal(np.repeat([first, second], [200, 100]), deviation)


def plain_model(name):
    angles = dirshift.from_angles(two_groups(178, 60, 8))
    if name == "Ramachandran":
        X = np.c_[angles, dirshift.from_angles(two_groups(0, 100, 8)[::-1] % 360)]
        return X, DirectionalMeanShift([0.3, 0.3], space=Product(Sphere(1), Sphere(1)))
    if name == "Polar plot":
        return np.c_[angles, two_groups(10, 20, 1)[::-1]], DirectionalMeanShift(
            [0.3, 2], space=Product(Sphere(1), Line())
        )
    if name == "Rose":
        return angles, BlurringMeanShift(0.2, axial=True)
    if name == "Principal components":
        return vmf.Mixture(np.eye(5)[:2], 100).sample(300, 0)[0], AdaptiveMeanShift()
    if name == "Globe":
        return vmf.Mixture(np.eye(3)[:2], 100).sample(300, 0)[0], DirectionalMeanShift(0.4, "epanechnikov", axial=True)
    rng = np.random.default_rng(0)
    X = np.repeat(rng.normal(size=(3, 200)), 50, axis=0) + rng.normal(size=(150, 8)) @ rng.normal(0, 0.2, (8, 200))
    return (X + rng.normal(0, 0.2, X.shape)).astype(np.float32), AdaptiveMeanShift(normalize=True)
