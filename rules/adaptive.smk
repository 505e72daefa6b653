# The checks on adaptive clustering.

ADAPTIVE_PARTS = ["suite", "false_finds", "thresholds", "background_constants", "blobs"]


rule adaptive_part:
    input:
        code=lambda wildcards: code(f"adaptive.{wildcards.check}"),
        compiled=COMPILED,
    output:
        table="results/adaptive_{check}.csv",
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
        settings=encoded(lambda wildcards: config["adaptive"][wildcards.check]),
        files=named_files,
    shell:
        RUN


rule adaptive_report:
    input:
        sections=[f"work/adaptive_{check}.md" for check in ADAPTIVE_PARTS],
        code=code("adaptive.report"),
    output:
        report="results/adaptive.md",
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
