# Without this, the first jobs would each compile the same loops.
rule compile:
    input:
        files=ALGORITHMS,
    output:
        "work/compiled",
    log:
        "logs/compile.log",
    threads: 2
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        task="warm_up",
        settings="0",
    shell:
        RUN


rule shard:
    input:
        files=data_file,
        code=code("experiment", "sources", "shard") + PLAN.kernel_files,
        compiled="work/compiled",
    output:
        "work/shards/{name}/{shard}.npz",
    log:
        "logs/shards/{name}/{shard}.log",
    threads: experiment_threads
    resources:
        mem_mb=experiment_memory,
        runtime=experiment_minutes,
    params:
        task="shard",
        settings=encoded(lambda wildcards: {**experiment(wildcards), "shard": int(wildcards.shard)}),
    shell:
        RUN


rule experiment:
    input:
        data=data_file,
        files=shard_files,
        code=code("experiment", "sources") + PLAN.kernel_files,
        compiled="work/compiled",
    output:
        tables("summary.csv", "modes.csv", "labels.csv", "arrays.npz"),
    log:
        "logs/experiments/{name}.log",
    threads: experiment_threads
    resources:
        mem_mb=experiment_memory,
        runtime=experiment_minutes,
    params:
        task="experiment",
        settings=encoded(experiment),
    shell:
        RUN


rule experiment_figure:
    input:
        files=tables("summary.csv", "arrays.npz"),
        code=STYLE + code("figures/experiment"),
    output:
        picture("experiments/{name}"),
    log:
        "logs/figures/experiments/{name}.log",
    threads: 1
    resources:
        mem_mb=experiment_memory,
        runtime=20,
    params:
        task="figures.experiment",
        settings=encoded(lambda wildcards: {**experiment(wildcards), "name": wildcards.name}),
    shell:
        RUN


rule experiments:
    input:
        [picture(f"experiments/{name}") for name in PLAN.own],


for name in PLAN.own:

    rule:
        name:
            f"run_{name}"
        input:
            picture(f"experiments/{name}"),
