"""Runs one task of the workflow. Its outputs appear only once all of them are whole."""

import json
import sys
import traceback
from contextlib import redirect_stderr, redirect_stdout
from importlib import import_module
from typing import Any

from dirshift._base.errors import describe

from .files import Files, publish, scratch_folder


def perform(task: str, settings: Any, inputs: Files, outputs: Files) -> None:
    with scratch_folder() as folder:
        drafts = Files(**{name: folder / path.name for name, path in vars(outputs).items()})
        import_module(f"scripts.{task}").run(settings, inputs, drafts)
        for name, draft in vars(drafts).items():
            publish(draft, getattr(outputs, name))


def main(task: str, log_path: str) -> int:
    """Run a task on the settings and files that standard input gives. Return the exit status."""
    with open(0, encoding="utf-8", closefd=False) as standard_input:
        settings, files = map(json.loads, standard_input)
    with open(log_path, "w", buffering=1) as log, redirect_stdout(log), redirect_stderr(log):
        print(task, json.dumps(settings))
        try:
            perform(task, settings, Files.from_names(files["inputs"]), Files.from_names(files["outputs"]))
            return 0
        except Exception as error:
            traceback.print_exc()
            print(f"{task} failed: {describe(error)} (see {log_path})", file=sys.__stderr__, flush=True)
            return 1
