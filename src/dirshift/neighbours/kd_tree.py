"""Exact nearest neighbours among points of few coordinates, several times faster than SciPy's k-d tree.

The gain comes from queries that follow each other in space. The last one's radius is then a good guess for the next,
so a search just collects the points in a ball and sorts them once, with no heap. Indices in the inner loops are
unsigned, which spares Numba its check for negative ones.
"""

import math

import numpy as np

from .._base.checks import Array
from .._base.compiling import compiled, inlined, subroutine

# Points with fewer columns are padded, so that the circle and the sphere share their compiled code.
MIN_COLUMNS = 3
LEAF_POINTS = 32
# The squared radius that is tried first, over that of the last query; and the factor by which a second try grows it.
FIRST_GUESS = 1.5
SECOND_GUESS = 4.0
# The room for candidates, as a multiple of k. A search then seldom has to stop and discard some.
ROOM = 4
# Insertion sorts a bucket up to this size.
SMALL_BUCKET = 24

# The numbers of the columns. A tuple's length is known to the compiler, which then unrolls the loops over it.
Columns = tuple[int, ...]


class KDTree:
    """A balanced k-d tree. Node 1 is the root, and node i has the children 2i and 2i + 1."""

    def __init__(self, points: Array, leaf_points: int = LEAF_POINTS) -> None:
        self.leaf_points = leaf_points
        self.depth = max(math.ceil(math.log2(len(points) / leaf_points)), 0)
        self.coordinates = np.array(padded_to_xyz(points).T, order="C")
        self.order = np.arange(len(points), dtype=np.int32)  # of the points, from the first leaf to the last
        self.spans = np.empty((2 << self.depth, 2), np.intp)  # each node's start and stop in that order
        self.boxes = np.empty((2 << self.depth, 2, len(self.coordinates)))  # its lowest and highest coordinates
        _build(self.coordinates, self.order, self.spans, self.boxes)

    def query(self, Y: Array, skipped: int, indices: Array, distances: Array) -> None:
        """Fill two arrays of shape (m, k) with the neighbours of each row of Y that follow the `skipped` nearest."""
        count = skipped + indices.shape[1]
        if count > len(self.order) or not np.isfinite(Y).all():  # compiled code would read beyond its arrays
            raise ValueError(f"cannot find {count} neighbours of these queries among {len(self.order)} points")
        size = ROOM * count + self.leaf_points
        scratch = np.empty((2, size)), np.empty((2, size), np.int32), np.empty(size + 2, np.int32)
        stack = np.empty(self.depth + 2, np.intp)
        tree = tuple(range(len(self.coordinates))), self.coordinates, self.order, self.spans, self.boxes
        _query(*tree, padded_to_xyz(Y), skipped, *scratch, stack, indices, distances)


def padded_to_xyz(points: Array) -> Array:
    """Return a C-ordered copy with at least `MIN_COLUMNS`. The circle becomes the equator of the sphere."""
    copy = np.zeros((len(points), max(points.shape[1], MIN_COLUMNS)))
    copy[:, : points.shape[1]] = points
    return copy


@compiled
def _build(coordinates: Array, order: Array, spans: Array, boxes: Array) -> None:
    spans[1, 0] = 0
    spans[1, 1] = len(order)
    for node in range(1, len(spans)):
        start, stop = spans[node, 0], spans[node, 1]
        widest = 0
        for column in range(len(coordinates)):
            low = high = coordinates[column, start]
            for value in coordinates[column, start:stop]:
                low = min(low, value)
                high = max(high, value)
            boxes[node, 0, column] = low
            boxes[node, 1, column] = high
            if high - low > boxes[node, 1, widest] - boxes[node, 0, widest]:
                widest = column
        if 2 * node < len(spans):
            middle = (start + stop) // 2
            _select(coordinates, order, widest, start, stop - 1, middle)
            spans[2 * node, 0] = start
            spans[2 * node, 1] = spans[2 * node + 1, 0] = middle
            spans[2 * node + 1, 1] = stop


@subroutine
def _select(coordinates: Array, order: Array, column: int, first: int, last: int, rank: int) -> None:
    """Put the point of this rank in its place, with lower ones before it (Hoare 1961)."""
    values = coordinates[column]
    while first < last:
        pivot = values[rank]
        left, right = first, last
        while left <= right:
            while values[left] < pivot:
                left += 1
            while values[right] > pivot:
                right -= 1
            if left <= right:
                for row in range(len(coordinates)):
                    coordinates[row, left], coordinates[row, right] = coordinates[row, right], coordinates[row, left]
                order[left], order[right] = order[right], order[left]
                left += 1
                right -= 1
        if right < rank:
            first = left
        if rank < left:
            last = right


@compiled
def _query(
    columns: Columns,
    coordinates: Array,
    order: Array,
    spans: Array,
    boxes: Array,
    Y: Array,
    skipped: int,
    squares: Array,
    places: Array,
    buckets: Array,
    stack: Array,
    indices: Array,
    distances: Array,
) -> None:
    """Row 0 of `squares` and `places` collects candidates, and row 1 holds them sorted."""
    count = skipped + indices.shape[1]
    last_square = np.inf
    for row in range(len(Y)):
        for limit in (FIRST_GUESS * last_square, SECOND_GUESS * last_square, np.inf):
            found = _collect(columns, coordinates, spans, boxes, Y[row], limit, count, squares, places, buckets, stack)
            if found >= count:
                break
        last_square = squares[1, count - 1]
        for rank in range(skipped, count):
            indices[row, rank - skipped] = order[places[1, rank]]
            distances[row, rank - skipped] = math.sqrt(squares[1, rank])


@inlined
def squared_gap(column_count: int, boxes: Array, node: int, y: Array) -> float:
    """Return the squared distance from y to a node's box."""
    total = 0.0
    for column in range(column_count):
        total += max(boxes[node, 0, column] - y[column], y[column] - boxes[node, 1, column], 0.0) ** 2
    return total


@subroutine
def _collect(
    columns: Columns,
    coordinates: Array,
    spans: Array,
    boxes: Array,
    y: Array,
    limit: float,
    count: int,
    squares: Array,
    places: Array,
    buckets: Array,
    stack: Array,
) -> int:
    """Collect the points within a squared distance, or at least the `count` nearest of them.

    Return their number, and sort them if that is enough.
    """
    found = 0
    stack[0] = 1
    waiting = 1
    while waiting:
        waiting -= 1
        node = stack[waiting]
        if squared_gap(len(columns), boxes, node, y) > limit:
            continue
        while 2 * node < len(spans):
            left_gap = squared_gap(len(columns), boxes, 2 * node, y)
            right_gap = squared_gap(len(columns), boxes, 2 * node + 1, y)
            node = 2 * node + (right_gap < left_gap)
            stack[waiting] = node ^ 1  # the farther child
            waiting += max(left_gap, right_gap) <= limit

        for place in range(np.uintp(spans[node, 0]), np.uintp(spans[node, 1])):
            square = 0.0
            for column in range(len(columns)):
                square += (coordinates[column, place] - y[column]) ** 2
            squares[0, np.uintp(found)] = square
            places[0, np.uintp(found)] = place
            found += square <= limit
        if found >= ROOM * count or (found >= count and limit == np.inf):
            _sort(squares, places, buckets, found)
            for rank in range(count):
                squares[0, rank] = squares[1, rank]
                places[0, rank] = places[1, rank]
            found = count
            limit = squares[0, count - 1]
    if found >= count:
        _sort(squares, places, buckets, found)
    return found


@subroutine
def _sort(squares: Array, places: Array, buckets: Array, count: int) -> None:
    """Sort row 0 into row 1. Squared distances in a disc are uniform, so buckets do nearly all of the work."""
    largest = 1e-300
    for i in range(count):
        largest = max(largest, squares[0, i])
    factor = (count - 1) / largest
    for bucket in range(count + 2):
        buckets[bucket] = 0
    for i in range(count):
        buckets[np.uintp(squares[0, i] * factor + 2.0)] += 1
    fullest = 0
    for bucket in range(2, count + 2):
        fullest = max(fullest, buckets[bucket])
        buckets[bucket] += buckets[bucket - 1]
    for i in range(count):
        own = np.uintp(squares[0, i] * factor + 2.0) - np.uintp(1)
        squares[1, np.uintp(buckets[own])] = squares[0, i]
        places[1, np.uintp(buckets[own])] = places[0, i]
        buckets[own] += 1

    # Shell's sort finishes. Its last pass is plain insertion, and only a crowded bucket needs the others.
    gap = 1
    while fullest > SMALL_BUCKET and 3 * gap < fullest:
        gap = 3 * gap + 1
    while gap:
        for i in range(gap, count):
            square, place = squares[1, i], places[1, i]
            j = i
            while j >= gap and squares[1, np.uintp(j - gap)] > square:
                squares[1, np.uintp(j)] = squares[1, np.uintp(j - gap)]
                places[1, np.uintp(j)] = places[1, np.uintp(j - gap)]
                j -= gap
            squares[1, np.uintp(j)] = square
            places[1, np.uintp(j)] = place
        gap //= 3
