# The theorems as experiments.

THEORY_PARTS = expand(
    "work/theory/{part}_q{q}.json",
    part=["pointwise", "uniform", "modes", "algorithm"],
    q=PLAN.theory["dimensions"],
)


rule theory_part:
    input:
        users=dependencies.listable(PLAN.theory["kernel_files"]),
        code=lambda wildcards: code(f"theory.{wildcards.part}"),
        compiled=COMPILED,
    output:
        findings="work/theory/{part}_q{q}.json",
    log:
        "logs/theory/{part}_q{q}.log",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        task=lambda wildcards: f"theory.{wildcards.part}",
        settings=encoded(lambda wildcards: PLAN.theory_settings(wildcards.part, int(wildcards.q))),
        files=named_files,
    shell:
        RUN


rule theory_table:
    input:
        parts=THEORY_PARTS,
        code=code("theory.table"),
    output:
        table="results/theory.csv",
        curves="work/theory/curves.json",
    log:
        "logs/theory/table.log",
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
        table="results/theory.csv",
        code=code("theory.verify"),
    output:
        passed="work/theory/verified",
    log:
        "logs/theory/verify.log",
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        task="theory.verify",
        settings=encoded({"altered": PLAN.theory_is_altered}),
        files=named_files,
    shell:
        RUN


rule theory_rates_figure:
    input:
        curves="work/theory/curves.json",
        code=code("figures.theory_rates"),
        style=STYLE,
    output:
        **picture("theory_rates"),
    log:
        "logs/figures/theory_rates.log",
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
        curves="work/theory/curves.json",
        code=code("figures.theory_algorithm"),
        style=STYLE,
    output:
        **picture("theory_algorithm"),
    log:
        "logs/figures/theory_algorithm.log",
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
        rules.theory_table.output,
        rules.theory_verify.output,
        pictures(["theory_rates", "theory_algorithm"]),
