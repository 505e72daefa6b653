# What goes beyond the paper.

CALIBRATION = [name for name in PLAN.extensions if name.startswith("calibration_")]
BLURRING = [f"blurring_{scenario}" for scenario in ("one", "two", "three")]
BEYOND = "Beyond the paper"
VERDICTS = ["verdict_earthquakes", "verdict_craters"]


rule coverage:
    input:
        users=experiment_files,
        code=code("coverage"),
        compiled=COMPILED,
    output:
        counts="work/coverage/{name}.csv",
    log:
        "logs/coverage/{name}.log",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        task="coverage",
        settings=encoded(lambda wildcards: experiment_of(wildcards).single_settings()),
        files=named_files,
    shell:
        RUN


rule significance_constants:
    input:
        code=code("significance_constants"),
        compiled=COMPILED,
    output:
        table=reported("results/significance_constants.csv", BEYOND, "significance_constants"),
        markdown="work/significance_constants.md",
    log:
        "logs/significance_constants.log",
    threads: 2
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        task="significance_constants",
        settings=encoded(PLAN.config["significance_constants"]),
        files=named_files,
    shell:
        RUN


rule extension_tables:
    input:
        selectors="results/experiments/selectors/summary.csv",
        calibration=results(CALIBRATION, "summary.csv"),
        coverage=[f"work/coverage/{name}.csv" for name in CALIBRATION if "uniform" not in name],
        blurring=results(BLURRING, "summary.csv"),
        table1="results/table1.csv",
        code=code("extension_tables"),
    output:
        selectors=reported("results/selectors.csv", BEYOND, "selectors"),
        calibration=reported("results/calibration.csv", BEYOND, "calibration"),
        blurring=reported("results/blurring.csv", BEYOND, "blurring"),
        markdown="work/extensions.md",
    log:
        "logs/extension_tables.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        task="extension_tables",
        settings=NO_SETTINGS,
        files=named_files,
    shell:
        RUN


rule selector_figure:
    input:
        frame="work/runs/selectors.pickle",
        code=code("figures.study"),
        style=STYLE,
    output:
        **picture("selectors", BEYOND, "selectors"),
    log:
        "logs/figures/selectors.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        task="figures.study",
        settings=encoded(PLAN.experiments["selectors"].plot),
        files=named_files,
    shell:
        RUN


rule verdicts:
    input:
        users=lambda wildcards: [path for name in VERDICTS for path in users_files(name)],
        code=code("verdicts"),
        compiled=COMPILED,
    output:
        table=reported("results/verdicts.csv", BEYOND, "verdicts"),
        markdown="work/verdicts.md",
    log:
        "logs/verdicts.log",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        task="verdicts",
        settings=encoded({name.removeprefix("verdict_"): PLAN.experiments[name].single_settings() for name in VERDICTS}),
        files=named_files,
    shell:
        RUN


rule ridge_figure:
    input:
        arrays="results/experiments/earthquakes/arrays.npz",
        code=code("figures.ridges"),
        style=STYLE,
        compiled=COMPILED,
    output:
        **picture("ridges", BEYOND, "ridges"),
    log:
        "logs/figures/ridges.log",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        task="figures.ridges",
        settings=encoded(PLAN.config["ridges"]),
        files=named_files,
    shell:
        RUN


rule extension_report:
    input:
        tables="work/extensions.md",
        constants="work/significance_constants.md",
        verdicts=lambda wildcards: ["work/verdicts.md"] if all(map(has_data, VERDICTS)) else [],
        code=code("extension_report"),
    output:
        report=reported("results/extensions.md", BEYOND, "sections"),
        done="work/extensions_reported",
    log:
        "logs/extension_report.log",
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        task="extension_report",
        settings=NO_SETTINGS,
        files=named_files,
    shell:
        RUN


rule extensions:
    input:
        rules.extension_tables.output,
        rules.extension_report.output,
        pictures(["selectors"]),
        lambda wildcards: pictures(["ridges"]) if has_data("earthquakes") else [],
