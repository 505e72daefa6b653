# The size and the power of the tests, and the coverage of confidence regions.

STATISTICS_PARTS = ["tests", "modality_constants", "regions"]


rule statistics_part:
    input:
        code=lambda wildcards: code(f"statistics.{wildcards.part}"),
        compiled=COMPILED,
    output:
        table=reported("results/statistics_{part}.csv", "Statistics", "statistics", "{part}"),
        markdown="work/statistics_{part}.md",
    log:
        "logs/statistics_{part}.log",
    wildcard_constraints:
        part="|".join(STATISTICS_PARTS),
    threads: 2
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        task=lambda wildcards: f"statistics.{wildcards.part}",
        settings=encoded(lambda wildcards: PLAN.config["statistics"][wildcards.part]),
        files=named_files,
    shell:
        RUN


rule statistics:
    input:
        sections=[f"work/statistics_{part}.md" for part in STATISTICS_PARTS],
        code=code("statistics.report"),
    output:
        report=reported("results/statistics.md", "Statistics", "statistics"),
        done="work/statistics_reported",
    log:
        "logs/statistics_report.log",
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        task="statistics.report",
        settings=NO_SETTINGS,
        files=named_files,
    shell:
        RUN
