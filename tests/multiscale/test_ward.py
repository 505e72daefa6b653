from itertools import combinations

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from dirshift.multiscale.hierarchy import by_wards_rule
from dirshift.spaces import Sphere
from tests import naive


def naive_levels(places, shares, axial, first_sides):
    """Try every pair at every step. A group is its members, its mean and its weight."""
    groups = [({index}, place, share) for index, (place, share) in enumerate(zip(places, shares, strict=True))]

    def joined(pair):
        (members, x, v), (others, y, w) = (groups[index] for index in pair)
        y = -y if axial and x @ y < 0 else y
        return np.sum((x - y) ** 2) * v * w / (v + w), (members | others, (v * x + w * y) / (v + w), v + w)

    levels = []
    given = [set(sides) for sides in first_sides]
    while len(groups) > 1:
        if given:
            sides = given.pop(0)
            pair = [index for index, group in enumerate(groups) if group[0] & sides]
        else:
            pair = min(combinations(range(len(groups)), 2), key=lambda pair: joined(pair)[0])
            levels.append(np.sqrt(2 * joined(pair)[0]))
        groups = [group for index, group in enumerate(groups) if index not in pair] + [joined(pair)[1]]
    return np.maximum.accumulate(levels)


@given(st.integers(4, 25), st.booleans(), st.integers(0, 2), st.integers(0, 999))
def test_the_merges_are_those_of_a_search_over_all_pairs(count, axial, forced, seed):
    rng = np.random.default_rng(seed)
    places, shares = naive.unit(rng.normal(size=(count, 3))), rng.lognormal(size=count)
    first_sides = np.array([[0, 1], [2, 1]])[:forced]
    tree = by_wards_rule(Sphere(2, axial), places, shares, first_sides)
    levels = np.sort(tree.levels[tree.parents >= 0])
    assert_allclose(levels[forced:], naive_levels(places, shares, axial, first_sides))
