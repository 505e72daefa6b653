"""The kernel density estimate: the sample, the estimate and its derivatives, its regions and its ridges."""
