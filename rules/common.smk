import json
import os
import shlex
import sys
from pathlib import Path

ROOT = Path(workflow.basedir)
sys.path[:0] = [str(ROOT), str(ROOT / "src")]

from dirshift.parallel import core_count
from scripts import settings

PLAN = settings.plan(config, workflow.configfiles, thorough=workflow.is_main_process)

# More jobs than cores would only evict each other from the caches.
if workflow.is_main_process and not workflow.nodes and (workflow._cores or 0) > core_count():
    workflow.register_resource("_cores", core_count())

# Jobs run this checkout's code. Snakemake itself holds BLAS to each rule's threads.
RUN = (
    f"PYTHONPATH={shlex.quote(f'{ROOT}{os.pathsep}{ROOT}/src')} DIRSHIFT_NUM_THREADS={{threads}} "
    f"{shlex.quote(sys.executable)} -m scripts {{params.task}} {{params.settings:q}} "
    "--input {input.files:q} --output {output:q} --log {log:q}"
)

LIBRARY = sorted((ROOT / "src/dirshift").rglob("*.py"))
ALGORITHMS = [path for path in LIBRARY if path.parent.name not in ("plot", "cli")]
STYLE = [path for path in LIBRARY if path.parent.name == "plot"] + [ROOT / "scripts/figures/common.py"]


wildcard_constraints:
    name=r"\w+",
    q=r"\d+",
    shard=r"\d+",


def code(*scripts):
    return [ROOT / "scripts" / f"{script}.py" for script in scripts]


def encoded(values):
    """Settings travel as a parameter, so that a change to them reruns just their own jobs."""
    return lambda wildcards: json.dumps(values(wildcards) if callable(values) else values, sort_keys=True)


def results(names, *tables):
    """Return the files of those experiments whose data is at hand."""
    return [f"results/experiments/{name}/{table}" for name in names if name in PLAN.runnable for table in tables]


def picture(stem):
    return [f"figures/{stem}.png", f"figures/{stem}.pdf"]


def experiment(wildcards):
    return PLAN.experiments[wildcards.name]


def data_file(wildcards):
    return [path for path in [experiment(wildcards)["source"].get("file")] if path]


def shard_files(wildcards):
    count = experiment(wildcards)["shards"]
    return [f"work/shards/{wildcards.name}/{shard}.npz" for shard in range(count) if count > 1]


def experiment_threads(wildcards):
    return experiment(wildcards)["threads"]


def experiment_memory(wildcards):
    return settings.memory_mb(experiment(wildcards))


def experiment_minutes(wildcards):
    return experiment(wildcards)["minutes"]


def tables(*names):
    return [f"results/experiments/{{name}}/{name}" for name in names]
