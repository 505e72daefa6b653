# Regenerates Zhang & Chen (2021). docs/workflow.md lists the targets.
# `config` holds only the user's settings. scripts/settings.py lays them over those in config/.

from pathlib import Path

from snakemake.utils import min_version

min_version("9.0")

# This is not `workflow.basedir`, which is another project's folder if that uses this file as a module.
ROOT = Path(workflow.snakefile).resolve().parent


report: "config/captions/workflow.rst"


include: "rules/common.smk"
include: "rules/data.smk"
include: "rules/experiments.smk"
include: "rules/paper.smk"
include: "rules/theory.smk"
include: "rules/extensions.smk"
include: "rules/adaptive.smk"
include: "rules/benchmark.smk"
include: "rules/statistics.smk"
include: "rules/manual.smk"


rule all:
    default_target: True
    input:
        rules.paper.input,
        theory_results(""),
        rules.theory.input,
        rules.experiments.input,
