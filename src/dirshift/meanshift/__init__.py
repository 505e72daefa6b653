"""From an estimate to clusters: climbing, modes, blurring, the merge tree, significance and scans."""
