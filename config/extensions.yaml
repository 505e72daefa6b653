# Beyond the paper: built only by `snakemake --cores 8 extensions`. Entries are experiments, and `like` copies
# the source and seed of one of the paper's.

stability: {repetitions: 5}

# Built only by `snakemake --cores 8 statistics`.
statistics:
  tests: {repetitions: 1000, power_repetitions: 200, seed: 1}
  modality_constants: {repetitions: 200, seed: 2}
  regions: {repetitions: 1000, seed: 3}

ridges: {bandwidth: 0.1, shares: [0.5, 0.9]}

extensions:
  selectors:
    like: dimensions
    method: [mean_shift, {name: Bayes rule, function: bayes}]
    bandwidths: [rot, lcv, lscv, ami, emi, gradient, stable]
    metrics: [misclassification, h]
    plot: {y: [misclassification, h], log: y}
    repetitions: 20
    minutes: 120

  calibration_one: {like: table1_one, significance: 0.05, repetitions: 200}
  calibration_two: {like: table1_two, significance: 0.05, repetitions: 200}
  calibration_three: {like: table1_three, significance: 0.05, repetitions: 200}
  calibration_figure6: {like: three_modes, significance: 0.05, repetitions: 200}
  calibration_uniform:
    source: {mixture: {means: [[1, 0, 0]], kappas: 0}, n: 1000}
    bandwidths: [0.1, 0.2, 0.4]
    significance: 0.05
    repetitions: 200
    seed: 123
    threads: 4

  verdict_earthquakes: {like: earthquakes, significance: 0.05}
  verdict_craters: {like: craters, significance: 0.05}

  blurring_one: {like: table1_one, method: blurring, repetitions: 20}
  blurring_two: {like: table1_two, method: blurring, repetitions: 20}
  blurring_three: {like: table1_three, method: blurring, repetitions: 20}

significance_constants: {sizes: [500, 2000], bandwidths: [0.05, 0.1, 0.2], repetitions: 400, seed: 2021}

# Built only by `snakemake --cores 8 adaptive ablation`. Only the seed of `thresholds` has had a say in the tuning.
adaptive:
  suite: {repetitions: 4, seed: 101}
  false_finds: {sizes: [100, 600, 2500], large_size: 20000, repetitions: 50, seed: 108}
  thresholds: {sizes: [400, 1500, 5000], repetitions: 100, seed: 103}
  background_constants: {repetitions: 3, seed: 104}
  ablation: {repetitions: 2, null_repetitions: 25, seed: 107}
  blobs: {sizes: [150, 800, 3000], repetitions: 20, seed: 106}
