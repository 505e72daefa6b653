# Snakemake reads this by itself. A run that was killed resumes, and redoes the jobs that it had not finished.
rerun-incomplete: true
