# Clustering with no parameters, on data that others labelled.


rule benchmark_report:
    input:
        runs=f"results/experiments/{settings.BENCHMARK}/runs.csv",
        code=code("benchmark.report"),
    output:
        table=reported("results/benchmark.csv", "Public data", "benchmark"),
        report=reported("results/benchmark.md", "Public data", "benchmark"),
        done="work/benchmark_reported",
    log:
        "logs/benchmark_report.log",
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        task="benchmark.report",
        settings=NO_SETTINGS,
        files=named_files,
    shell:
        RUN


rule:
    name:
        "benchmark"  # a keyword of Snakemake's
    input:
        rules.benchmark_report.output,
        pictures([f"experiments/{settings.BENCHMARK}"]),
