"""Reading the configuration as its writer meant it, checking it against the schema, and placing its mistakes."""

import copy
import difflib
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import yaml

ROOT = Path(__file__).resolve().parent.parent
SECTIONS_OF_EXPERIMENTS = ("experiments", "extensions")
EXPONENT_FORM = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)[eE][+-]?\d+")

Settings = dict[str, Any]


class Mistake(ValueError):
    """A problem with the configuration, and the keys that lead to it."""

    def __init__(self, keys: Iterable[Any], problem: str) -> None:
        self.keys = tuple(keys)
        self.problem = problem
        super().__init__(f"{'.'.join(map(str, self.keys)) or 'top level'}: {problem}")

    def file_among(self, files: list[Path]) -> Path | None:
        """Return the file that holds the most of these keys. Of equals it is the last, which overrides the others."""
        depths = {path: _depth(_as_text(path), self.keys) for path in reversed(files)}
        return max(depths, key=depths.__getitem__) if any(depths.values()) or (depths and not self.keys) else None


@contextmanager
def under(*keys: Any) -> Iterator[None]:
    """Turn a `ValueError` into a `Mistake` under these keys."""
    try:
        yield
    except Mistake as mistake:
        raise Mistake((*keys, *mistake.keys), mistake.problem) from None
    except ValueError as error:
        raise Mistake(keys, str(error)) from None


def _depth(tree: Any, keys: tuple[Any, ...]) -> int:
    return 1 + _depth(tree[str(keys[0])], keys[1:]) if keys and isinstance(tree, dict) and str(keys[0]) in tree else 0


def _as_text(path: Path) -> Any:
    """Return the content of a configuration file, with every name and value as it was written."""
    return yaml.load(path.read_text(encoding="utf-8"), yaml.BaseLoader) if path.is_file() else None


@cache
def _shipped(name: str) -> Any:
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)  # every job of a cluster reads these again
    return yaml.load((ROOT / "config" / name).read_text(encoding="utf-8"), loader)


def shipped(name: str) -> Any:
    """Return one of the project's own configuration files."""
    return copy.deepcopy(_shipped(name))


def merged(base: Any, changes: Any) -> Any:
    """Return settings with changes made to them, at any depth. A list is replaced as a whole."""
    if not (isinstance(base, dict) and isinstance(changes, dict)):
        return changes
    return base | {key: merged(base.get(key), change) for key, change in changes.items()}


def as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def suggest(word: Any, known: Iterable[Any]) -> str:
    options = [str(option) for option in known]
    close = difflib.get_close_matches(str(word), options, 1)
    return f"did you mean {close[0]!r}?" if close else f"choose from {', '.join(options)}"


def check_choice(word: Any, known: Iterable[Any], what: str) -> None:
    if word not in (options := list(known)):
        raise ValueError(f"unknown {what} {word!r}; {suggest(word, options) if options else 'there is none'}")


class Schema:
    """config/schema.yaml, with the plug-ins' selectors among the bandwidths."""

    def __init__(self, selectors: Iterable[str] = ()) -> None:
        self.whole = shipped("schema.yaml")
        self.experiment = self.whole["$defs"]["experiments"]["additionalProperties"]
        self.selectors = self.experiment["properties"]["bandwidths"]["items"]["then"]["enum"]
        self.selectors += selectors
        self.source = self.whole["$defs"]["source"]

    def checked(self, value: Any, part: Settings, spellings: dict[Any, str] | None = None) -> Any:
        """Return a copy of the value that meets a part of the schema, or raise for its first mistake."""
        import jsonschema  # which the jobs do not need

        value = copy.deepcopy(value)
        validator = jsonschema.Draft202012Validator(part | {"$defs": self.whole["$defs"]})
        for error in list(validator.iter_errors(value)):
            _correct_type(value, error, spellings or {})
        # A misspelt key also leaves a required one missing; the misspelling is the cause.
        errors = sorted(validator.iter_errors(value), key=lambda error: error.validator != "additionalProperties")
        if errors:
            raise Mistake(errors[0].absolute_path, _explanation(errors[0]))
        return value

    def checked_configuration(self, config: Settings, files: list[Path]) -> Settings:
        """YAML 1.1 reads the name 2024 as a number, and the number 1e-1 as text. Both are put right."""
        config = dict(config)
        spellings = _spellings_of_names(files)
        for section in SECTIONS_OF_EXPERIMENTS:
            if isinstance(config.get(section), dict):
                config[section] = {spellings.get(name, str(name)): entry for name, entry in config[section].items()}
        return self.checked(config, self.whole, spellings)


def with_numbers(value: Any) -> Any:
    """Read text such as 1e-1 as a number, at any depth. This is for settings that no schema describes."""
    if isinstance(value, dict):
        return {key: with_numbers(item) for key, item in value.items()}
    if isinstance(value, list):
        return [with_numbers(item) for item in value]
    if isinstance(value, str) and EXPONENT_FORM.fullmatch(value):
        return int(float(value)) if float(value).is_integer() else float(value)
    if not isinstance(value, str | int | float | None):
        raise ValueError(f"YAML reads {value} as a {type(value).__name__}; put it in quotation marks")
    return value


def _spellings_of_names(files: list[Path]) -> dict[Any, str]:
    """Return how each experiment's name was written, if YAML reads it as something else: 2024_01, 007 or off."""
    spellings = {}
    for as_text in map(_as_text, files):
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
        corrected = with_numbers(value)
    elif isinstance(value, int) and error.validator == "type" and error.validator_value == "string":
        corrected = spellings.get(value, str(value))
    else:
        return
    *parents, key = error.absolute_path
    for parent in parents:
        config = config[parent]
    if config[key] is value:  # and not one of its keys
        config[key] = corrected


def _explanation(error: Any) -> str:
    if error.validator == "additionalProperties":
        known = error.schema["properties"]
        key = next(key for key in error.instance if key not in known)
        return f"unknown key {key!r}; {suggest(key, known)}"
    if error.validator == "enum":
        return f"unknown value {error.instance!r}; {suggest(error.instance, error.validator_value)}"
    return error.message
