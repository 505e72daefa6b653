# The theorems as experiments. docs/method.md describes the design.

theory:
  kernel: von_mises
  dimensions: [1, 2]
  seed: 2021
  # Two components in the plane of the first two axes. Low concentrations keep the density away from zero.
  density: {angles: [0, 150], kappas: [3, 3], weights: [0.55, 0.45]}
  pointwise:
    repetitions: 30
    bandwidths: [0.02, 0.028, 0.04, 0.057, 0.08]
    sizes: [2000, 6000, 20000, 60000, 200000]
  uniform: # h = scale * n^(-1 / (q + 4 + 2m))
    repetitions: 8
    scale: 0.5
    sizes: [4000, 16000, 64000, 256000, 1000000]
  modes: # h = scale * n^(-1 / (q + 6))
    repetitions: 60
    scale: 0.7
    sizes: [25, 100, 400, 1600, 6400, 25600, 102400]
    fit_from: 1600
  algorithm: # h = scale * n^(-1 / (q + 4)) for the radial gradient
    repetitions: 10
    scale: 0.5
    sizes: [1000, 10000, 100000, 500000]
