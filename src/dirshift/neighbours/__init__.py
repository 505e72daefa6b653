"""Every search for nearest neighbours, close pairs and duplicates.

Distances are Euclidean, between coordinate vectors. On a sphere they are chords, which rank points as angles do.
Other layers import from here, apart from the compiled loops that traverse a `kd_tree.KDTree` themselves.
"""

# ruff: noqa: F401
from .approximate import ApproximateSearch, has_approximate_search
from .base import Neighbours, NeighbourSearch
from .components import bridges, connected_components, root_of
from .cosine import CosineSearch, linked_distances
from .duplicates import Groups, find_duplicates, group_by_cell
from .euclidean import MAX_TREE_COLUMNS, EuclideanSearch, local_order, nearest
from .pairwise import rows_per_block, squared_distances
from .radius import RadiusSearch, first_ball_holding, first_within, pairs_in_balls, pairs_within
