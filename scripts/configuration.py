"""Reading the configuration as its writer meant it, and checking it against the schema."""

import copy
import difflib
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import jsonschema
import yaml

ROOT = Path(__file__).resolve().parent.parent
SECTIONS_OF_EXPERIMENTS = ("experiments", "extensions")
EXPONENT_FORM = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)[eE][+-]?\d+")

Settings = dict[str, Any]


def shipped(name: str) -> Any:
    """Return one of the project's own configuration files."""
    return yaml.safe_load((ROOT / "config" / name).read_text())


def suggest(word: Any, known: Iterable[Any]) -> str:
    options = [str(option) for option in known]
    close = difflib.get_close_matches(str(word), options, 1)
    return f"did you mean {close[0]!r}?" if close else f"choose from {', '.join(options)}"


def checked(config: Settings, files: list[Path]) -> Settings:
    """Return a copy of the configuration that meets the schema, or raise for its first mistake.

    YAML 1.1 reads the name 2024 as a number, and the number 1e-1 as text. Both are put right.
    """
    config = copy.deepcopy(config)
    spellings = _spellings_of_names(files)
    for section in SECTIONS_OF_EXPERIMENTS:
        if isinstance(config.get(section), dict):
            config[section] = {spellings.get(name, str(name)): entry for name, entry in config[section].items()}
    validator = jsonschema.Draft202012Validator(shipped("schema.yaml"))
    for error in list(validator.iter_errors(config)):
        _correct_type(config, error, spellings)
    # A misspelt key also leaves a required one missing; the misspelling is the cause.
    errors = sorted(validator.iter_errors(config), key=lambda error: error.validator != "additionalProperties")
    if errors:
        raise ValueError(_explanation(errors[0]))
    return config


def _spellings_of_names(files: list[Path]) -> dict[Any, str]:
    """Return how each experiment's name was written, if YAML reads it as something else: 2024_01, 007 or off."""
    spellings = {}
    for path in files:
        as_text = yaml.load(path.read_text(), yaml.BaseLoader) if path.is_file() else None
        for section in SECTIONS_OF_EXPERIMENTS:
            entries = as_text.get(section) if isinstance(as_text, dict) else None
            for name in entries if isinstance(entries, dict) else ():
                if re.fullmatch(r"\w+", name) and not isinstance(read_as := yaml.safe_load(name), str):
                    spellings[read_as] = name
    return spellings


def _correct_type(config: Settings, error: Any, spellings: dict[Any, str]) -> None:
    """Convert a value that the schema refuses, if it was only read as the wrong type."""
    value = error.instance
    corrected: Any
    if isinstance(value, str) and EXPONENT_FORM.fullmatch(value):
        corrected = int(float(value)) if float(value).is_integer() else float(value)
    elif isinstance(value, int) and error.validator == "type" and error.validator_value == "string":
        corrected = spellings.get(value, str(value))
    else:
        return
    *parents, key = error.absolute_path
    for parent in parents:
        config = config[parent]
    config[key] = corrected


def _explanation(error: Any) -> str:
    key_path = ".".join(map(str, error.absolute_path)) or "top level"
    if error.validator == "additionalProperties":
        known = error.schema["properties"]
        key = next(key for key in error.instance if key not in known)
        return f"{key_path}: unknown key {key!r}; {suggest(key, known)}"
    if error.validator == "enum":
        return f"{key_path}: unknown value {error.instance!r}; {suggest(error.instance, error.validator_value)}"
    return f"{key_path}: {error.message}"
