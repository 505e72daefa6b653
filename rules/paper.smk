FIGURES = {figure["stem"]: figure for figure in PLAN.figures}
TABLE1 = [f"table1_{scenario}" for scenario in ("one", "two", "three")]
# A figure whose data is missing is not asked for, so its committed PNG stays.
DRAWABLE = [stem for stem, figure in FIGURES.items() if PLAN.runnable.issuperset(figure["needs"])]


# Each committed file has a sibling output that git ignores, so that a fresh clone recomputes it.
rule paper_figure:
    input:
        files=lambda wildcards: results(FIGURES[wildcards.stem]["needs"], "summary.csv", "arrays.npz"),
        code=lambda wildcards: STYLE + code(f"figures/{FIGURES[wildcards.stem]['script']}"),
        compiled="work/compiled",
    output:
        picture("{stem}"),
    log:
        "logs/figures/{stem}.log",
    wildcard_constraints:
        stem="|".join(FIGURES),
    threads: 1
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        task=lambda wildcards: f"figures.{FIGURES[wildcards.stem]['script']}",
        settings=encoded(lambda wildcards: FIGURES[wildcards.stem]["settings"]),
    shell:
        RUN


for number, stem in enumerate(FIGURES, 1):

    rule:
        name:
            f"figure{number}"
        input:
            picture(stem) if stem in DRAWABLE else [],


rule table1:
    input:
        files=results(TABLE1, "summary.csv", "modes.csv"),
        code=code("table1"),
    output:
        "results/table1.csv",
        "results/table1.tex",
        "work/table1.md",
    log:
        "logs/table1.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        task="table1",
        settings="0",
    shell:
        RUN


rule reproduction:
    input:
        files=[ROOT / "config/published.yaml", "results/table1.csv"] + results(PLAN.paper, "summary.csv"),
        code=code("reproduction"),
    output:
        "results/reproduction.csv",
        "work/evidence.json",
    log:
        "logs/reproduction.log",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        task="reproduction",
        settings=encoded({"craters": PLAN.experiments["craters"]["source"].get("file")}),
    shell:
        RUN


rule verify:
    input:
        files="results/reproduction.csv",
        code=code("verify"),
    output:
        "work/verified",
    log:
        "logs/verify.log",
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        task="verify",
        settings=encoded({"altered": PLAN.altered}),
    shell:
        RUN


rule report:
    input:
        files=[
            ROOT / "config/report.md",
            "results/reproduction.csv",
            "work/evidence.json",
            "work/table1.md",
            "results/theory.csv",
        ]
        + results(["earthquakes", "craters"], "modes.csv"),
        code=code("report"),
    output:
        "results/README.md",
        "results/provenance.json",
    log:
        "logs/report.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        task="report",
        settings=encoded({"figures": PLAN.figures, "provenance": PLAN.provenance}),
    shell:
        RUN


rule paper:
    input:
        [picture(stem) for stem in DRAWABLE],
        rules.table1.output,
        rules.report.output,
        rules.verify.output,
