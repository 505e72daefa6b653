# The extensions at reduced size, as CI runs them:
# snakemake --cores 8 extensions adaptive benchmark stability ablation statistics --configfile config/reduced.yaml

extensions:
  selectors: {repetitions: 1}
  calibration_one: {repetitions: 5}
  calibration_two: {repetitions: 5}
  calibration_three: {repetitions: 5}
  calibration_figure6: {repetitions: 5}
  calibration_uniform: {repetitions: 5}

significance_constants: {sizes: [500], repetitions: 5}

benchmark: {sets: [sipu/jain, other/iris]}
stability: {catalogues: [mars], repetitions: 1}

statistics:
  tests: {repetitions: 1, power_repetitions: 1}
  modality_constants: {repetitions: 2}
  regions: {repetitions: 1}

adaptive:
  suite: {repetitions: 1, problems: [arcs, 100 points, "circle, background"]}
  ablation: {repetitions: 1, null_repetitions: 1, problems: [100 points]}
  blobs: {sizes: [100], repetitions: 1}
  false_finds: {sizes: [100], large_size: 200, repetitions: 2}
  thresholds: {sizes: [400], repetitions: 2}
  background_constants: {repetitions: 1, problems: ["200 points, background"]}
