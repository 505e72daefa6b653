"""Runs one task of the workflow. Its outputs appear only once all of them are whole.

Standard input has two lines of JSON, which may be too long for a command line: the task's settings, and its files as
{"inputs": {NAME: PATH}, "outputs": {NAME: PATH}}.
"""

import argparse
import json
import sys
import traceback
from contextlib import redirect_stderr, redirect_stdout
from importlib import import_module
from pathlib import Path
from typing import Any

from dirshift._base.errors import describe

from .files import Files, publish, scratch_folder


def perform(task: str, settings: Any, inputs: Files, outputs: Files) -> None:
    with scratch_folder() as folder:
        drafts = Files(**{name: folder / path.name for name, path in vars(outputs).items()})
        import_module(f"scripts.{task}").run(settings, inputs, drafts)
        for name, draft in vars(drafts).items():
            publish(draft, getattr(outputs, name))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("task", help="a module of this package")
    parser.add_argument("log", type=Path)
    job = parser.parse_args()
    settings, files = map(json.loads, sys.stdin)
    with job.log.open("w", buffering=1) as log, redirect_stdout(log), redirect_stderr(log):
        print(job.task, json.dumps(settings))
        try:
            perform(job.task, settings, Files.from_names(files["inputs"]), Files.from_names(files["outputs"]))
            return 0
        except Exception as error:
            traceback.print_exc()
            print(f"{job.task} failed: {describe(error)} (see {job.log})", file=sys.__stderr__)
            return 1


if __name__ == "__main__":
    sys.exit(main())
