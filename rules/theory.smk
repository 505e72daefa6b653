THEORY_PARTS = expand(
    "work/theory/{part}_q{q}.json",
    part=["pointwise", "uniform", "modes", "algorithm"],
    q=config["theory"]["dimensions"],
)


rule theory_part:
    input:
        files=[],
        code=lambda wildcards: code(f"theory/{wildcards.part}", "theory/common", "theory/smoothing") + PLAN.kernel_files,
        compiled="work/compiled",
    output:
        "work/theory/{part}_q{q}.json",
    log:
        "logs/theory/{part}_q{q}.log",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        task=lambda wildcards: f"theory.{wildcards.part}",
        settings=encoded(lambda wildcards: settings.theory_part(config, PLAN, wildcards.part, int(wildcards.q))),
    shell:
        RUN


rule theory_table:
    input:
        files=THEORY_PARTS,
        code=code("theory/table"),
    output:
        "results/theory.csv",
        "work/theory/curves.json",
    log:
        "logs/theory/table.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        task="theory.table",
        settings="0",
    shell:
        RUN


rule theory_figures:
    input:
        files="work/theory/curves.json",
        code=STYLE + code("figures/theory"),
    output:
        picture("theory_rates"),
        picture("theory_algorithm"),
    log:
        "logs/figures/theory.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        task="figures.theory",
        settings="0",
    shell:
        RUN


rule theory:
    input:
        rules.theory_table.output,
        rules.theory_figures.output,
