"""The summaries and tests that a paper cites, for directions and axes at any q. Angles are in radians.

docs/statistics.md gives their formulas, and says which to use.
"""

from ._common import TestResult
from ._modality import modality_test
from ._overlap import overlap
from ._summary import Summary, summary
from ._two_sample import two_sample_test
from ._uniformity import uniformity_test

__all__ = ["Summary", "TestResult", "modality_test", "overlap", "summary", "two_sample_test", "uniformity_test"]
