# The checks on adaptive clustering.

ADAPTIVE = "Clusters at every scale"
ADAPTIVE_PARTS = ["false_finds", "thresholds", "background_constants", "blobs"]


rule adaptive_suite:
    input:
        runs=f"results/experiments/{settings.SUITE}/runs.csv",
        code=code("adaptive.suite_table"),
    output:
        table=reported("results/adaptive_suite.csv", ADAPTIVE, "adaptive_suite"),
        markdown="work/adaptive_suite.md",
    log:
        "logs/adaptive_suite.log",
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        task="adaptive.suite_table",
        settings=encoded(PLAN.config["adaptive"]["suite"]),
        files=named_files,
    shell:
        RUN


rule adaptive_part:
    input:
        code=lambda wildcards: code(f"adaptive.{wildcards.check}"),
        compiled=COMPILED,
    output:
        table=reported("results/adaptive_{check}.csv", ADAPTIVE, "adaptive_check", "{check}"),
        markdown="work/adaptive_{check}.md",
    log:
        "logs/adaptive_{check}.log",
    wildcard_constraints:
        check="|".join(ADAPTIVE_PARTS),
    threads: 2
    resources:
        mem_mb=3000,
        runtime=120,
    params:
        task=lambda wildcards: f"adaptive.{wildcards.check}",
        settings=encoded(lambda wildcards: PLAN.config["adaptive"][wildcards.check]),
        files=named_files,
    shell:
        RUN


rule adaptive_report:
    input:
        sections=[f"work/adaptive_{check}.md" for check in ["suite", *ADAPTIVE_PARTS]],
        code=code("adaptive.report"),
    output:
        report=reported("results/adaptive.md", ADAPTIVE, "sections"),
        done="work/adaptive_reported",
    log:
        "logs/adaptive_report.log",
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        task="adaptive.report",
        settings=NO_SETTINGS,
        files=named_files,
    shell:
        RUN


rule adaptive:
    input:
        rules.adaptive_report.output,
