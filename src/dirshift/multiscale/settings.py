"""What the caller asks of clustering with no bandwidth."""

from dataclasses import dataclass

from .._base.checks import as_boolean, as_count, as_share
from ..spaces import Lengths


@dataclass(frozen=True)
class AdaptiveClustering:
    """How to cluster. The fields are those of `AdaptiveMeanShift`."""

    significance: float = 0.05
    n_clusters: int | None = None
    min_cluster_size: int | None = None
    background: bool = True
    scale: Lengths | None = None
    rounding: Lengths | None = None

    def __post_init__(self) -> None:
        as_share(self.significance, "significance")
        as_boolean(self.background, "background")
        for name in ("n_clusters", "min_cluster_size"):
            if getattr(self, name) is not None:
                as_count(getattr(self, name), name)
