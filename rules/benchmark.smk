# Clustering with no parameters, on data that others labelled and on real catalogues.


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


rule stability_refits:
    input:
        present=ancient(f"work/public/{settings.STABILITY}"),
        code=code("benchmark.stability"),
        compiled=COMPILED,
    output:
        refits="work/stability/{name}.csv",
    log:
        "logs/stability/{name}.log",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=20,
    params:
        task="benchmark.stability",
        settings=encoded(
            lambda wildcards: {
                "catalogue": PLAN.catalogues[wildcards.name],
                "repetitions": PLAN.config["stability"]["repetitions"],
            }
        ),
        files=named_files,
    shell:
        RUN


rule stability:
    input:
        refits=[f"work/stability/{name}.csv" for name in PLAN.catalogues],
        code=code("benchmark.stability_report"),
    output:
        table=reported("results/stability.csv", "Public data", "stability"),
        report=reported("results/stability.md", "Public data", "stability"),
        done="work/stability_reported",
    log:
        "logs/stability_report.log",
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        task="benchmark.stability_report",
        settings=encoded(
            PLAN.config["stability"] | {"credits": {name: own["credit"] for name, own in PLAN.catalogues.items()}}
        ),
        files=named_files,
    shell:
        RUN


rule ablation:
    input:
        present=ancient(f"work/public/{settings.BENCHMARK}"),
        code=code("adaptive.ablation"),
        compiled=COMPILED,
    output:
        table=reported("results/ablation.csv", "Public data", "ablation"),
        report=reported("results/ablation.md", "Public data", "ablation"),
        done="work/ablation_reported",
    log:
        "logs/ablation.log",
    threads: 2
    resources:
        mem_mb=3000,
        runtime=60,
    params:
        task="adaptive.ablation",
        settings=encoded(PLAN.config["adaptive"]["ablation"] | {"sets": PLAN.public_sets}),
        files=named_files,
    shell:
        RUN
