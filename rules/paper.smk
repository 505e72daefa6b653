# The paper's figures and table, and the comparison with its numbers.

TABLE1 = settings.TABLE1
PAPER = "The paper"


# Each committed file has a sibling output that git ignores, so that a fresh clone recomputes it.
rule paper_figure:
    input:
        unpack(figure_data),
        code=lambda wildcards: code(figure_task(wildcards)),
        style=STYLE,
        compiled=COMPILED,
    output:
        **picture("{stem}", PAPER, "paper_figure", "{stem}"),
    log:
        "logs/figures/{stem}.log",
    wildcard_constraints:
        stem="|".join(FIGURES),
    threads: 1
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        task=figure_task,
        settings=encoded(lambda wildcards: FIGURES[wildcards.stem]["settings"]),
        files=named_files,
        caption=lambda wildcards: FIGURES[wildcards.stem]["caption"],
    shell:
        RUN


for number, figure in enumerate(PLAN.figures, 1):

    rule:
        name:
            f"figure{number}"
        input:
            drawable_pictures([PLAN.custom_figures.get(figure["stem"], figure)["stem"]]),


rule table1:
    input:
        summaries=results(TABLE1, "summary.csv"),
        modes=results(TABLE1, "modes.csv"),
        code=code("table1"),
        compiled=COMPILED,
    output:
        csv=reported("results/table1.csv", PAPER, "table1"),
        latex=reported("results/table1.tex", PAPER, "table1"),
        markdown="work/table1.md",
    log:
        "logs/table1.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        task="table1",
        settings=NO_SETTINGS,
        files=named_files,
    shell:
        RUN


rule reproduction:
    input:
        published=ROOT / "config/published.yaml",
        table1="results/table1.csv",
        summaries=results(PLAN.paper, "summary.csv"),
        arrays=results(PLAN.paper, "arrays.npz"),
        dimensions="results/experiments/dimensions/runs.csv",
        users=lambda wildcards: users_files("craters") if has_data("craters") else [],
        code=code("reproduction"),
        compiled=COMPILED,
    output:
        comparison=reported("results/reproduction.csv", PAPER, "reproduction"),
        evidence="work/evidence.json",
    log:
        "logs/reproduction.log",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        task="reproduction",
        settings=encoded({"craters": PLAN.datasets["craters"]["path"]}),
        files=named_files,
    shell:
        RUN


rule verify:
    input:
        comparison="results/reproduction.csv",
        code=code("verify"),
    output:
        passed="work/verified",
    log:
        "logs/verify.log",
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        task="verify",
        settings=NO_SETTINGS,
        files=named_files,
    shell:
        RUN


rule report:
    input:
        template=ROOT / "config/report.md",
        unstated=[ROOT / "config/paper.yaml", ROOT / "src/dirshift/paper.py"],
        comparison="results/reproduction.csv",
        evidence="work/evidence.json",
        table1="work/table1.md",
        theory="results/theory.csv",
        modes=results(["earthquakes", "craters"], "modes.csv"),
        users=dependencies.listable(PLAN.plugin_files),
        code=code("report"),
    output:
        report=reported("results/README.md", PAPER, "report"),
        provenance=reported("results/provenance.json", PAPER, "provenance"),
    log:
        "logs/report.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        task="report",
        settings=encoded(lambda wildcards: {"figures": PLAN.figures, "provenance": PLAN.provenance()}),
        files=named_files,
    shell:
        RUN


rule paper:
    input:
        drawable_pictures([figure["stem"] for figure in PLAN.figures]),
        rules.table1.output,
        rules.report.output,
        rules.verify.output,
