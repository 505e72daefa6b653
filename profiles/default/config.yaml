# Snakemake reads this by itself.
__use_yte__: true
__definitions__:
  - import os
  - cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()

# A run that was killed resumes, and redoes the jobs that it had not finished.
rerun-incomplete: true

# More jobs than cores would only evict each other from the caches, whatever --cores asks for. The limit is local to
# a machine, so it does not hold a cluster back.
resources:
  machine_cores: ?cores
default-resources:
  # Snakemake's own default for this is a function of the inputs' sizes, and makes --report warn.
  disk_mb: 1000
  machine_cores: ?f"min(threads, {cores})"
set-resource-scopes:
  machine_cores: local
