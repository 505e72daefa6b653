experiments:
  stored:
    source: {mixture: {lonlat: [[0, 0], [90, 30], [-60, -50]], kappas: 80}, n: 90}
    method: [mean_shift, adaptive]
    bandwidths: [0.2]
    significance: 0.05
    seed: 1
