# snakemake --profile profiles/slurm --default-resources slurm_account=NAME slurm_partition=NAME
# Each rule declares its own threads, memory and run time.
executor: slurm
# The default, sacct, never answers on a cluster with no accounting database.
slurm-status-command: squeue
jobs: 50
latency-wait: 60
rerun-incomplete: true
