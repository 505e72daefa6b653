# The theorems as experiments. The wildcard `folder` is empty, or "custom/" for a user's own settings.

THEOREMS = "The theorems"


rule theory_part:
    input:
        users=lambda wildcards: dependencies.listable(PLAN.theories[wildcards.folder]["kernel_files"]),
        code=lambda wildcards: code(f"theory.{wildcards.part}"),
        compiled=COMPILED,
    output:
        findings="work/{folder}theory/{part}_q{q}.json",
    log:
        "logs/{folder}theory/{part}_q{q}.log",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        task=lambda wildcards: f"theory.{wildcards.part}",
        settings=encoded(lambda wildcards: PLAN.theory_settings(wildcards.folder, wildcards.part, int(wildcards.q))),
        files=named_files,
    shell:
        RUN


rule theory_table:
    input:
        parts=theory_parts,
        code=code("theory.table"),
    output:
        table=reported("results/{folder}theory.csv", THEOREMS, "theory", "{folder}theory.csv"),
        curves="work/{folder}theory/curves.json",
    log:
        "logs/{folder}theory/table.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        task="theory.table",
        settings=NO_SETTINGS,
        files=named_files,
    shell:
        RUN


rule theory_verify:
    input:
        table="results/{folder}theory.csv",
        code=code("theory.verify"),
    output:
        passed="work/{folder}theory/verified",
    log:
        "logs/{folder}theory/verify.log",
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        task="theory.verify",
        settings=encoded(lambda wildcards: {"altered": bool(wildcards.folder)}),
        files=named_files,
    shell:
        RUN


rule theory_rates_figure:
    input:
        curves="work/{folder}theory/curves.json",
        code=code("figures.theory_rates"),
        style=STYLE,
    output:
        **picture("{folder}theory_rates", THEOREMS, "theory_rates", "{folder}theory_rates"),
    log:
        "logs/figures/{folder}theory_rates.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        task="figures.theory_rates",
        settings=NO_SETTINGS,
        files=named_files,
    shell:
        RUN


rule theory_algorithm_figure:
    input:
        curves="work/{folder}theory/curves.json",
        code=code("figures.theory_algorithm"),
        style=STYLE,
    output:
        **picture("{folder}theory_algorithm", THEOREMS, "theory_algorithm", "{folder}theory_algorithm"),
    log:
        "logs/figures/{folder}theory_algorithm.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        task="figures.theory_algorithm",
        settings=NO_SETTINGS,
        files=named_files,
    shell:
        RUN


rule theory:
    input:
        theory_results("custom/" if "custom/" in PLAN.theories else ""),
