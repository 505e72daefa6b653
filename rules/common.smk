# What all rules share. Parsing reads files, but writes and downloads nothing.

import json
import os
import shlex
import sys
from pathlib import Path

ROOT = Path(workflow.basedir)
sys.path[:0] = [str(ROOT), str(ROOT / "src")]

from scripts import dependencies, settings

# Snakemake documents neither of these attributes, so each has a fallback.
CONFIG_FILES = getattr(workflow, "configfiles", None) or settings.config_files_in(sys.argv)
IS_MAIN_PROCESS = getattr(workflow, "is_main_process", True)

# Jobs on a cluster parse the rules again, and need not repeat the slower checks.
PLAN = settings.plan(config, CONFIG_FILES, thorough=IS_MAIN_PROCESS)

# Every job is `python -m scripts TASK SETTINGS FILES`, on this checkout's code. Snakemake itself holds BLAS to each
# rule's threads.
RUN = (
    f"PYTHONPATH={shlex.quote(f'{ROOT}{os.pathsep}{ROOT}/src')} DIRSHIFT_NUM_THREADS={{threads}} "
    f"{shlex.quote(sys.executable)} -m scripts {{params.task}} {{params.settings:q}} {{params.files:q}} {{log:q}}"
)

# A job that computes depends on the library through this file. One that draws depends on STYLE too.
COMPILED = "work/compiled"
LIBRARY = sorted((ROOT / "src/dirshift").rglob("*.py"))
ALGORITHMS = [path for path in LIBRARY if not {"plot", "cli"} & set(path.relative_to(ROOT).parts)]
STYLE = [path for path in LIBRARY if path.parent.name == "plot"]
NO_SETTINGS = "null"
FIGURES = {figure["stem"]: figure for figure in PLAN.figures}


wildcard_constraints:
    name=r"\w+",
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
    source = PLAN.experiments[name]["source"]
    if source.get("dataset") in PLAN.absent_datasets:
        checkpoints.download.get(dataset=source["dataset"])
        return os.path.exists(source["file"])
    return True


def results(names, table):
    """Return an input function for one file of each of these experiments, if it can run."""
    return lambda wildcards: [f"results/experiments/{name}/{table}" for name in names if has_data(name)]


def picture(stem):
    return {"png": f"figures/{stem}.png", "pdf": f"figures/{stem}.pdf"}


def pictures(stems):
    return [path for stem in stems for path in picture(stem).values()]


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


def users_files(name):
    """Return the data and kernel files of an experiment, as inputs."""
    has_data(name)
    return dependencies.listable(PLAN.users_files(name))


def experiment_files(wildcards):
    return users_files(wildcards.name)


def experiment_settings(wildcards):
    return PLAN.job_settings(wildcards.name)


def experiment_threads(wildcards):
    return PLAN.experiments[wildcards.name]["threads"]


def experiment_minutes(wildcards):
    return PLAN.experiments[wildcards.name]["minutes"]


def experiment_memory(wildcards):
    return settings.memory_mb(PLAN.experiments[wildcards.name])


def warn_of_missing_data():
    if warning := PLAN.missing_data_warning():
        print(warning, file=sys.stderr)
