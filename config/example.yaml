# snakemake --cores 8 run_two_caps --configfile config/example.yaml

experiments:
  two_caps:
    source:
      mixture: {lonlat: [[-40, 20], [30, -10]], kappas: [30, 10], weights: [0.4, 0.6]}
      n: 2000
    kernel: biweight
    bandwidths: [rot, 0.4, 0.8]
    repetitions: 5
    seed: 1
