import numpy as np

from dirshift import from_angles
from dirshift.kde.sample import prepare
from dirshift.meanshift.scan import scan
from dirshift.plot.mode_tree import branch_heights


def test_scan_merges_the_closest_pair_first():
    found = scan(prepare(from_angles([0, 0, 0, 90, 90, 20])).sample, np.array([0.05, 0.3, 2]))
    assert found.cluster_counts().tolist() == [3, 2, 1]
    assert found.labels[found.tree.parents[:5]].tolist() == [0, 1, 0, 0, 0]
    assert found.tree.cut(found.steps == 1).tolist() == [3, 4, 3, 3, 4, 5]
    assert branch_heights(found).tolist() == [0, 2, 1, 0, 2, 0]
