# Any experiment of the configuration, and the figures of the user's own.


# Without this, the first jobs would each compile the same loops.
rule compile:
    input:
        algorithms=ALGORITHMS,
        code=code("warm_up"),
    output:
        digest=COMPILED,
    log:
        "logs/compile.log",
    threads: 2
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        task="warm_up",
        settings=NO_SETTINGS,
        files=named_files,
    shell:
        RUN


rule shard:
    input:
        users=experiment_files,
        code=code("shard"),
        compiled=COMPILED,
    output:
        limits="work/shards/{name}/{shard}.npz",
    log:
        "logs/shards/{name}/{shard}.log",
    threads: experiment_threads
    resources:
        mem_mb=experiment_memory,
        runtime=experiment_minutes,
    params:
        task="shard",
        settings=encoded(lambda wildcards: {**experiment_settings(wildcards), "shard": int(wildcards.shard)}),
        files=named_files,
    shell:
        RUN


rule experiment:
    input:
        users=experiment_files,
        shards=lambda wildcards: PLAN.shard_files(wildcards.name),
        code=code("experiment"),
        compiled=COMPILED,
    output:
        summary="results/experiments/{name}/summary.csv",
        modes="results/experiments/{name}/modes.csv",
        labels="results/experiments/{name}/labels.csv",
        arrays="results/experiments/{name}/arrays.npz",
    log:
        "logs/experiments/{name}.log",
    threads: experiment_threads
    resources:
        mem_mb=experiment_memory,
        runtime=experiment_minutes,
    params:
        task="experiment",
        settings=encoded(experiment_settings),
        files=named_files,
    shell:
        RUN


rule experiment_figure:
    input:
        summary="results/experiments/{name}/summary.csv",
        arrays="results/experiments/{name}/arrays.npz",
        users=experiment_files,
        code=code("figures.experiment"),
        style=STYLE,
        compiled=COMPILED,
    output:
        **picture("experiments/{name}"),
    log:
        "logs/figures/experiments/{name}.log",
    threads: 1
    resources:
        mem_mb=experiment_memory,
        runtime=20,
    params:
        task="figures.experiment",
        settings=encoded(lambda wildcards: {**experiment_settings(wildcards), "name": wildcards.name}),
        files=named_files,
    shell:
        RUN


rule experiments:
    input:
        lambda wildcards: pictures(f"experiments/{name}" for name in PLAN.own if has_data(name)),


for name in PLAN.own:

    rule:
        name:
            f"run_{name}"
        input:
            pictures([f"experiments/{name}"]),
