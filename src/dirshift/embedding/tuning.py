"""Every tuning value of the method. docs/embeddings-method.md gives the rule that each one belongs to."""

from dataclasses import dataclass


@dataclass(frozen=True)
class GraphTuning:
    """benchmarks/topic_constants.py moves these over a grid on banking77, and scores each rule by switching it off.

    scripts/adaptive/blobs.py fits `sure_prominence` and the two `persistence_` values to noise.
    """

    # The graph
    max_nodes: int = 20_000  # more would only show smaller and smaller parts of each topic
    components: int = 128
    whitening_power: float = 0.3  # full whitening, with the power 1, would amplify noise
    max_links: int = 80
    decay: float = 2.0  # a link that is longer than a node's shortest by the mean such excess weighs exp(-decay)

    # An outlier's distance to its neighbours exceeds both of these.
    outlier_deviations: float = 2.5  # robust standard deviations above the median
    outlier_share: float = 0.85  # of its distance from all the data, which spares the rows of a broad cluster

    # Blurring. Of m nodes, each takes this multiple of sqrt(m) links, within the bounds.
    blurring_links_per_root: float = 0.2
    min_blurring_links: int = 6
    max_blurring_links: int = 15
    rounds: int = 16
    min_prominence: float = 0.5

    # Merging by modularity
    min_contact: float = 0.055  # the share of its links that the smaller basin sends the other, beyond random links
    max_random_share: float = 0.08  # or a topic that is a large part of the data could never be joined
    links_per_size: float = 0.4  # links a node, as a share of the geometric mean of the two basins' sizes

    # The comparison with Gaussian samples
    sure_prominence: float = 3.5  # no peak of noise is this prominent
    persistence_multiple: float = 1.5  # a blob's total persistence is at most this multiple of a Gaussian's,
    persistence_margin: float = 0.5  # plus this
    bimodality_margin: float = 0.5  # above a uniform law's share of variance between two sides, times sqrt(nodes)
    ample_nodes: int = 200  # a smaller part among others is not compared as a whole
    min_conductance: float = 0.1  # a porous group sends at least this share of its links to others

    # Labels
    voters: int = 10
    min_support: float = 0.5  # a row is background if its cluster gets no more than this share of the votes

    def link_count(self, nodes: int) -> int:
        """Return the number of links of each node, which is at most a third of the nodes."""
        return min(self.max_links, nodes // 3)

    def blurring_link_count(self, nodes: int) -> int:
        wanted = round(self.blurring_links_per_root * nodes**0.5)
        return min(max(wanted, self.min_blurring_links), self.max_blurring_links)
