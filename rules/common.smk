# What all rules share. Parsing reads files, but writes no result and downloads nothing.

import atexit
import gc
import json
import os
import shlex
import sys

sys.path[:0] = [str(ROOT), str(ROOT / "src")]

from scripts import data, dependencies, fork_server, notes, settings

# Snakemake documents neither of these attributes, so each has a fallback.
CONFIG_FILES = getattr(workflow, "configfiles", None) or settings.config_files_in(sys.argv)
IS_MAIN_PROCESS = getattr(workflow, "is_main_process", True)

# Jobs on a cluster parse the rules again, and need not repeat the slower checks.
PLAN = settings.plan(config, CONFIG_FILES, thorough=IS_MAIN_PROCESS)

fork_server.offer(IS_MAIN_PROCESS)
atexit.register(gc.freeze)  # collecting the libraries that the checks loaded would delay the exit by a second

if IS_MAIN_PROCESS:
    for notice in PLAN.notices():
        print(notice, file=sys.stderr)
    notes.print_new_ones_at_exit([f"work/notes/{name}.txt" for name in PLAN.experiments])

# Every job is `python -m scripts TASK LOG`, on this checkout's code. With -P, a folder scripts/ of the user's cannot
# hide ours. Snakemake itself holds BLAS to each rule's threads.
RUN = (
    "printf '%s\\n' {params.settings:q} {params.files:q} | "
    f"PYTHONPATH={shlex.quote(f'{ROOT}{os.pathsep}{ROOT}/src')}${{{{PYTHONPATH:+:$PYTHONPATH}}}} "
    f"DIRSHIFT_NUM_THREADS={{threads}} {shlex.quote(sys.executable)} -P -m scripts {{params.task}} {{log:q}}"
)

# A job that computes depends on the library through this file. One that draws depends on STYLE too.
COMPILED = "work/compiled"
LIBRARY = sorted((ROOT / "src/dirshift").rglob("*.py"))
ALGORITHMS = [path for path in LIBRARY if not {"plot", "cli"} & set(path.relative_to(ROOT).parts)]
STYLE = [path for path in LIBRARY if path.parent.name == "plot"]
NO_SETTINGS = "null"
FIGURES = {figure["stem"]: figure for figure in [*PLAN.figures, *PLAN.custom_figures.values()]}


wildcard_constraints:
    name=r"[\w-]+",
    source=r"[\w-]+",
    method=r"[\w-]+",
    start=r"\d+",
    stop=r"\d+",
    folder="(custom/)?",
    q=r"\d+",
    shard=r"\d+",


def code(task):
    """Return every script that a task runs."""
    return dependencies.scripts_of(task)


def named_files(wildcards, input, output):
    """Pass a rule's inputs and outputs to its script, by name."""
    inputs = {name: files for name, files in input.items() if name not in ("code", "style")}
    return json.dumps({"inputs": inputs, "outputs": dict(output.items())})


def encoded(values):
    """Settings travel as a parameter, so that a change to them reruns just their own jobs."""
    return lambda wildcards: json.dumps(values(wildcards) if callable(values) else values, sort_keys=True)


def has_data(name):
    """Tell whether an experiment can run. For a data set that is not here, that waits for its download."""
    datasets = [
        dataset for dataset in PLAN.experiments[name].sources_with("dataset") if dataset in PLAN.absent_datasets
    ]
    for dataset in datasets:
        checkpoints.download.get(dataset=dataset)
    return all(os.path.exists(PLAN.datasets[dataset]["path"]) for dataset in datasets)


def results(names, table):
    """Return an input function for one file of each of these experiments, if it can run."""
    return lambda wildcards: [f"results/experiments/{name}/{table}" for name in names if has_data(name)]


def reported(path, category, caption, label=None):
    """Mark an output for `snakemake --report`. Its caption is a template in config/captions/."""
    labels = {"result": label or Path(path).name}
    return report(path, caption=f"../config/captions/{caption}.rst", category=category, labels=labels)


def picture(stem, *for_report):
    """Return the two files of a figure. The other arguments are those of `reported`."""
    return {"png": reported(f"figures/{stem}.png", *for_report), "pdf": f"figures/{stem}.pdf"}


def pictures(stems):
    return [f"figures/{stem}.{suffix}" for stem in stems for suffix in ("png", "pdf")]


def figure_task(wildcards):
    return f"figures.{FIGURES[wildcards.stem]['script']}"


def figure_data(wildcards):
    """Return the results of the experiment that a figure of the paper shows, if it shows one."""
    name = FIGURES[wildcards.stem].get("experiment")
    folder = f"results/experiments/{name}"
    return {"summary": f"{folder}/summary.csv", "arrays": f"{folder}/arrays.npz"} if name else {}


def is_drawable(figure):
    return "experiment" not in figure or has_data(figure["experiment"])


def drawable_pictures(stems):
    """Return an input function for the paper's figures. One whose data is missing keeps its committed PNG."""
    return lambda wildcards: pictures(stem for stem in stems if is_drawable(FIGURES[stem]))


def users_files(name, paths=None):
    """Return some or all of an experiment's data and plug-in files, as inputs."""
    has_data(name)
    experiment = PLAN.experiments[name]
    public = [ancient(f"work/public/{name}")] if experiment.sources_with("labelled") else []
    return dependencies.listable(experiment.files() if paths is None else paths) + public


def at_hand(name):
    """Return a copy of a data file, if there is one, as inputs."""
    paths = [folder / name for folder in data.folders(ROOT) if name]
    return [path for path in paths if path.is_file()][:1]


def experiment_of(wildcards):
    return PLAN.experiments[wildcards.name]


def experiment_files(wildcards):
    return users_files(wildcards.name)


def fit_files(wildcards):
    return users_files(wildcards.name, experiment_of(wildcards).fit_files(wildcards.source, wildcards.method))


def fit_settings(wildcards):
    settings = experiment_of(wildcards).fit_settings(wildcards.source, wildcards.method)
    return settings | {"repetitions": [int(wildcards.start), int(wildcards.stop)]}


def shard_settings(wildcards):
    experiment = experiment_of(wildcards)
    own = {key: experiment.spec[key] for key in ("repetitions", "shards")} | {"shard": int(wildcards.shard)}
    return experiment.fit_settings(wildcards.source, wildcards.method) | own


def experiment_threads(wildcards):
    return experiment_of(wildcards).spec["threads"]


def experiment_minutes(wildcards):
    return experiment_of(wildcards).spec["minutes"]


def experiment_memory(wildcards):
    return experiment_of(wildcards).memory_mb(wildcards.get("source"))


def experiment_figure_task(wildcards):
    return "figures.study" if experiment_of(wildcards).is_study else "figures.experiment"


def experiment_figure_data(wildcards):
    if experiment_of(wildcards).is_study:
        return {"frame": f"work/runs/{wildcards.name}.pickle", "table": f"work/tables/{wildcards.name}.html"}
    folder = f"results/experiments/{wildcards.name}"
    return {"summary": f"{folder}/summary.csv", "arrays": f"{folder}/arrays.npz", "users": experiment_files(wildcards)}


def experiment_figure_settings(wildcards):
    experiment = experiment_of(wildcards)
    return experiment.plot if experiment.is_study else experiment.single_settings()


def theory_parts(wildcards):
    parts = ["pointwise", "uniform", "modes", "algorithm"]
    dimensions = PLAN.theories[wildcards.folder]["dimensions"]
    return [f"work/{wildcards.folder}theory/{part}_q{q}.json" for part in parts for q in dimensions]


def theory_results(folder):
    figures = pictures([f"{folder}theory_rates", f"{folder}theory_algorithm"])
    return [f"results/{folder}theory.csv", f"work/{folder}theory/verified", *figures]


def warn_of_missing_data():
    if warning := PLAN.missing_data_warning():
        print(warning, file=sys.stderr)
