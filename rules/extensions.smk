CALIBRATION = [name for name in PLAN.extensions if name.startswith("calibration_")]
REAL = ["verdict_earthquakes", "verdict_craters"]


rule coverage:
    input:
        files=[],
        code=code("coverage", "sources"),
        compiled="work/compiled",
    output:
        "work/coverage/{name}.csv",
    log:
        "logs/coverage/{name}.log",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        task="coverage",
        settings=encoded(experiment),
    shell:
        RUN


rule extension_tables:
    input:
        files=results(["selectors", *CALIBRATION], "summary.csv")
        + results([f"blurring_{scenario}" for scenario in ("one", "two", "three")], "summary.csv")
        + [f"work/coverage/{name}.csv" for name in CALIBRATION if "uniform" not in name]
        + ["results/table1.csv"],
        code=code("extension_tables"),
    output:
        "results/selectors.csv",
        "results/calibration.csv",
        "results/blurring.csv",
        "work/extensions.md",
    log:
        "logs/extension_tables.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        task="extension_tables",
        settings="0",
    shell:
        RUN


rule selector_figure:
    input:
        files=results(["selectors"], "summary.csv"),
        code=STYLE + code("figures/selectors"),
    output:
        picture("selectors"),
    log:
        "logs/figures/selectors.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        task="figures.selectors",
        settings="0",
    shell:
        RUN


rule verdicts:
    input:
        files=[PLAN.experiments[name]["source"].get("file", []) for name in REAL],
        code=code("verdicts", "sources"),
        compiled="work/compiled",
    output:
        "results/verdicts.csv",
        "work/verdicts.md",
    log:
        "logs/verdicts.log",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        task="verdicts",
        settings=encoded({name.removeprefix("verdict_"): PLAN.experiments[name] for name in REAL}),
    shell:
        RUN


rule ridge_figure:
    input:
        files=results(["earthquakes"], "arrays.npz"),
        code=STYLE + code("figures/ridges"),
    output:
        picture("ridges"),
    log:
        "logs/figures/ridges.log",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        task="figures.ridges",
        settings=encoded(config["ridges"]),
    shell:
        RUN


rule extension_report:
    input:
        files=["work/extensions.md"] + ["work/verdicts.md"] * PLAN.runnable.issuperset(REAL),
        code=code("extension_report"),
    output:
        "results/extensions.md",
        "work/extensions_reported",
    log:
        "logs/extension_report.log",
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        task="extension_report",
        settings="0",
    shell:
        RUN


rule extensions:
    input:
        rules.extension_tables.output,
        rules.extension_report.output,
        picture("selectors"),
        picture("ridges") if "earthquakes" in PLAN.runnable else [],
