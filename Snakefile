# Regenerates Zhang & Chen (2021). docs/workflow.md lists the targets.

from snakemake.utils import min_version

min_version("9.0")


configfile: f"{workflow.basedir}/config/paper.yaml"
configfile: f"{workflow.basedir}/config/theory.yaml"
configfile: f"{workflow.basedir}/config/extensions.yaml"


include: "rules/common.smk"
include: "rules/data.smk"
include: "rules/experiments.smk"
include: "rules/paper.smk"
include: "rules/theory.smk"
include: "rules/extensions.smk"
include: "rules/adaptive.smk"
include: "rules/manual.smk"


rule all:
    default_target: True
    input:
        rules.paper.input,
        rules.theory.input,
        rules.experiments.input,
