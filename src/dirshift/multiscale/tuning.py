"""Every tuning value of the method. docs/adaptive-method.md gives the rule that each one belongs to."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    """The three `_multiplicity` values lie among those that scripts/adaptive/thresholds.py fits to several shapes.

    The others were set by trial on the development half of the public suite, and on our own mixtures.
    scripts/adaptive/ablation.py scores the rules by switching each one off.
    """

    # The density and its cluster tree
    graph_neighbours: int = 32
    density_neighbours: int = 16
    smoothing_rounds: int = 2
    min_component: int = 5  # observations on each side of a saddle

    # The ball test
    ball_counts: tuple[int, ...] = (1, 2, 4, 8, 16)  # observations in the ball around a saddle
    dimension_neighbours: int = 256

    # The window test. Lengths are shares of the distance between the means of a saddle's two sides.
    max_window_tests: int = 500
    window_neighbourhood: int = 6  # the largest, as a multiple of the size of a side
    window_widths: tuple[float, ...] = (0.1, 0.2, 0.4)
    window_coverage: float = 0.9  # the share of the valley's observations within a window's radius
    max_bend: float = 0.25  # the distance of the saddle from the line through the means
    window_error: float = 0.03  # the relative error of a count that no sample removes, for the windows are straight
    contrast_count: float = 5  # observations in a valley, from which on their local density is checked
    contrast_allowance: float = 1.3  # the most by which a log ratio of counts may exceed that of local densities

    # The number of tests that one saddle counts as
    ridge_multiplicity: float = 220.0
    plane_multiplicity: float = 3.0
    window_multiplicity: float = 90.0
    small_sample: int = 400  # below so many observations, those three shrink in proportion
    discoveries_per_error: float = 3.0  # from so many splits on, the test controls the false discovery rate

    # The background. Levels are log densities.
    min_shelf_depth: float = 1.1
    shelf_penalty: float = 0.15  # for each unit that a shelf lies above the saddle to another cluster
    flat_spread: float = 0.42  # the interquartile range of the levels that an even field stays below
    max_spread: float = 0.65  # and that at which there is no field
    min_field_volume: float = 1.75  # as a multiple of the volume of the cores
    min_rise: float = 0.1  # of an observation above its connected level, if it is to count as on a minor peak
    min_roughness: float = 0.035  # the share of low observations on minor peaks, above which they are a clumpy field
    max_host_share: float = 1 / 3  # of the whole space, for a cluster on whose slope another lies

    # Membership
    representatives: int = 64  # of each cluster
    max_gap: float = 2.0  # as a multiple of an observation's radius
