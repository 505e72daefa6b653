"""Records a release: its public surface, its answers and its stored objects.

Usage: PYTHONPATH=CHECKOUT/src python -m tests.release.record CHECKOUT FOLDER

`v1` was recorded from commit 2f37ca2. Its `experiment` folder is what that commit's workflow wrote for
`v1/configuration.yaml`. A recording is never edited.
"""

import json
import pickle
import sys
import tempfile
from pathlib import Path

import yaml

from . import program, surface


def write_json(path, sections):
    """Write one entry a line, which keeps the file short and its differences legible."""
    entries = (f"{json.dumps(name)}: {json.dumps(program.plain(value))}" for name, value in sections.items())
    path.write_text("{\n" + ",\n".join(entries) + "\n}\n")


def record(checkout, folder):
    schema = yaml.safe_load((checkout / "config" / "schema.yaml").read_text())
    write_json(folder / "signatures.json", surface.signatures())
    write_json(folder / "flags.json", surface.flags())
    (folder / "configuration_keys.txt").write_text("\n".join(surface.configuration_keys(schema)) + "\n")
    with tempfile.TemporaryDirectory() as scratch, program.quietly():
        models = program.estimators()
        results = program.result_objects(scratch)
        write_json(folder / "estimators.json", {name: program.use(model) for name, model in models.items()})
        write_json(folder / "results.json", results)
        write_json(folder / "functions.json", program.functions())
        write_json(folder / "commands.json", program.commands(scratch))
    (folder / "pickles").mkdir(exist_ok=True)
    unfitted = {"unfitted": type(models["mean_shift"])(0.2, significance=0.1)}
    for name, value in (models | results | unfitted).items():
        (folder / "pickles" / f"{name}.pickle").write_bytes(pickle.dumps(value))


if __name__ == "__main__":
    record(*map(Path, sys.argv[1:]))
