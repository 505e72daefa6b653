# The paper's experiments. config/schema.yaml explains each key.

datasets:
  url: https://raw.githubusercontent.com/zhangyk8/DirMS/9a9fd6754a3eec0bf7eba7260a268fb3dbf67112/Data/
  files:
    earthquakes:
      name: Earthquakes_08210921.csv
      sha256: 405c380a295a078d57b3088f991b9d74999615555a36d8dd68c3c9b2dac728ef
    craters:
      name: Mars_Craters.csv
      sha256: 0b55364b32deb36e1a6f1e2306a1524348bd4f6f0c52fabdd45991372d4ef20c

experiments:
  circle:
    source: {laplace_circle: true, n: 60}
    method: published
    bandwidths: [0.3, rot]
    seed: 123

  three_modes:
    source:
      mixture: {lonlat: [[-120, -45], [0, 60], [150, 0]], kappas: [8, 8, 5], weights: [0.3, 0.3, 0.4]}
      n: 1000
      sampler: published
    method: published
    seed: 123

  one_mode:
    source: &one
      mixture: {means: [[1, 0, 0]], kappas: 5}
      n: 1000
      sampler: published
    method: published
    seed: 123

  dimensions:
    source:
      mixture: {axes: 4, q: [3, 4, 5, 6, 7, 8, 9, 10, 11, 12], kappas: 10}
      n: 1000
    method: published
    metrics: [misclassification, plurality_error, clusters]
    repetitions: 20
    seed: 123

  earthquakes:
    source: {dataset: earthquakes}
    method: [published, mean_shift]

  craters:
    source: &craters {dataset: craters, where: Diameter > 5, body: mars}
    method: [published, mean_shift]

  crater_sweep:
    source: *craters
    method: [published, mean_shift]
    bandwidths: [0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5, 0.55, 0.6]

  table1_one: &table1
    source: *one
    method: [published_mean, published_blurring]
    repetitions: 20
    seed: 123

  table1_two:
    <<: *table1
    source:
      mixture: {means: [[0, 1, 0], [0, 0, 1]], kappas: [8, 6], weights: [0.4, 0.6]}
      n: 1000
      sampler: published

  table1_three:
    <<: *table1
    source:
      mixture: {means: [[0, 1, 0], [1, 0, 0], [0, -1, 0]], kappas: [8, 6, 5], weights: [0.3, 0.4, 0.3]}
      n: 1000
      sampler: published
