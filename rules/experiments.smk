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
        users=fit_files,
        code=code("shard"),
        compiled=COMPILED,
    output:
        limits="work/shards/{name}/{source}/{method}/{shard}.npz",
    log:
        "logs/shards/{name}/{source}/{method}/{shard}.log",
    threads: experiment_threads
    resources:
        mem_mb=experiment_memory,
        runtime=experiment_minutes,
    params:
        task="shard",
        settings=encoded(shard_settings),
        files=named_files,
    shell:
        RUN


rule fit:
    input:
        users=fit_files,
        shards=lambda wildcards: experiment_of(wildcards).shard_files(wildcards.source, wildcards.method),
        code=code("fit"),
        compiled=COMPILED,
    output:
        runs="work/fits/{name}/{source}/{method}/{start}-{stop}.pickle",
    log:
        "logs/fits/{name}/{source}/{method}/{start}-{stop}.log",
    threads: experiment_threads
    resources:
        mem_mb=experiment_memory,
        runtime=experiment_minutes,
    params:
        task="fit",
        settings=encoded(fit_settings),
        files=named_files,
    shell:
        RUN


rule score:
    input:
        users=lambda wildcards: users_files(wildcards.name, experiment_of(wildcards).score_files(wildcards.source)),
        fits=lambda wildcards: experiment_of(wildcards).fits(wildcards.source),
        code=code("score"),
        compiled=COMPILED,
    output:
        runs="work/scores/{name}/{source}.pickle",
    log:
        "logs/scores/{name}/{source}.log",
    threads: 1
    resources:
        mem_mb=experiment_memory,
        runtime=experiment_minutes,
    params:
        task="score",
        settings=encoded(lambda wildcards: experiment_of(wildcards).score_settings(wildcards.source)),
        files=named_files,
    shell:
        RUN


rule experiment:
    input:
        users=experiment_files,
        scores=lambda wildcards: experiment_of(wildcards).scores(),
        code=code("experiment"),
        compiled=COMPILED,
    output:
        runs=reported("results/experiments/{name}/runs.csv", "Experiment {name}", "runs"),
        latex=reported("results/experiments/{name}/table.tex", "Experiment {name}", "means"),
        summary=reported("results/experiments/{name}/summary.csv", "Experiment {name}", "summary"),
        provenance=reported("results/experiments/{name}/provenance.json", "Experiment {name}", "provenance"),
        modes="results/experiments/{name}/modes.csv",
        labels="results/experiments/{name}/labels.csv",
        arrays="results/experiments/{name}/arrays.npz",
        frame="work/runs/{name}.pickle",
        html="work/tables/{name}.html",
        notes="work/notes/{name}.txt",
    log:
        "logs/experiments/{name}.log",
    threads: 1
    resources:
        mem_mb=experiment_memory,
        runtime=experiment_minutes,
    params:
        task="experiment",
        settings=encoded(lambda wildcards: experiment_of(wildcards).gather_settings()),
        files=named_files,
    shell:
        RUN


rule experiment_figure:
    input:
        unpack(experiment_figure_data),
        code=lambda wildcards: code(experiment_figure_task(wildcards)),
        style=STYLE,
        compiled=COMPILED,
    output:
        **picture("experiments/{name}", "Experiment {name}", "experiment", "figure"),
    log:
        "logs/figures/experiments/{name}.log",
    threads: 1
    resources:
        mem_mb=experiment_memory,
        runtime=20,
    params:
        task=experiment_figure_task,
        settings=encoded(experiment_figure_settings),
        files=named_files,
    shell:
        RUN


rule experiments:
    input:
        lambda wildcards: pictures(f"experiments/{name}" for name in PLAN.users.values() if has_data(name)),
        results(PLAN.users.values(), "runs.csv"),
        results(PLAN.users.values(), "table.tex"),


for target, name in PLAN.users.items():

    rule:
        name:
            f"run_{target}"
        input:
            pictures([f"experiments/{name}"]),
            f"results/experiments/{name}/runs.csv",
            f"results/experiments/{name}/table.tex",
