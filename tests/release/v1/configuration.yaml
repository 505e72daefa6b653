experiments:
  stored:
    source: {mixture: {lonlat: [[0, 0], [90, 30]], kappas: 40}, n: 40}
    method: [mean_shift, blurring]
    bandwidths: [0.2, rot]
    significance: 0.05
    repetitions: 2
    seed: 1
    minutes: 5
