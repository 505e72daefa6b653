"""Records a release: its public surface, its answers and its stored objects.

Usage: PYTHONPATH=CHECKOUT/src python -m tests.release.record CHECKOUT NAME

`v1` was recorded from commit 2f37ca2, and `v2` from f465330. Each `experiment` folder is what that commit's workflow
wrote for the `configuration.yaml` beside it. A recording is never edited.
"""

import json
import pickle
import sys
import tempfile
from pathlib import Path

import yaml

from . import program_v1, program_v2, surface
from .answers import plain, quietly

PROGRAMS = {"v1": program_v1, "v2": program_v2}


def write_json(path, sections):
    """Write one entry a line, which keeps the file short and its differences legible."""
    entries = (f"{json.dumps(name)}: {json.dumps(plain(value))}" for name, value in sections.items())
    path.write_text("{\n" + ",\n".join(entries) + "\n}\n")


def record(checkout, release):
    program = PROGRAMS[release]
    folder = Path(__file__).parent / release
    (folder / "pickles").mkdir(parents=True)
    schema = yaml.safe_load(Path(checkout, "config", "schema.yaml").read_text())
    write_json(folder / "signatures.json", surface.signatures())
    write_json(folder / "flags.json", surface.flags())
    (folder / "configuration_keys.txt").write_text("\n".join(surface.configuration_keys(schema)) + "\n")
    with tempfile.TemporaryDirectory() as scratch, quietly():
        models = program.estimators()
        results = program.result_objects(scratch)
        write_json(folder / "estimators.json", {name: program.use(name, model) for name, model in models.items()})
        write_json(folder / "results.json", results)
        write_json(folder / "functions.json", program.functions())
        write_json(folder / "commands.json", program.commands(scratch))
    for name, value in (models | results | {"unfitted": program.unfitted()}).items():
        (folder / "pickles" / f"{name}.pickle").write_bytes(pickle.dumps(value))


if __name__ == "__main__":
    record(*sys.argv[1:])
