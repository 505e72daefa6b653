"""Runs one task of the workflow. Its outputs appear only once all of them are whole."""

import argparse
import json
import os
import sys
import tempfile
import traceback
from contextlib import redirect_stderr, redirect_stdout
from importlib import import_module
from pathlib import Path
from typing import Any


def perform(task: str, settings: Any, inputs: list[Path], outputs: list[Path]) -> None:
    module = import_module(f"scripts.{task}")
    # Drafts are made under work/, so that a killed job leaves nothing among the results.
    os.makedirs("work", exist_ok=True)
    with tempfile.TemporaryDirectory(prefix="draft-", dir="work") as folder:
        drafts = [Path(folder, output.name) for output in outputs]
        if task.startswith("figures."):
            import_module("scripts.figures.common").render(module.draw, settings, inputs, drafts)
        else:
            module.run(settings, inputs, drafts)
        for draft, output in zip(drafts, outputs, strict=True):
            draft.replace(output)


def main() -> int:
    parser = argparse.ArgumentParser()
    parser.add_argument("task")
    parser.add_argument("settings", type=json.loads)
    parser.add_argument("--input", nargs="*", type=Path)
    parser.add_argument("--output", nargs="+", type=Path)
    parser.add_argument("--log", type=Path)
    options = parser.parse_args()
    with options.log.open("w", buffering=1) as log, redirect_stdout(log), redirect_stderr(log):
        print(options.task, json.dumps(options.settings))
        try:
            perform(options.task, options.settings, options.input, options.output)
            return 0
        except Exception as error:
            traceback.print_exc()
            print(f"{options.task} failed: {error} (see {options.log})", file=sys.__stderr__)
            return 1


if __name__ == "__main__":
    sys.exit(main())
