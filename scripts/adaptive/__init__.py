"""The checks on adaptive clustering: problems with known truth, data with no second cluster, and real data."""
