"""The order in which peaks join as a level is lowered, and how to follow links in the trees that result."""

from typing import NamedTuple

import numpy as np

from ._base.checks import Array
from ._base.compiling import compiled, inlined


class Joins(NamedTuple):
    """How each peak ends. All three are -1 for a peak that never does."""

    key_pass: Array  # the number of its highest pass to a higher peak
    across: Array  # the peak whose basin lies just across that pass
    elder: Array  # the highest peak of the component that it joins there


def elder_rule(heights: Array, sides: Array, levels: Array) -> Joins:
    """Join peaks at their passes, from the highest pass down. Pass i lies between the two peaks `sides[i]`.

    When two components of a level set meet, the lower of their two highest peaks ends. This is the elder rule of
    persistent homology, as in ToMATo (Chazal et al. 2013). Of equally high peaks, the first is the elder.
    """
    count = len(heights)
    joins = Joins(np.full(count, -1), np.full(count, -1), np.full(count, -1))
    highest_first = np.argsort(-levels, kind="stable")
    _join(heights.astype(float), np.ascontiguousarray(sides, np.intp), highest_first, np.arange(count), *joins)
    return joins


@compiled
def _join(
    heights: Array, sides: Array, order: Array, links: Array, key_pass: Array, across: Array, elder: Array
) -> None:
    for index in order:
        lower_side = sides[index, 0]
        higher_side = sides[index, 1]
        ending = _highest_peak(links, lower_side)
        surviving = _highest_peak(links, higher_side)
        if ending == surviving:
            continue
        if heights[ending] > heights[surviving] or (heights[ending] == heights[surviving] and ending < surviving):
            ending, surviving = surviving, ending
            higher_side = lower_side
        links[ending] = surviving
        key_pass[ending] = index
        across[ending] = higher_side
        elder[ending] = surviving


@inlined
def _highest_peak(links: Array, peak: int) -> int:
    """Find the root in a disjoint-set forest, and halve the path to it."""
    while links[peak] != peak:
        links[peak] = links[links[peak]]
        peak = links[peak]
    return peak


def gathered(amounts: Array, elder: Array, heights: Array) -> Array:
    """Return each peak's amount, plus those of all peaks that have joined it before it ends."""
    totals = amounts.astype(float)
    _add_to_elders(np.argsort(-heights, kind="stable")[::-1].copy(), elder, totals)
    return totals


@compiled
def _add_to_elders(youngest_first: Array, elder: Array, totals: Array) -> None:
    for peak in youngest_first:
        if elder[peak] >= 0:
            totals[elder[peak]] += totals[peak]


def follow(links: Array) -> Array:
    """Follow links to their ends. An end links to itself."""
    for _ in range(len(links).bit_length() + 1):
        farther = links[links]  # each round doubles the number of links passed
        if np.array_equal(farther, links):
            return links
        links = farther
    raise AssertionError("the links form a cycle")


def lowest_on_the_way(links: Array, levels: Array) -> Array:
    """Return the lowest of the `levels` that each start meets as it follows the links, its own and its end's too."""
    while True:
        levels = np.minimum(levels, levels[links])
        farther = links[links]
        if np.array_equal(farther, links):
            return levels
        links = farther
