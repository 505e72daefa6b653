# The studies behind the targets `adaptive` and `benchmark`. Each is an experiment like any other. The sections
# `adaptive.suite` and `benchmark` of the configuration choose their problems and sets, which are all by default.

adaptive-suite:
  source: {generator: scripts.adaptive.problems.draw}
  vary:
    source.problem:
      - "equal clusters"
      - "overlapping"
      - "widths 1:1000"
      - "widths 1:1000, background"
      - "sizes 1:100"
      - "sizes 1:100, background"
      - "5% background"
      - "broad clusters, background"
      - "70% background"
      - "faint clusters"
      - "background in a patch"
      - "background in a strip"
      - "60 clusters, background"
      - "arcs"
      - "arcs, background"
      - "heavy tails"
      - "haloes"
      - "heavy tails, background"
      - "pairs beside a cloud"
      - "pairs beside a cloud, background"
      - "within a cloud"
      - "100 points"
      - "200 points, background"
      - "circle"
      - "circle, background"
      - "circle, 100 points"
      - "q = 5"
      - "q = 5, background"
      - "q = 12"
      - "q = 12, background"
      - "q = 50"
      - "q = 50, background"
  method:
    - bayes
    - adaptive
    - {name: stable, function: mean_shift, bandwidth: stable}
    - hdbscan
    - {name: hdbscan_tuned, function: tuned_hdbscan}
  metrics: [ari]
  minutes: 60

public-sets:
  source: {}
  method:
    - {name: dirshift, function: adaptive}
    - {name: HDBSCAN, function: hdbscan}
    - {name: PLSCAN, class: fast_plscan.PLSCAN}
    - {name: "HDBSCAN, tuned", function: tuned_hdbscan}
  metrics: [ari, basin_ari, clusters, background]
  plot: {y: [ari, basin_ari], labels: {source.labelled: Set}}
  table: {value: [ari, basin_ari], decimals: 2}
